"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..base.errors import OptionError
from ..base.specs import read_settings


def option(flag: str, metavar: str | None, help: str, group: str | None = None) -> Any:
    """Declare a flag. ``group`` is its heading in ``--help``."""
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
        "(also path, star, clique, single-hop, grid, tree, regular, barabasi-albert, bipartite, "
        "lower-bound, waypoint, graph, points), or file.py:name:n=64 for a family of your own: "
        "a function of (n, rng).",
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
        "or your own as transmit_ma=17,listen_ma=19,sleep_ma=0.02. For energy by the frame: "
        "cc2420-tsch, at86rf231-tsch, or add kbps=250,overhead_bytes=8,idle_ms=2.2.",
        "Output",
    ),
]
Plot = Annotated[
    Path | None, option("--plot", "FILE", "Draw a picture: .png, .svg or .pdf.", "Output")
]
Json = Annotated[
    bool, option("--json", None, "Print one JSON object instead of the summary.", "Output")
]
Jobs = Annotated[
    int | None, option("--jobs", "N", "Local processes. Default: one for each core.", "Workers")
]
Dask = Annotated[
    str | None,
    option("--dask", "ADDRESS", "Use the Dask scheduler at tcp://HOST:PORT instead.", "Workers"),
]


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and jobs < 1:
        raise OptionError(f"--jobs must be at least 1, not {jobs}")


def values(flag: str, items: list[str] | None) -> dict[str, Any]:
    """Read a repeatable flag's ``NAME=VALUE`` items. A value may be a Python literal."""
    from ..problems.loading import parse_value

    names = read_settings(items or (), where=flag)
    texts = (item.partition("=")[2] for item in items or ())  # a message keeps its outer spaces
    return dict(zip(names, map(parse_value, texts), strict=True))
