"""A topology's options: each is declared, checked and given its flag here, and nowhere else."""

import math
from collections.abc import Callable, Iterable
from numbers import Integral, Real
from typing import Any

import attrs

from ..base.errors import OptionError
from ..base.options import Options, option
from ..base.specs import read_settings
from ..base.text import printable, quoted
from .errors import InputError, TopologyError
from .limits import Limits

SKIPPED = "-"
COLUMNS = (
    *("source", "target", "quality", "pdr", "rssi", "channel", "time", "start", "end"),
    *("id", "x", "y", "z", "latitude", "longitude"),
)

# Whether these apply depends on what a file holds, and not on how it is stored.
_BY_CONTENT = (
    *("radius", "threshold", "links", "channel"),
    *("round_seconds", "start", "presence", "motion", "contact_seconds"),
)


def _finite(value: Any) -> float:
    try:
        if isinstance(value, Real) and math.isfinite(value):
            return int(value) if isinstance(value, Integral) else float(value)
    except OverflowError:
        raise InputError("is too large") from None
    raise InputError(f"is {quoted(value)}, expected a finite number")


def _distance(value: Any) -> float:
    if _finite(value) < 0:
        raise InputError(f"is {value}, expected a distance of 0 or more")
    return _finite(value)


def _duration(value: Any) -> float:
    if _finite(value) <= 0:
        raise InputError(f"is {value}, expected a number of seconds above 0")
    return _finite(value)


def _one_of(*words: str) -> Callable[[Any], str]:
    def check(value: Any) -> str:
        if value not in words:
            raise InputError(f"is {quoted(value)}, expected {' or '.join(words)}")
        return str(value)

    return check


def _channel(value: Any) -> float:
    """A table may name a channel by its frequency, which need not be whole."""
    if isinstance(value, bool):
        raise InputError(f"is {value}, expected a channel's number")
    number = _finite(value)
    return int(number) if number == int(number) else number


def _columns(value: Any) -> tuple[str, ...]:
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else None
    names = tuple(str(item).strip().lower() for item in items or str(value).split(","))
    for name in names:
        if name != SKIPPED and name not in COLUMNS:
            raise InputError(
                f"names {quoted(name)}, expected {', '.join(COLUMNS)}, or {SKIPPED} to skip one"
            )
        if name != SKIPPED and names.count(name) > 1:
            raise InputError(f"names {name} twice")
    return names


def _sheet(value: Any) -> str | int:
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise InputError(f"is {quoted(value)}, expected a sheet's name or number")
    return value if isinstance(value, str) else int(value)


def _limits(value: Any) -> Limits:
    """Python gives ``Limits``, and a command gives a list of ``NAME=VALUE`` items."""
    if value is None or isinstance(value, Limits):
        return value or Limits()
    if not isinstance(value, list):
        raise InputError(f"is {quoted(value)}; in Python, give limits=Limits(...)")
    values = {}
    for name, text in read_settings(map(str, value), attrs.fields_dict(Limits)).items():
        try:
            values[name] = int(float(text))
        except (ValueError, OverflowError):
            raise InputError(f"{name} takes a number, not {text!r}") from None
    return Limits(**values)


def _limit_texts(limits: Limits) -> list[str]:
    changed = attrs.asdict(limits).items() - attrs.asdict(Limits()).items()
    return [f"{name}={amount}" for name, amount in sorted(changed)]


def _option(
    default: object, check: Callable[[Any], object], flag: str, *texts: str, **more: Any
) -> Any:
    """An ``option`` whose faults are a ``TopologyError`` that starts with the flag."""

    def checked(_: str, value: Any) -> object:
        try:
            return check(value)
        except (InputError, OptionError) as error:
            colon = ":" if isinstance(error, OptionError) else ""  # its cause is a whole sentence
            raise TopologyError(printable(f"{flag}{colon} {error}")) from None

    return option(default, checked, flag, *texts, group="Topology", **more)


@attrs.frozen(kw_only=True)
class TopologyOptions(Options):
    """All that decides a graph, besides its source and the seed."""

    radius: float | None = _option(
        None,
        _distance,
        "--radius",
        "R",
        "For positions: link the nodes within this distance.",
        read=float,
        use="files of positions",
    )
    threshold: float | None = _option(
        None,
        _finite,
        "--threshold",
        "Q",
        "For measured links: the least quality that counts.",
        read=float,
        use="files of measured links",
    )
    links: str = _option(
        "both",
        _one_of("both", "either"),
        "--links",
        "both|either",
        "Directions that must reach --threshold. Default: both.",
        use="files of measured links",
    )
    channel: float | None = _option(
        None,
        _channel,
        "--channel",
        "C",
        "For measured links: keep only the rows of this channel.",
        read=float,
        use="measured links with a column of channels",
    )
    round_seconds: float | None = _option(
        None,
        _duration,
        "--round-seconds",
        "S",
        "For a moving network, or to replay measured links: the length of a round.",
        read=float,
        use="files of movement, contacts, or measured links with times",
    )
    start: float = _option(
        0,
        _finite,
        "--start",
        "T",
        "For a moving network: the time of round 0 on the file's clock. Default: 0.",
        read=float,
        use="files of movement, contacts, or measured links with times",
    )
    presence: str | None = _option(
        None,
        _one_of("listed", "always"),
        "--presence",
        "listed|always",
        "Whether a moving node has links only from its first row to its last, or rests before and "
        "after them. Default: listed for SUMO's FCD and GPS tracks, else always.",
        use="files of movement",
    )
    motion: str | None = _option(
        None,
        _one_of("straight", "jumps"),
        "--motion",
        "straight|jumps",
        "How a node gets from one row of positions to the next. Default: jumps for tables of x "
        "and y, else straight.",
        use="rows of positions over time",
    )
    contact_seconds: float | None = _option(
        None,
        _duration,
        "--contact-seconds",
        "S",
        "How long a contact with one time lasts, ending at that time. Default: 20.",
        read=float,
        use="tables of contacts with one time in each row",
    )
    format: str | None = _option(
        None, str, "--format", "NAME", "The file's format, if it is not recognised.", use="files"
    )
    columns: tuple[str, ...] | None = _option(
        None,
        _columns,
        "--columns",
        "NAME,...",
        f"What each column of a table is: {', '.join(COLUMNS)}, or {SKIPPED} to skip it.",
        write=lambda names: [",".join(names)],
        use="tables",
    )
    sheet: str | int | None = _option(
        None, _sheet, "--sheet", "NAME", "A workbook's sheet, by name or number.", use="workbooks"
    )
    limits: Limits = _option(
        Limits(),
        _limits,
        "--limit",
        "NAME=VALUE",
        f"Raise a limit on the topology's size: {', '.join(attrs.fields_dict(Limits))}.",
        write=_limit_texts,
        repeat=True,
    )

    def for_generators(self) -> "TopologyOptions":
        """A copy without the options that are for files."""
        return TopologyOptions(limits=self.limits)

    def refuse(self, kind: str, *names: str) -> None:
        """Refuse these options, which would have no effect on this ``kind`` of source."""
        for name in self.given():
            if name in names:
                about = self.declared()[name].metadata
                raise InputError(
                    f"{about['flag']} does not apply to {kind}; it is for {about['use']}"
                )

    def allow_only(self, kind: str, *allowed: str) -> None:
        """Of the options that depend on what a file holds, refuse all but the ``allowed``."""
        self.refuse(kind, *(name for name in _BY_CONTENT if name not in allowed))
