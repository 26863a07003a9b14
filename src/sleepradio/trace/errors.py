"""What tracing raises."""

from ..emulator.errors import OptionError


class TraceError(OptionError):
    """A trace cannot be written or read, or does not hold what was asked of it."""
