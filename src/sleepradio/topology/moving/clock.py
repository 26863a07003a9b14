"""From a file's times to rounds, in integers: in floats, 3 × 0.1 s is later than 0.3 s."""

from decimal import Context, Decimal
from fractions import Fraction

from ...base.text import quoted
from ..builder import finite
from ..errors import InputError
from ..options import TopologyOptions

SECOND = 10**30
"""A time is a whole number of ticks, this many to a second."""

MOST_ROUNDS = 2**53  # up to here a float, and so a JSON reader, counts rounds exactly

_WIDE = Context(prec=80)  # the default of 28 digits would round a count of ticks
_LATEST = 1e20


def ticks(text: object, line: int | None = None, name: str = "the time") -> int:
    if isinstance(text, str) and text.isdecimal() and len(text) < 20:
        return int(text) * SECOND
    if abs(value := finite(text, name, line)) > _LATEST:
        raise InputError(f"{name} is {quoted(text)}, too large for a time", line)
    return int(Decimal(str(text).replace("−", "-")).scaleb(30, _WIDE)) if value else 0


def seconds(time: int) -> str:
    return f"{time / SECOND:.15g}"


class Clock:
    """Round r is at ``start + r * round_seconds``.

    Without that length it counts seconds, and by default from the file's ``first`` time.
    """

    def __init__(self, options: TopologyOptions, first: int) -> None:
        whole_file = not (options.round_seconds or options.start)
        self.start = first if whole_file else ticks(options.start, name="--start")
        length = options.round_seconds or 1
        if not 1e-15 <= length <= 1e9:
            raise InputError(f"--round-seconds is {length:g}, expected 1e-15 to 1e9")
        exact = _as_meant(length) * SECOND
        self._ticks, self._rounds = exact.numerator, exact.denominator

    def first_round(self, time: int) -> int:
        """Give the first round at or after a time. It is negative for one before the start."""
        return -((self.start - time) * self._rounds // self._ticks)

    def rounds_after(self, origin: int, time: int) -> float:
        """Tell how far a time lies after the round ``origin``, with one rounding."""
        return ((time - self.start) * self._rounds - origin * self._ticks) / self._ticks


def _as_meant(length: float) -> Fraction:
    """0.1 is a tenth, and 1/60 is a sixtieth, though neither float is."""
    simple = Fraction(length).limit_denominator(10**9)
    is_short_decimal = float(f"{length:.15g}") == length
    return simple if not is_short_decimal and float(simple) == length else Fraction(repr(length))
