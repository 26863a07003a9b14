"""Arguments that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option


def option(flag: str, metavar: str | None, help: str, group: str | None = None) -> Any:
    """``group`` is its heading in ``--help``."""
    return Option(flag, metavar=metavar, help=help, show_default=False, rich_help_panel=group)


Protocol = Annotated[
    str,
    Argument(
        metavar="PROTOCOL", help="A name from `sleepradio protocols`, or path/to/file.py:name."
    ),
]
Topology = Annotated[
    str,
    Argument(
        metavar="TOPOLOGY",
        help="A file, or a generator such as udg:n=1000,degree=10, gnp:n=500,p=0.02 or cycle:n=64 "
        "(also path, star, clique, grid, tree, regular, barabasi-albert, bipartite, lower-bound, "
        "waypoint).",
    ),
]
Seed = Annotated[int, option("--seed", "S", "The source of all randomness. Default: 0.")]
Constants = Annotated[
    str,
    option("--constants", "paper|tight", "The preset of constants. Default: paper.", "Protocol"),
]
Settings = Annotated[
    list[str] | None, option("--set", "NAME=VALUE", "Change a parameter. Repeatable.", "Protocol")
]
Check = Annotated[
    str | None,
    option(
        "--check",
        "PROBLEM",
        "mis, broadcast, cluster, or file.py:name for a Problem or a check function. "
        "Default: the protocol's own.",
        "Problem",
    ),
]
Inputs = Annotated[
    str | None,
    option(
        "--inputs",
        "SPEC",
        "The nodes' inputs, instead of the problem's: identifiers, source, sink (each also as "
        "random-NAME), source:LABEL, sink:LABEL, a CSV file, or file.py:name.",
        "Problem",
    ),
]
Input = Annotated[
    list[str] | None,
    option(
        "--input",
        "LABEL=VALUE",
        "One node's input, such as a source's message. Repeatable.",
        "Problem",
    ),
]
Radio = Annotated[
    str | None,
    option(
        "--radio",
        "SPEC",
        "Report joules: cc2420, at86rf231, cc2420:round_ms=4,volts=3.3,battery_mah=225, "
        "or your own as transmit_ma=17,listen_ma=19,sleep_ma=0.02.",
        "Output",
    ),
]
Plot = Annotated[
    Path | None, option("--plot", "FILE", "Draw a picture: .png, .svg or .pdf.", "Output")
]
Json = Annotated[
    bool, option("--json", None, "Print one JSON object instead of the summary.", "Output")
]


def assignments(flag: str, items: Iterable[str] | None) -> dict[str, str]:
    """The ``NAME=VALUE`` items of a repeatable flag."""
    from ..base.errors import OptionError

    found = {}
    for item in items or ():
        name, equals, value = item.partition("=")
        if not equals or not name.strip():
            raise OptionError(f"{flag} takes NAME=VALUE, not {item!r}")
        if name.strip() in found:
            raise OptionError(f"{flag} names {name.strip()} twice")
        found[name.strip()] = value
    return found


def values(flag: str, items: Iterable[str] | None) -> dict[str, Any]:
    """The same, with each value read as a Python literal if it is one."""
    from ..problems.loading import parse_value

    return {name: parse_value(text) for name, text in assignments(flag, items).items()}
