"""One run of a sweep, reduced to the values of its row."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from statistics import fmean
from typing import Any

import attrs

from ...base.errors import (
    BoundWarning,
    ClockWarning,
    FrameWarning,
    ModelWarning,
    PropagationWarning,
    ProtocolError,
    ReproducibilityWarning,
)
from ...base.types import NxGraph, is_single_hop
from ...base.values import to_jsonable
from ...emulator.faults import Fault, FaultError
from ...emulator.faults.functions import function_text
from ...emulator.power import Radio
from ...emulator.schedulers.fallback import trying_direct
from ...problems.inputs import Source as SingleInput
from ...problems.problem import Problem, ProblemError
from ...problems.solving import Solution, solve, sweep_notes
from ...protocols.catalogue import BUILTINS
from ...workers.task import LONGEST_MESSAGE, failure, is_machines_fault
from ...workers.usercode.isolation import one_at_a_time
from .digests import error_digest, result_digest
from .topologies import Source

PASSED_ON: dict[str, type[Warning]] = {
    kind.__name__: kind
    for kind in (BoundWarning, ClockWarning, FrameWarning, ModelWarning, PropagationWarning)
}
"""The warnings of a run that the sweep gives once, and not a worker each time."""


def is_built_in(protocol: object) -> bool:
    """A user's protocol may be inside the built-in ``cluster``."""
    parts = (protocol, getattr(protocol, "mis", protocol))
    return all(type(part) in BUILTINS.values() for part in parts)


def scheduler_for(protocol: object) -> str:
    """Choose a scheduler that is sure to work: a user's protocol may use trio's own tools."""
    return "direct" if is_built_in(protocol) else "trio"


def solve_fast(
    graph: NxGraph, protocol: Any, scheduler: str | None = None, **options: Any
) -> Solution:
    """``solve`` inside a ``Task``: on the direct scheduler, unless the task is told otherwise."""
    may_need_trio = scheduler is None and not is_built_in(protocol)
    with trying_direct() if may_need_trio else nullcontext():
        return solve(graph, protocol, scheduler=scheduler or "direct", **options)


@attrs.frozen(kw_only=True)
class Measure:
    """Calling it does what ``sleepradio run`` does with the same seed."""

    protocol: Any
    source: Source
    problem: Problem | None
    inputs: Mapping[Any, object]
    """The inputs of single nodes, which replace the problem's."""
    options: Mapping[str, Any]
    radio: Radio | None
    digest: bool
    """Whether the outcome has a digest of what each node did, for audits."""

    def __call__(
        self, seed: int, scheduler: str | None = None, reordered: bool = False
    ) -> dict[str, Any]:
        graph, problem = self.source.graph(seed), self.problem
        outcome: dict[str, Any] = {
            "nodes": len(graph),
            "edges": graph.number_of_edges(),
            "max_degree": max((degree for _, degree in graph.degree), default=0),
        }
        options = {"inputs": self.inputs, "seed": seed, **self.options}
        if self.radio and self.radio.kbps:  # no other needs the run to count frames
            options["radio"] = self.radio
        if reordered:
            options["faults"] = [_seeing(fault, graph) for fault in options.get("faults", ())]
            graph, problem = _reversed(graph), _inputs_alone(problem, graph)
        try:
            with _keeping_warnings(outcome):
                solution = solve_fast(graph, self.protocol, scheduler, check=problem, **options)
        except (ProtocolError, ProblemError, FaultError) as error:
            if is_machines_fault(error):
                raise
            outcome |= failure(error)
            if not isinstance(error, ProblemError) or error.solution is None:
                cause = outcome.get("error_in", outcome["error"])
                return outcome | {"digest": error_digest(cause)}
            solution = error.solution
        with _keeping_warnings(outcome):
            measurements = self._measurements(solution)
        return outcome | measurements

    def _measurements(self, solution: Solution) -> dict[str, Any]:
        result, check = solution.result, solution.check
        problem = check.problems[0] if check is not None and check.problems else None
        dead = sum(n.died_at is not None for n in result.nodes.values()) if result.faults else 0
        found: dict[str, Any] = {
            "valid": solution.valid,
            "problem": problem and problem[:LONGEST_MESSAGE],
            "stopped": result.stopped,
            "rounds": result.rounds,
            "energy_max": result.energy.max,
            "energy_mean": result.energy.mean,
            "energy_total": result.energy.total,
            "dead": dead,
            "n_bound": result.n,
            "degree_bound": result.max_degree,
        }
        for name, value in found.items():
            if isinstance(value, int) and isinstance(to_jsonable(value), str):
                raise OverflowError(f"its {name} has too many digits to store: set --max-rounds")
        if self.radio:
            joules = [use.joules for use in self.radio.use(result).values()] or [0.0]
            found |= {"joules_max": max(joules), "joules_mean": fmean(joules)}
        if self.digest:
            found["digest"] = result_digest(result)
        more = {"metrics": solution.metrics, "notes": sweep_notes(solution, self.radio)}
        return found | {name: value for name, value in more.items() if value}


@contextmanager
def _keeping_warnings(outcome: dict[str, Any]) -> Iterator[None]:
    def keep(message: Any, category: type[Warning], *more: Any, **named: Any) -> None:
        if category.__name__ in PASSED_ON:
            outcome.setdefault("warnings", {}).setdefault(category.__name__, str(message))
        else:
            show(message, category, *more, **named)

    with one_at_a_time, warnings.catch_warnings(action="ignore", category=ReproducibilityWarning):
        for category in PASSED_ON.values():
            warnings.simplefilter("always", category)
        show, warnings.showwarning = warnings.showwarning, keep
        yield


def _reversed(graph: NxGraph) -> NxGraph:
    import networkx as nx

    from ...topology.single_hop import single_hop

    if is_single_hop(graph):
        return single_hop(reversed(list(graph.nodes(data=True))), graph.graph)
    other: nx.Graph[Any] = nx.Graph()
    other.graph.update(graph.graph)
    other.add_nodes_from(reversed(list(graph.nodes(data=True))))
    other.add_edges_from(graph.edges(data=True))
    return other


def _seeing(fault: Fault, graph: NxGraph) -> Fault:
    """A fault's function may depend on the order of the nodes too, so it gets this ``graph``."""
    if (function := fault.function) is None:
        return fault
    view = graph.copy(as_view=True)
    return fault.with_function(lambda _, rng: function(view, rng), function_text(fault))


def _inputs_alone(problem: Problem | None, graph: NxGraph) -> Problem:
    """A problem, unlike a protocol, may depend on the order of the nodes."""
    inputs = problem.inputs if problem else None
    if inputs is None or isinstance(inputs, SingleInput):
        return Problem(inputs)
    return Problem(lambda _, rng: inputs(graph, rng))
