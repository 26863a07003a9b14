"""``sleepradio sweep``."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

from ..base.errors import OptionError
from ..base.specs import read_settings
from ..emulator.options import RunOptions
from ..topology.options import TopologyOptions
from . import options
from .flags import flags_of
from .options import option
from .output import tell

_Texts = list[str] | None


@flags_of(RunOptions, "run_options", vary=True)
@flags_of(TopologyOptions, "topology_options")
def sweep(
    *,
    protocols: Annotated[
        _Texts,
        option("--protocol", "P", "A built-in name or file.py:name. Repeatable.", "Protocol"),
    ] = None,
    constants: Annotated[
        _Texts,
        option("--constants", "paper,tight", "One preset or both. Default: paper.", "Protocol"),
    ] = None,
    settings: Annotated[
        _Texts,
        option(
            "--set",
            "NAME=V1,V2",
            "Values for the protocols with this parameter. Repeatable.",
            "Protocol",
        ),
    ] = None,
    check: options.Check = None,
    inputs: options.Inputs = None,
    single_inputs: options.Input = None,
    run_options: dict[str, Any],
    vary_faults: Annotated[
        _Texts,
        option(
            "--vary-fault",
            "SPEC|none",
            "Faults to compare, one at a time, as in none,loss:p=0.1,0.3. Repeatable.",
            "Radio",
        ),
    ] = None,
    topologies: Annotated[
        _Texts,
        option(
            "--topology",
            "T",
            "A file, a generator as in udg:degree=5,10,20 for three, or file.py:name for your own "
            "function of (n, rng). Repeatable.",
            "Topology",
        ),
    ] = None,
    sizes: Annotated[
        _Texts, option("--sizes", "N1,N2", "Node counts for generators and families.", "Topology")
    ] = None,
    topology_options: dict[str, Any],
    seeds: Annotated[
        int | None, option("--seeds", "COUNT", "How many runs each combination gets.", "Sweep")
    ] = None,
    first_seed: Annotated[
        int, option("--first-seed", "S", "Where seeds start. Default: 0.", "Sweep")
    ] = 0,
    store: Annotated[
        Path,
        option("--store", "FILE", "Keeps every finished run, so that a sweep can resume.", "Sweep"),
    ],
    jobs: options.Jobs = None,
    dask: options.Dask = None,
    no_audit: Annotated[
        bool, option("--no-audit", None, "Do not test that your code repeats its runs.", "Sweep")
    ] = False,
    radio: options.Radio = None,
    history: Annotated[
        bool,
        option(
            "--history",
            None,
            "Report the whole store, with the rows that an edit or an upgrade has superseded.",
            "Output",
        ),
    ] = False,
    export: Annotated[
        Path | None, option("--export", "FILE.csv", "Write a table with one row a run.", "Output")
    ] = None,
    table: Annotated[
        Path | None, option("--table", "FILE", "Write the summary as .tex or .md.", "Output")
    ] = None,
    plot: options.Plot = None,
    plot_kind: Annotated[
        str | None,
        option(
            "--plot-kind",
            "means|tail",
            "Plot the means (default), or the share of runs above each value.",
            "Output",
        ),
    ] = None,
    compare: Annotated[
        _Texts,
        option(
            "--compare",
            "METRIC",
            "Compare each protocol with the baseline, seed by seed, in energy_max, energy_mean, "
            "rounds, joules_max, joules_mean, failed or a metric of the problem. Repeatable.",
            "Analysis",
        ),
    ] = None,
    baseline: Annotated[
        str | None,
        option("--baseline", "P", "The protocol to compare with. Default: the first.", "Analysis"),
    ] = None,
    fit: Annotated[
        _Texts,
        option(
            "--fit",
            "METRIC[:n]",
            "Fit a power of log n, or of n, over the sizes. --plot draws it. Repeatable.",
            "Analysis",
        ),
    ] = None,
    quantile: Annotated[
        _Texts,
        option(
            "--quantile",
            "METRIC:Q",
            "The value that a share Q of the runs do not exceed, as in rounds:0.99. Repeatable.",
            "Analysis",
        ),
    ] = None,
    json: options.Json = False,
) -> None:
    """Run protocols × topologies × sizes × parameters × seeds.

    The same command again does only the runs that the store lacks. Without --protocol, --topology
    and --seeds, it reports what the store has. The exit code is 1 if the protocol raised or gave an
    invalid output in any run.
    """
    from ..sweeps import open_sweep
    from ..sweeps.api import carry_out
    from ..sweeps.plan.planning import plan_sweep
    from ..workers.local_pools import choose_pool
    from .reports.analyses import Analyses
    from .reports.sweep import exit_code, say_json_summary, say_summary

    options.check_jobs(jobs)
    analyses = Analyses(compare or [], baseline, fit or [], quantile or [])
    kind = _plot_kind(plot_kind, plot)
    needed = {"--protocol": protocols, "--topology": topologies, "--seeds": seeds is not None}
    choices = (constants, settings, check, inputs, single_inputs, vary_faults, sizes, radio)
    only_reports = not any((*needed.values(), *choices, run_options, topology_options, first_seed))
    if only_reports:
        _check_outputs(export, table, plot, store)
        results = open_sweep(store)
    elif missing := [flag for flag, given in needed.items() if not given]:
        raise OptionError(f"a sweep needs {' and '.join(missing)}")
    else:
        start_pool = choose_pool(jobs, dask)
        _check_outputs(export, table, plot, store)  # before a large graph is read
        with redirect_stdout(sys.stderr):  # what a user's file prints is not part of the summary
            plan = plan_sweep(
                protocols,
                topologies,
                seeds=seeds or 0,
                first_seed=first_seed,
                sizes=[_size(size) for text in sizes or () for size in _values("--sizes", text)],
                constants=constants or "paper",
                parameters=_parameters(settings or []),
                vary_faults=vary_faults or (),
                check=check,
                inputs=inputs,
                changes=options.values("--input", single_inputs),
                radio=radio,
                run_options=run_options,
                topology_options=TopologyOptions(**topology_options),
            )
            _check_outputs(export, table, plot, *plan.files())
            analyses.check_baseline([cell.protocol for cell, _ in plan.tasks])
            try:
                results = carry_out(plan, store, start_pool, not no_audit, True)
            except KeyboardInterrupt:
                tell(f"The finished runs are in {store}. The same command will do the rest.")
                raise
    code = exit_code(groups := results.summary())
    if history:
        executed, results = results.executed, open_sweep(store, history=True)
        results.executed, groups = executed, results.summary()
    analyses.work_out(results)
    try:
        (say_json_summary if json else say_summary)(results, groups, analyses)
    finally:  # even if `head` has closed the pipe
        if export:
            results.export(export)
        if table:
            results.table(table)
        if plot:
            results.plot(plot, kind, fit=analyses.fits() if kind == "means" else ())
    if analyses.refusals:
        raise OptionError(". Also, ".join(analyses.refusals))
    if code:
        raise typer.Exit(code)


def _plot_kind(kind: str | None, plot: Path | None) -> str:
    from ..base.options import choice
    from ..sweeps.results import PLOT_KINDS

    if kind is not None and plot is None:
        raise OptionError("--plot-kind needs --plot FILE")
    return choice("--plot-kind", PLOT_KINDS[0] if kind is None else kind, choices=PLOT_KINDS)


def _check_outputs(
    export: Path | None, table: Path | None, plot: Path | None, *inputs: Path | str
) -> None:
    from ..plots.figures import check_plot_path
    from ..sweeps.report.export import check_export_path
    from ..sweeps.report.markup import check_table_path

    if export:
        check_export_path(export, inputs)
    if table:
        check_table_path(table, [*inputs, export])
    if plot:
        check_plot_path(plot, [*inputs, export, table])


def _parameters(items: list[str]) -> dict[str, list[Any]]:
    """Read the ``--set`` flags. A name that is given again gains more values."""
    found: dict[str, list[Any]] = {}
    for item in items:
        ((name, text),) = read_settings([item], where="--set").items()
        found.setdefault(name, []).extend(_values(f"--set {name}", text))
    return found


def _values(flag: str, text: str) -> list[Any]:
    from ..problems.loading import parse_value
    from ..sweeps.plan.axes import split

    return [parse_value(item) for item in split(flag, text)]


def _size(value: Any) -> Any:
    """1e4 is a size, as it is in a generator's spec. What is not one is left for the error."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
