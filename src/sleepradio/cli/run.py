"""``sleepradio run``."""

import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..emulator.options import RunOptions
from ..topology.options import TopologyOptions
from . import options
from .flags import flags_of
from .options import option
from .output import progress_bar, tell

if TYPE_CHECKING:
    from ..emulator.result import Progress

_LONG_SECONDS = 5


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
    json: options.Json = False,
    seed: options.Seed = 0,
    scheduler: Annotated[
        str, option("--scheduler", "trio|direct", "direct is faster, with the same result.")
    ] = "trio",
) -> None:
    """Run a protocol on a topology, and check its output."""
    from ..base.errors import ClockWarning
    from ..base.gc_tuning import never_collected
    from ..base.outputs import check_outputs
    from ..emulator.node_table import noted
    from ..emulator.notes import model_note
    from ..plots.figures import check_plot_path
    from ..plots.graphs import plot_run
    from ..problems.catalogue import files_read, problem_of
    from ..problems.loading import load_protocol
    from ..problems.power import Radio
    from ..problems.solving import solve
    from ..topology import is_generator, load_topology
    from .run_report import RunReport

    # All that can be refused is refused before a large graph is read.
    RunOptions(**run_options)
    reading = TopologyOptions(**topology_options)
    profile = None if radio is None else Radio.parse(radio)
    changes = options.values("--input", single_inputs)
    # What a user's code prints must not end up inside the JSON.
    with redirect_stdout(sys.stderr if json else sys.stdout):
        device_code = load_protocol(protocol, constants, **options.values("--set", settings))
        problem = problem_of(device_code, check, inputs)
        if plot:
            check_plot_path(plot)
        if plot or trace:
            sources = files_read(device_code, problem, protocol, check, inputs)
            sources += [] if is_generator(topology) else [Path(topology)]
            check_outputs(trace, plot, inputs=sources)
            check_outputs(trace, overwrite=overwrite)
        if note := model_note(device_code, run_options.get("model"), run_options.get("duplex")):
            tell(f"note: {note}")
        with never_collected():
            graph = load_topology(topology, seed=seed, **reading.given())
        start = monotonic()
        with progress_bar() as update:
            solution = solve(
                graph,
                device_code,
                check=problem,
                inputs=changes,
                seed=seed,
                trace=trace,
                overwrite=overwrite,
                scheduler=scheduler,
                progress=_follower(update),
                **run_options,
            )
        seconds = monotonic() - start
    report = RunReport(
        graph, solution, profile and profile._on_clock(solution.result.round_seconds)
    )
    with warnings.catch_warnings(action="ignore", category=ClockWarning):  # it is among the notes
        report.say_json() if json else report.say_summary(trace)
    tell(*noted([later for later in report.notes if later != note]))
    if scheduler == "trio" and seconds > _LONG_SECONDS:
        tell(
            "note: --scheduler direct gives the same result sooner, "
            "if the protocol awaits only the channel"
        )
    if plot:
        plot_run(graph, solution, plot)
    if not solution:
        raise typer.Exit(1)


def _follower(update: Callable[[float, float, str], None]) -> Callable[["Progress"], None]:
    """The bar counts decisions. Once all are made it counts rounds, if their number is known."""

    from ..base.text import number_text

    def follow(now: "Progress") -> None:
        text = f"round {number_text(now.round)}, {now.decided:,} of {now.nodes:,} decided"
        if now.decided < now.nodes:
            update(now.decided, now.nodes, text)
        elif now.last_round:
            update(min(now.round, now.last_round) / now.last_round, 1, text)
        else:
            update(now.finished, now.nodes, text)

    return follow
