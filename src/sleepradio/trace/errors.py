"""What tracing raises."""

from ..base.public import public
from ..emulator.errors import OptionError


@public
class TraceError(OptionError):
    """A trace cannot be written or read, or does not hold what was asked of it."""
