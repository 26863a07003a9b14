"""What tracing raises."""

from ..base.errors import OptionError
from ..base.public import public


@public
class TraceError(OptionError):
    """A trace cannot be written or read, or does not hold what was asked of it."""
