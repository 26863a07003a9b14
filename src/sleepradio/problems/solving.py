"""``solve``: inputs, run, check and metrics in one call, and the words that report them."""

import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import attrs

from ..base.errors import OptionError
from ..base.gc_tuning import rare_collections
from ..base.public import public
from ..base.table import html_table
from ..base.text import number_text, printable, truncate
from ..base.types import NxGraph
from ..emulator.notes import STOP_NOTES
from ..emulator.power import Radio
from ..emulator.result import Result, had_adversary
from ..radio import Protocol
from ..runner import run
from .catalogue import problem_of
from .checks import NEVER_STARTED, Check, MisCheck, end_state
from .inputs import Source
from .loading import load_protocol
from .problem import Problem, ProblemError
from .timeline import Timeline, count_changes, timeline

NEVER_SETTLED = (
    "a run whose output is not valid at the end has no settled_at, "
    "so a mean of that metric is only of the runs that settled"
)
_NOBODY_LEFT = (
    "no node was alive at the end, and a network without nodes counts as valid, "
    "so the verdict and settled_at say nothing of the protocol"
)


@public
@attrs.frozen
class Solution:
    """A run with its verdict and its metrics. It is false if the check found a fault.

    Attributes:
        result: The run's ``Result``.
        problem: The ``Problem`` that was applied, if there was one.
        check: The verdict as a ``Check``, or ``None`` if there was no check to apply.
        metrics: What was measured, by name.
        timeline: The check's verdicts over the whole run, if there is a check and a node has
            reported.

    Example:
        >>> import sleepradio as sr
        >>> solution = sr.solve("path:n=3", "mis-cd", seed=1)
        >>> solution.valid, sorted(solution.check.mis), solution.result.stopped
        (True, [0, 2], 'done')
    """

    result: Result
    problem: Problem | None = attrs.field(repr=False)
    check: Check | None
    metrics: Mapping[str, float]
    _model_note: str | None = attrs.field(default=None, repr=False)
    """Only in a pickle from 0.2, whose result lacks that note."""
    timeline: Timeline | None = attrs.field(default=None, kw_only=True, repr=False)

    @property
    def notes(self) -> tuple[str, ...]:
        """All the caveats: the result's, and then the check's."""
        judged = () if self.check is None else self.check.notes
        notes = [self._model_note, *self.result.notes, *judged, *self._timeline_notes()]
        return tuple(filter(None, notes))

    def _timeline_notes(self) -> Iterator[str]:
        if self.timeline is None or self.check is None:
            return
        if self.timeline.settled_at is None:
            yield NEVER_SETTLED
        nodes = end_state(self.result).nodes.values()
        if NEVER_STARTED not in self.check.note and any(node.died_of == "late" for node in nodes):
            yield NEVER_STARTED
        if self.check.valid and nodes and all(node.died_at is not None for node in nodes):
            yield _NOBODY_LEFT

    @property
    def valid(self) -> bool | None:
        """Whether the output is right, or ``None`` if there was no check."""
        return None if self.check is None else self.check.valid

    @property
    def verdict(self) -> str:
        """The verdict in words, such as ``"valid MIS"`` or ``"INVALID matching"``."""
        if self.check is None or self.problem is None:
            return "not checked"
        name = "MIS" if isinstance(self.check, MisCheck) else self.problem.name
        word = "valid" if self.check.valid else "INVALID"
        return f"{word} {printable(name)}" if name else word

    def __str__(self) -> str:
        return "\n".join([*map(printable, self._heading()), str(self._noted_result())])

    def _repr_html_(self) -> str:
        return html_table([], above=self._heading()) + self._noted_result()._repr_html_()

    def _noted_result(self) -> Result:
        return attrs.evolve(self.result, notes=self.notes)

    def _heading(self) -> list[str]:
        problems = () if self.check is None else self.check.problems
        more = f", and {len(problems) - 1:,} more" if len(problems) > 1 else ""
        first = f" ({truncate(problems[0], 200)}{more})" if problems else ""
        parts = [self.verdict + first, metrics_text(self.metrics)]
        over_time = [] if self.timeline is None else [str(self.timeline)]
        return ["; ".join(filter(None, parts)), *over_time]

    def __bool__(self) -> bool:
        return self.valid is not False


def energy_text(result: Result) -> str:
    energy = result.energy
    if energy.mean < 1e15:  # above that, a float has no tenths to show
        return f"max {number_text(energy.max)}, mean {energy.mean:,.1f}"
    return f"max {number_text(energy.max)}, mean {number_text(energy.total // len(result.nodes))}"


def radio_text(result: Result) -> str:
    """The model, and whatever else is not the default."""
    parts = [f"{result.model} model"]
    parts += ["duplex"] * result.duplex
    parts += ["concurrent"] * result.concurrent
    parts += [f"{number_text(result.frequencies)} frequencies"] * (result.frequencies != 1)
    parts += [f"propagation {result.propagation}"] * (result.propagation != "graph")
    return ", ".join(parts)


