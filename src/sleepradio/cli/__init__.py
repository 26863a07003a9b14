"""The command line: parse arguments, call the library, print.

Each command has a file of its name, and what the longer ones print is in ``reports``. Start with
``run``. ``options`` and ``flags`` declare the flags, and ``output`` prints and reports failures.

Each command imports the library inside its function, so that ``--help`` answers at once.
"""

from typing import Annotated

import typer

from .. import __version__
from ..base.gc_tuning import whole_command
from . import claims, hunt, protocols, run, sweep, topology, trace
from .help import PlainCommand, PlainGroup
from .output import reporting

app = typer.Typer(
    help="Emulate synchronous radio networks in which nodes may sleep.\n\n"
    "Try: sleepradio run mis-cd udg:n=200,degree=10\n\n"
    "Exit codes: 0 done and valid, 1 wrong output, the protocol raised or a hunt found a "
    "failure, 2 bad input.",
    cls=PlainGroup,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    run.run,
    topology.topology,
    protocols.protocols,
    trace.trace,
    sweep.sweep,
    hunt.hunt,
    claims.claims,
):
    app.command(cls=PlainCommand)(reporting(command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"sleepradio {__version__}")
        raise typer.Exit


@app.callback()
def _common_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    with whole_command():
        app(prog_name="sleepradio")
