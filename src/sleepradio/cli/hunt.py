"""``sleepradio hunt``."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from ..emulator.options import RunOptions
from . import options
from .flags import flags_of
from .options import option
from .output import say, say_json

Maximize = Annotated[
    str | None,
    option(
        "--maximize",
        "METRIC",
        "Seek the highest mean instead of a failure: energy_max, energy_mean, energy_total, "
        "rounds, dead, a metric of the problem, settled_at if nodes report, jammed_rounds under "
        "an adversary, or file.py:name for a function of (graph, result).",
        "Search",
    ),
]
Tolerate = Annotated[
    float, option("--tolerate", "P", "Report only a failure rate above P, such as 0.01.", "Search")
]
MaxNodes = Annotated[int, option("--max-nodes", "N", "At most N nodes. Default: 32.", "Search")]
MinNodes = Annotated[int, option("--min-nodes", "N", "At least N nodes. Default: 1.", "Search")]
Only = Annotated[
    str | None,
    option(
        "--only",
        "GRAPHS",
        "connected, clique, tree, bipartite, or file.py:name for a test of the graph.",
        "Search",
    ),
]
MaxStart = Annotated[
    int,
    option("--max-start", "R", "Search each node's wake-up round too, from 0 to R.", "Search"),
]
Runs = Annotated[
    int, option("--runs", "BUDGET", "How many runs the search may use. Default: 20000.", "Search")
]
Out = Annotated[
    Path | None,
    option(
        "--out", "DIR", "Write the graph, its picture, a trace and the viewer's page.", "Output"
    ),
]
Overwrite = Annotated[bool, option("--overwrite", None, "Let --out replace its files.", "Output")]


@flags_of(RunOptions, "run_options")
def hunt(
    protocol: options.Protocol,
    *,
    constants: options.Constants = "paper",
    settings: options.Settings = None,
    check: options.Check = None,
    inputs: options.Inputs = None,
    single_inputs: options.Input = None,
    run_options: dict[str, Any],
    maximize: Maximize = None,
    tolerate: Tolerate = 0,
    max_nodes: MaxNodes = 32,
    min_nodes: MinNodes = 1,
    only: Only = None,
    max_start: MaxStart = 0,
    runs: Runs = 20_000,
    jobs: options.Jobs = None,
    dask: options.Dask = None,
    out: Out = None,
    overwrite: Overwrite = False,
    json: options.Json = False,
    seed: options.Seed = 0,
) -> None:
    """Find a graph that breaks a protocol, and shrink it.

    A failure is a wrong output, an exception, or a run that does not end within --max-rounds (by
    default at least 10,000, and ten times what a few first runs took). The exit code is 1 if a
    failure was found. Ctrl-C reports the best so far.
    """
    from ..hunting import api
    from ..hunting.target import ChangedInputs

    options.check_jobs(jobs)
    parameters = options.values("--set", settings)
    changes = options.values("--input", single_inputs)
    try:
        with redirect_stdout(sys.stderr):  # what a user's file prints is not part of the report
            found = api.hunt(
                protocol,
                constants=constants,
                parameters=parameters,
                check=check,
                inputs=ChangedInputs(inputs, changes),
                maximize=maximize,
                tolerate=tolerate,
                max_nodes=max_nodes,
                min_nodes=min_nodes,
                only=only,
                max_start=max_start,
                runs=runs,
                seed=seed,
                out=out,
                overwrite=overwrite,
                jobs=jobs,
                dask=dask,
                **run_options,
            )
    except api.Interrupted as interrupt:
        found = interrupt.hunt
    say_json(found.to_dict()) if json else say(*str(found).split("\n"))
    if found.interrupted:
        raise typer.Exit(130)
    if found.write_errors:
        raise typer.Exit(2)
    if found.found and not found.metric:
        raise typer.Exit(1)
