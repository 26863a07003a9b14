"""Loading what an earlier release pickled."""

from ..base.public import filling_defaults

__all__ = ["filling_defaults"]
