"""``sleepradio run``."""

import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..base.errors import BoundWarning, ClockWarning, FrameWarning
from ..base.gc_tuning import never_collected
from ..base.text import number_text, printable
from ..emulator.options import RunOptions
from ..topology.options import TopologyOptions
from . import options
from .flags import flags_of
from .options import option
from .output import shown_warnings, tell

if TYPE_CHECKING:
    from ..base.progress import Update
    from ..emulator.result import Progress

_LONG_SECONDS = 5  # a run that took longer gets a tip on the faster scheduler


@flags_of(RunOptions, "run_options")
@flags_of(TopologyOptions, "topology_options")
def run(
    protocol: options.Protocol,
    topology: options.Topology,
    *,
    constants: options.Constants = "paper",
    settings: options.Settings = None,
    check: options.Check = None,
    inputs: options.Inputs = None,
    single_inputs: options.Input = None,
    run_options: dict[str, Any],
    topology_options: dict[str, Any],
    radio: options.Radio = None,
    trace: Annotated[
        Path | None, option("--trace", "FILE", "Record the run for `sleepradio trace`.", "Output")
    ] = None,
    overwrite: Annotated[
        bool, option("--overwrite", None, "Let --trace replace a file.", "Output")
    ] = False,
    plot: options.Plot = None,
    progress_plot: Annotated[
        Path | None,
        option(
            "--plot-progress",
            "FILE",
            "Draw the undecided, living and running nodes by round, and the valid spells.",
            "Output",
        ),
    ] = None,
    json: options.Json = False,
    seed: options.Seed = 0,
    scheduler: Annotated[
        str, option("--scheduler", "trio|direct", "direct is faster, with the same result.")
    ] = "trio",
) -> None:
    """Run a protocol on a topology, and check its output."""
    with never_collected():
        from ..base.outputs import check_outputs
        from ..base.progress import progress_bar
        from ..emulator.node_table import noted
        from ..emulator.notes import model_note
        from ..emulator.power import Radio
        from ..emulator.setup import round_seconds_of
        from ..problems.catalogue import files_read, problem_of
        from ..problems.loading import load_protocol
        from ..problems.solving import solve
        from ..topology import files_of, load_topology
        from .reports.run import RunReport

    # All that can be refused is refused before a large graph is read.
    load_options = TopologyOptions(**topology_options)
    profile = None if radio is None else Radio.parse(radio)
    changes = options.values("--input", single_inputs)
    # What a user's code prints must not end up inside the JSON.
    with redirect_stdout(sys.stderr if json else sys.stdout):
        faults = RunOptions(**run_options).faults
        device_code = load_protocol(protocol, constants, **options.values("--set", settings))
        problem = problem_of(device_code, check, inputs)
        for picture in filter(None, (plot, progress_plot)):
            from ..plots.figures import check_plot_path

            check_plot_path(picture)
        if plot or progress_plot or trace:
            sources = files_read(device_code, problem, protocol, check, inputs, *faults)
            sources += files_of(topology)
            check_outputs(trace, plot, progress_plot, inputs=sources)
            check_outputs(trace, overwrite=overwrite)
        own_radio = [run_options.get(name) for name in ("model", "duplex", "concurrent")]
        if note := model_note(device_code, *own_radio):
            tell(f"note: {note}")
        with never_collected():
            graph = load_topology(topology, seed=seed, **load_options.given())
        profile = profile and profile._on_clock(round_seconds_of(graph))
        start = monotonic()
        with progress_bar() as update, shown_warnings() as shown:
            solution = solve(
                graph,
                device_code,
                check=problem,
                inputs=changes,
                seed=seed,
                radio=profile if profile and profile.kbps else None,  # no other needs the counts
                trace=trace,
                overwrite=overwrite,
                scheduler=scheduler,
                progress=_bar_updater(update),
                **run_options,
            )
        seconds = monotonic() - start
    report = RunReport(graph, solution, profile)
    with warnings.catch_warnings():
        for category in (ClockWarning, FrameWarning):  # they are among the notes
            warnings.simplefilter("ignore", category)
        report.say_json() if json else report.say_summary(trace)
    tell(*noted([n for n in report.notes if n != note and not _was_warned_of(n, shown)]))
    if scheduler == "trio" and seconds > _LONG_SECONDS:
        tell(
            "note: --scheduler direct gives the same result sooner, "
            "if the protocol awaits only the channel"
        )
    if plot:
        from ..plots.graphs import plot_run

        plot_run(graph, solution, plot)
    if progress_plot:
        from ..plots.progress import plot_progress

        plot_progress(graph, solution, progress_plot)
    if not solution:
        raise typer.Exit(1)


def _was_warned_of(note: str, shown: list[Warning | str]) -> bool:
    """A warning holds its note's words, except that one about a bound gives the numbers."""
    if note.startswith("nodes were told a bound"):
        return any(isinstance(warning, BoundWarning) for warning in shown)
    return any(note in printable(warning) for warning in shown)


def _bar_updater(update: "Update") -> Callable[["Progress"], None]:
    """The bar counts decisions. Once all are made it counts rounds, if their number is known."""

    def follow(now: "Progress") -> None:
        text = f"round {number_text(now.round)}, {now.decided:,} of {now.nodes:,} decided"
        if now.decided < now.nodes:
            update(now.decided, now.nodes, text)
        elif now.last_round:
            update(min(now.round, now.last_round) / now.last_round, 1, text)
        else:
            update(now.finished, now.nodes, text)

    return follow