def metrics_text(metrics: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {number_text(value)}" for name, value in metrics.items())


def sweep_notes(solution: Solution, radio: Radio | None = None) -> list[str]:
    """The notes in a form that many runs can share: with none of this run's own numbers, and
    without how it stopped, which a sweep counts."""
    result, check = solution.result, solution.check
    notes: list[str | None] = [note for note in result.notes if note not in STOP_NOTES.values()]
    if check is not None:
        notes.append(check.note)
        if check.outside:
            notes.append("some nodes count as covered only by links outside the graph")
    notes += solution._timeline_notes()
    if radio is not None:
        notes += radio._notes(result)
    return [printable(note) for note in dict.fromkeys(notes) if note]


def solve(
    graph: "NxGraph | str | os.PathLike[str] | Callable[..., NxGraph]",
    protocol: Protocol | str,
    *,
    check: object = None,
    inputs: object = None,
    seed: int = 0,
    **options: Any,
) -> Solution:
    """Make the inputs, run a protocol, check its output and measure it, as ``sleepradio run`` does.

    If a node has reported, the verdict is the check on ``result.at(result.rounds)``. The solution
    then has a ``timeline``, and the metrics ``settled_at``, ``valid_share`` and ``changes``. Under
    an ``Adversary`` it has ``jammed_rounds``. A problem's own metric of such a name replaces it.

    Args:
        graph: A graph, or a file or a generator for ``load_topology``, which gets ``seed``. A
            family comes with its size, as ``partial(family, n=64)``, since ``n`` here is the bound
            that nodes are told.
        protocol: A protocol, a built-in's name, or ``file.py:name``.
        check: A built-in problem's name, a ``Problem``, a check function, or ``file.py:name``. By
            default the protocol's ``problem``.
        inputs: A dict changes the inputs of those nodes, and moves a single ``Source`` or ``Sink``.
            A function of ``(graph, rng)``, or what ``--inputs`` takes, replaces all.
        seed: The seed of the run, of its inputs, and of a graph that is generated.
        options: Those of ``run``.

    Returns:
        A ``Solution``, with the result, the verdict and the metrics.

    Raises:
        OptionError: The graph, the protocol or an option is unusable.
        ProtocolError: A node's code raised.
        ProblemError: The problem's own code raised, or returned something unusable.
        FaultError: An adversary or a fault's function did so.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("cycle:n=8", "mis-cd", seed=1).verdict
        'valid MIS'
    """
    if unknown := options.keys() - (run.__kwdefaults__ or ()):
        raise TypeError(
            f"solve has no option {min(unknown)!r}. To set a parameter of the protocol, use "
            "functools.partial, or sleepradio.protocols.get for a built-in one"
        )
    code: Protocol = load_protocol(protocol) if isinstance(protocol, str) else protocol
    changes = inputs if isinstance(inputs, Mapping) else {}
    problem = problem_of(code, check, None if isinstance(inputs, Mapping) else inputs)
    if isinstance(graph, str | os.PathLike) or callable(graph):
        from ..topology import load_topology

        graph = load_topology(graph, seed=seed)
    if not hasattr(graph, "adjacency"):
        raise OptionError(f"the graph must be a networkx.Graph, not {type(graph).__name__}")
    parts = problem or Problem()
    source_is_moved = changes and isinstance(parts.inputs, Source)
    given = {**({} if source_is_moved else parts.inputs_for(graph, seed)), **changes}
    result = run(graph, code, seed=seed, inputs=given, **options)
    solution = Solution(result, problem, None, {})
    try:
        with rare_collections(len(graph)):
            solution = attrs.evolve(solution, check=parts.judge(graph, end_state(result)))
            if result.reported and parts.check is not None:
                solution = attrs.evolve(solution, timeline=timeline(graph, result, parts))
            metrics = _built_in_metrics(solution) | parts.measure(graph, result)
            return attrs.evolve(solution, metrics=metrics)
    except ProblemError as error:
        error.solution = solution
        if solution.check is not None and solution.check.problems:  # the likely cause
            error.args = (f"{error} (on an invalid output: {solution.check.problems[0]})",)
        raise


def _built_in_metrics(solution: Solution) -> dict[str, float]:
    result, line = solution.result, solution.timeline
    metrics: dict[str, float | None] = {}
    if line is not None:
        metrics |= {"settled_at": line.settled_at, "valid_share": line.valid_share}
    if result.reported:
        metrics["changes"] = count_changes(result)
    if had_adversary(result):
        metrics["jammed_rounds"] = result.jammed_rounds
    return {name: value for name, value in metrics.items() if value is not None}
