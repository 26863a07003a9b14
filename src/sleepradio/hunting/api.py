"""``hunt``: search, shrink, measure and hand over."""

import os
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from itertools import islice
from numbers import Real
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

import attrs

from ..base.errors import OptionError, warn
from ..base.options import whole
from ..base.outputs import PathName
from ..base.text import safe_repr
from ..base.values import protocol_name
from ..emulator.notes import model_note
from ..emulator.options import RunOptions
from ..problems.catalogue import files_read
from ..problems.solving import NEVER_SETTLED
from ..sweeps.report.caveats import without_numbers
from ..trace.errors import TraceError
from ..workers.dispatch import Dispatcher
from ..workers.local_pools import choose_pool
from ..workers.progress import Report, reporter
from .graphs.small_graph import SmallGraph
from .graphs.space import space_of
from .replay import Folder, bounds, circumstances, replay
from .result import Effort, FailedRun, Hunt
from .search.failures import Search
from .search.runs import RunLog
from .search.stages import HuntState
from .search.tally import Failure
from .spec import HuntSpec
from .target import ChangedInputs

_MOST_OTHER_FAILURES = 10
_UNREPEATABLE = (
    "this seed did not fail again in this process: the protocol or its check depends on more than "
    "the graph and the seed"
)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, with the best so far. It is raised all the same, or a test would pass by it."""

    def __init__(self, hunt: Hunt) -> None:
        super().__init__()
        self.hunt = hunt
        self.add_note(str(hunt))


def hunt(
    protocol: object,
    *,
    check: object = None,
    maximize: str | Callable[..., object] | None = None,
    max_nodes: int = 32,
    runs: int = 20_000,
    seed: int = 0,
    tolerate: float = 0,
    min_nodes: int = 1,
    only: str | Callable[..., object] | None = None,
    max_start: int = 0,
    inputs: object = None,
    constants: str = "paper",
    parameters: Mapping[str, Any] | None = None,
    out: PathName | None = None,
    overwrite: bool = False,
    jobs: int | None = None,
    dask: Any = None,
    progress: bool | Report = True,
    **options: Any,
) -> Hunt:
    """Search for a graph on which the protocol fails, and shrink it. Or find its costliest graph.

    A failure is a wrong output, an exception, or a run that does not end within ``max_rounds``. In
    a test, write ``sr.hunt(protocol).assert_no_failure()``.

    Args:
        protocol: A protocol, a built-in's name, or ``file.py:name``.
        check: The problem, as for ``solve``. By default the protocol's own.
        maximize: ``"energy_max"``, ``"energy_mean"``, ``"energy_total"``, ``"rounds"``, ``"dead"``,
            one of the problem's metrics, or a function of ``(graph, result)``.
        max_nodes: The most nodes of a graph that it tries.
        runs: The budget of the search. Shrinking and measuring come on top.
        seed: With the budget it decides the answer, whatever the number of workers.
        tolerate: Report only a graph whose failure rate is shown to be above this.
        min_nodes: The fewest nodes of a graph that it tries.
        only: ``"connected"``, ``"clique"``, ``"tree"``, ``"bipartite"``, or a function that says
            whether a graph is one that the protocol is meant for.
        max_start: Search each node's wake-up round too, from 0 to this one. A failure's rounds are
            shrunk with its graph.
        inputs: As for ``solve``.
        constants: The preset of a built-in that is given by name.
        parameters: Changes to the protocol's parameters.
        out: A folder for the graph, its picture, a trace and the viewer's page. If writing them
            fails after the search, it warns, and the result has ``write_errors``.
        overwrite: Whether the files in ``out`` may replace ones that exist.
        jobs: As for ``sweep``.
        dask: As for ``sweep``.
        progress: As for ``sweep``.
        options: Those of ``run``, from ``model`` to ``propagation``.

    Returns:
        A ``Hunt``, which prints as a report.

    Raises:
        OptionError, ParameterError: Bad input.
        ProblemError: The problem's own code raised. The message has the graph and the seed.
        FaultError: An adversary or a fault's function did so.
        ProtocolError: A node's code hung without calling the radio, or killed its process.
        KeyboardInterrupt: Ctrl-C. Its ``hunt`` is the best so far.

    Example:
        >>> import sleepradio as sr
        >>> async def join(node, channel):
        ...     return True
        >>> found = sr.hunt(join, check="mis", runs=50, jobs=0, progress=False)
        >>> found.nodes, found.edges
        (2, [(0, 1)])
    """
    if unknown := options.keys() - attrs.fields_dict(RunOptions).keys():
        raise TypeError(f"hunt() got an unexpected keyword argument {min(unknown)!r}")
    if not isinstance(parameters, Mapping | None):
        raise OptionError(f"parameters must map names to values, not {safe_repr(parameters)}")
    _check_search(tolerate, maximize, out)
    if not isinstance(inputs, ChangedInputs):
        inputs = ChangedInputs(*((None, inputs) if isinstance(inputs, Mapping) else (inputs, {})))
    radio = RunOptions(**options)
    spec = HuntSpec(protocol, constants, parameters or {}, check, *inputs, radio, maximize)
    runs, seed = whole("runs", runs, 1), whole("seed", seed)
    start_pool = choose_pool(jobs, dask)
    target = spec.target
    space = space_of(target.problem, target.changes, radio, min_nodes, max_nodes, only, max_start)
    folder = None if out is None else Folder(Path(out), space.placed, overwrite)
    with ExitStack() as outputs:
        if folder:
            named = protocol, check, inputs.spec, maximize, only, *radio.faults
            sources = files_read(target.protocol, target.problem, *named)
            outputs.enter_context(folder.reserved(sources))
        with reporter(progress) as report, closing(Dispatcher(start_pool, report)) as dispatcher:
            log = RunLog(target, seed, runs, dispatcher, report)
            state = HuntState(Search(log, space, Random(f"hunt/{seed:x}")), float(tolerate))
            state.run(radio.max_rounds)
        found = _summed_up(state, spec)
        if state.candidate:
            found = _replayed(found, state, state.candidate, spec, folder)
    if found.interrupted:
        raise Interrupted(found)
    if found.write_errors:
        warn(f"out is incomplete: {found.write_errors[0]}")
    return found


def _check_search(tolerate: object, maximize: object, out: object) -> None:
    if isinstance(tolerate, bool) or not isinstance(tolerate, Real) or not 0 <= float(tolerate) < 1:
        raise OptionError(f"tolerate is a rate from 0 to below 1, not {safe_repr(tolerate)}")
    if tolerate and maximize is not None:
        raise OptionError("tolerate is for failures: give either it or maximize")
    if not isinstance(out, str | os.PathLike | None):
        raise OptionError(f"out is the name of a folder, not {safe_repr(out)}")


def _summed_up(state: HuntState, spec: HuntSpec) -> Hunt:
    """All that is known without another run."""
    search, log = state.search, state.search.log
    target = log.target
    sizes = [len(graph) for graph in log.tallies] or [0]
    effort = Effort(
        runs=dict(log.runs),
        failed_runs=log.total.failures,
        graphs=len({(graph.rows, graph.points) for graph in log.tallies}),
        min_nodes=min(sizes),
        max_nodes=max(sizes),
        only=search.space.only,
        exhausted=search.exhausted,
        max_rounds=log.limit,
        checked=target.problem.check is not None,
        max_start=search.space.max_start,
    )

    def failed_run(candidate: SmallGraph, failure: Failure) -> FailedRun:
        max_rounds = _max_rounds(log, spec, failure)
        return FailedRun(
            nodes=len(candidate),
            edges=candidate.edges(),
            seed=failure.seed,
            kind=failure.kind,
            problems=state.words(failure),
            command=spec.repeat(candidate, failure.seed, max_rounds),
            wake_ups=list(candidate.starts),
        )

    first = state.first_find()
    others = islice(state.other_kinds(), _MOST_OTHER_FAILURES)
    radio = model_note(
        target.protocol, spec.options.model, spec.options.duplex, spec.options.concurrent
    )
    return Hunt(
        protocol=protocol_name(target.protocol),
        effort=effort,
        first_find=first and failed_run(*first),
        other_failures=tuple(failed_run(*other) for other in others),
        caveats=tuple(state.caveats()),
        notes=_distinct(target.metric, radio, *log.notes.values(), *state.notes()),
        **state.facts(),
    )


def _replayed(
    found: Hunt, state: HuntState, candidate: SmallGraph, spec: HuntSpec, folder: Folder | None
) -> Hunt:
    """Add what one more run on the graph shows. No trouble with files may lose the find."""
    log, target = state.search.log, spec.target
    failure = None if target.metric else log[candidate].failure
    seed = failure.seed if failure else log[candidate].first_seed
    max_rounds = _max_rounds(log, spec, failure)
    facts: dict[str, Any] = circumstances(target, candidate, seed, max_rounds) if failure else {}
    notes, errors = list(found.notes), {}
    try:
        if folder or failure:
            with TemporaryDirectory() as scratch:
                complaint = found.problems[0] if failure else ""
                trace = Path(scratch, "run.trace")
                again = replay(target, candidate, seed, max_rounds, trace, complaint)
                errors = folder.fill(candidate, again, found.caveats) if folder else {}
            if failure:
                facts |= {"why": again.why, "timeline": again.timeline}
                notes += [] if again.failed else [_UNREPEATABLE]
                notes[:0] = again.solution.notes if again.solution is not None else ()
    except (OSError, TraceError) as error:
        notes.append(cause := f"the run could not be traced: {error}")
        errors = dict.fromkeys(folder.files if folder else (), cause)
    files = tuple(file for file in (folder.files if folder else ()) if file not in errors)
    topology = folder.topology if folder and folder.files[0] in files else None
    n_bound, degree_bound = bounds(target, candidate, seed)
    return attrs.evolve(
        found,
        sketch=candidate,
        n_bound=n_bound,
        degree_bound=degree_bound,
        command=spec.repeat(candidate, seed, max_rounds, topology),
        files=files,
        write_errors=tuple(dict.fromkeys(errors.values())),
        notes=_distinct(target.metric, *notes),
        **facts,
    )


def _max_rounds(log: RunLog, spec: HuntSpec, failure: Failure | None) -> int | None:
    """Give the ``max_rounds`` with which a run has to be repeated."""
    if failure and failure.kind == "endless":
        return log.limit
    return spec.options.max_rounds if log.target.metric else None


def _distinct(metric: str | None, *notes: str | None) -> tuple[str, ...]:
    """Keep only the first of the notes that differ only in their figures, and none about a mean
    that the hunt does not take."""
    kept: dict[str, str] = {}
    for note in filter(None, notes):
        if note != NEVER_SETTLED or metric == "settled_at":
            kept.setdefault(without_numbers(note), note)
    return tuple(kept.values())
