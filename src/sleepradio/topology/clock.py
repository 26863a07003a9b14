"""From a file's times to rounds, in integers: in floats, 3 × 0.1 s is later than 0.3 s."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Context, Decimal
from fractions import Fraction

from ..base.text import quoted
from .builder import finite
from .errors import InputError
from .options import TopologyOptions

SECOND = 10**30
"""A time is a whole number of ticks, this many to a second."""

MOST_ROUNDS = 2**53  # up to here a float, and so a JSON reader, counts rounds exactly

_WIDE = Context(prec=80)  # the default of 28 digits would round a count of ticks
_LATEST = 1e20
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TIME_OF_DAY = (
    r"(?:(?:T| +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<part>\d{1,30}))?)?"
    r" ?(?P<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?)?"
)
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)" + _TIME_OF_DAY)
_DAY_FIRST = re.compile(r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})" + _TIME_OF_DAY)
LIKE_A_DATE = re.compile(  # in any order, or a time of day, but no address such as 14-15-92-00
    r"(\d{4}([-/.])\w{1,3}\2\d\d?|\d\d?([-/.])\w{1,3}\3(\d\d){1,2})(?![^ T])"
    r"|\d\d? [A-Z][a-z]{2,8} \d{4}\b"
    r"|\d\d?(:[0-5]\d){1,2}(?![:\w])"
)


def ticks(text: object, line: int | None = None, name: str = "the time") -> int:
    if isinstance(text, str) and text.isdecimal() and len(text) < 20:
        return int(text) * SECOND
    if abs(value := finite(text, name, line)) > _LATEST:
        raise InputError(f"{name} is {quoted(text)}, too large for a time", line)
    return int(Decimal(str(text).replace("−", "-")).scaleb(30, _WIDE)) if value else 0


def seconds(time: int) -> str:
    return f"{time / SECOND:.15g}"


class Times:
    """Reads the times of one file, which are all seconds or all dates.

    ``origin`` is time 0 on the file's clock: the earliest date so far, or 0 among seconds.
    """

    def __init__(self) -> None:
        self.origin = 0
        self.are_dates = False
        self._first: tuple[str, str] | None = None  # a kind of time, and its text
        self._last: tuple[str | None, int] = None, 0  # rows often share their time

    def read(self, text: str, line: int | None = None, name: str = "the time") -> int:
        """Give a time in ticks. Those of a date count from 1970."""
        if text == self._last[0]:
            return self._last[1]
        if date := _YEAR_FIRST.fullmatch(text) or _DAY_FIRST.fullmatch(text):
            kind = "a date with a time zone" if date["zone"] else "a date without a time zone"
            time = _ticks_of_date(date, line, name)
            self.origin = min(self.origin, time) if self.are_dates else time
            self.are_dates = True
        elif LIKE_A_DATE.match(text):  # 01/02/2024 may be in January or in February
            raise InputError(
                f"{name} is {quoted(text)}, expected seconds, or a date with the year first, "
                "as in 2024-05-31 14:30:00",
                line,
            )
        else:
            kind, time = "a number", ticks(text, line, name)
        self._first = self._first or (kind, text)
        if kind != self._first[0]:
            raise InputError(
                f"{name} is {quoted(text)}, {kind}, but {quoted(self._first[1])} is "
                f"{self._first[0]}; write all times alike",
                line,
            )
        self._last = text, time
        return time

    def in_words(self) -> str:
        """Give a sentence on time 0 to add to a file's reading, if its times are dates."""
        if not self.are_dates:
            return ""
        try:
            date = _EPOCH + timedelta(microseconds=self.origin * 10**6 // SECOND)
        except OverflowError:
            raise InputError("its time 0 lies outside the years 1 to 9999") from None
        zoned = self._first and "without" not in self._first[0]
        return f". Time 0 is {date.replace(tzinfo=None)}{' UTC' if zoned else ''}"


def _ticks_of_date(date: re.Match[str], line: int | None, name: str) -> int:
    """A date without a zone counts as UTC, so that it means the same on every computer."""
    units = ("year", "month", "day", "hour", "minute", "second")
    zone = date["zone"] if date["zone"] and date["zone"][0] in "+-" else "Z"
    year, *rest = (int(date[unit] or 0) for unit in units)
    try:
        moment = datetime.fromisoformat(
            "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}".format(year, *rest) + zone
        )
    except ValueError as error:
        raise InputError(f"{name} is {quoted(date[0])}, which is no date: {error}", line) from None
    whole = (moment - _EPOCH) // timedelta(seconds=1)
    return whole * SECOND + int((date["part"] or "").ljust(30, "0"))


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
