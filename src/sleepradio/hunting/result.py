"""What a hunt returns."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from ..base.public import filling_defaults, public
from ..base.types import NxGraph
from ..base.values import to_jsonable
from ..problems.statistics import Estimate
from . import report as wording
from .graphs.small_graph import Edge, SmallGraph


@filling_defaults
@attrs.frozen(kw_only=True)
class Effort:
    """What was tried."""

    runs: Mapping[str, int]
    """By stage: ``searching``, ``shrinking`` and ``measuring``."""
    failed_runs: int
    graphs: int
    min_nodes: int
    max_nodes: int
    only: str | None
    exhausted: int
    """Every admissible graph of up to this many nodes was run."""
    max_rounds: int | None
    """A run that went on for longer counted as failed."""
    checked: bool
    max_start: int = 0
    """Wake-up rounds up to this one were searched."""


@filling_defaults
@attrs.frozen(kw_only=True)
class FailedRun:
    """A failure that a hunt met besides the one that it reports. The fields are as in ``Hunt``."""

    nodes: int
    edges: list[Edge]
    seed: int
    kind: str
    problems: tuple[str, ...]
    command: str
    wake_ups: list[int] = attrs.field(factory=list)


@public
@attrs.frozen(kw_only=True, repr=False)
class Hunt:
    """The outcome of ``hunt``. It prints as the command's report, and is true if it is ``found``.

    If failures were seen but ``tolerate`` allows them, it is not found, and the fields describe the
    graph that seemed worst.
    """

    protocol: str
    found: bool = False
    """Whether the hunt found a failure or, for ``maximize``, a graph."""
    seed: int | None = None
    """A seed that fails on the graph."""
    kind: str | None = None
    """How it fails: ``"invalid"``, ``"raised"``, ``"endless"`` or ``"quiet"``."""
    problems: tuple[str, ...] = ()
    failure_rate: Estimate | None = None
    """Of runs with the kind of complaint that is first in ``problems``. It has an exact 95%
    interval, and comes from seeds that the search did not use."""
    any_failure_rate: Estimate | None = None
    """The rate of failures of all kinds, in the same runs."""
    metric: str | None = None
    value: Estimate | None = None
    """The metric's mean on the graph. It too comes from new seeds."""
    measured_runs: int | None = None
    """The runs on new seeds, of which ``value.count`` had the metric."""
    tolerate: float = 0.0
    n_bound: int | None = None
    degree_bound: int | None = None
    """What nodes are told on this graph, as is ``n_bound``."""
    shrunk_from: tuple[int, int] | None = None
    """The numbers of nodes and edges before shrinking."""
    shrink_seeds: int | None = None
    """Each removal of a node or an edge was tried on this many. It is 0 if none is allowed, and
    ``None`` if shrinking was cut short."""
    why: tuple[str, ...] = ()
    """What the offending nodes did and heard, as ``sleepradio trace --why`` says it."""
    starts: Mapping[int, int | None] = attrs.field(factory=dict)
    """The round in which each node of the failing run woke up, unless all did so in round 0. It
    is ``None`` for a node that had not by the end."""
    deaths: Mapping[int, tuple[int, str]] = attrs.field(factory=dict)
    """For each node that died in that run: the round, and ``"crash"``, ``"battery"`` or an
    ``"outage"`` that had not ended."""
    outages: Mapping[int, list[tuple[int, int]]] = attrs.field(factory=dict)
    """For each node that was down in that run and came back: the rounds in which it did each."""
    timeline: str | None = None
    """When that run's output was valid, in words, if its nodes report."""
    inputs: Mapping[int, Any] = attrs.field(factory=dict)
    """The input of each node that had one in that run."""
    first_find: FailedRun | None = None
    """The failure from which shrinking started."""
    other_failures: tuple[FailedRun, ...] = ()
    """One for each other kind of complaint, up to ten, on the smallest graph that drew it."""
    command: str | None = None
    """It repeats one run on the graph: ``sleepradio run``, or for objects ``sr.solve``."""
    files: tuple[Path, ...] = ()
    write_errors: tuple[str, ...] = ()
    """Why files for ``out`` are missing."""
    caveats: tuple[str, ...] = ()
    """What the metric's mean leaves out or understates."""
    notes: tuple[str, ...] = ()
    interrupted: bool = False
    effort: Effort
    _sketch: SmallGraph | None = None

    @property
    def graph(self) -> "NxGraph | None":
        return None if self._sketch is None else self._sketch.graph()

    @property
    def nodes(self) -> int | None:
        """The number of nodes. Their labels are 0 to ``nodes`` − 1."""
        return None if self._sketch is None else len(self._sketch)

    @property
    def edges(self) -> list[Edge] | None:
        return None if self._sketch is None else self._sketch.edges()

    @property
    def wake_ups(self) -> list[int]:
        """The wake-up round that ``max_start`` chose for each node. It is empty if all are 0."""
        return [] if self._sketch is None else list(self._sketch.starts)

    def assert_no_failure(self) -> None:
        """For a test: raises ``AssertionError`` with the whole report if a failure was found."""
        __tracebackhide__ = True
        if self.metric:
            raise TypeError("this hunt maximized a metric: assert something of its value instead")
        if self.found:
            raise AssertionError(str(self))

    def to_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        graph: dict[str, Any] = {}
        if candidate := self._sketch:
            graph = {"nodes": len(candidate), "edges": list(map(list, candidate.edges()))}
            graph |= {"positions": list(map(list, candidate.points))} if candidate.points else {}
            graph["wake_ups"] = self.wake_ups
            graph |= {"n_bound": self.n_bound, "degree_bound": self.degree_bound}
            if self.metric:
                graph["value"] = self.value and self.value.to_dict()
                graph["measured_runs"] = self.measured_runs
            else:
                graph |= {
                    "failure_rate": self.failure_rate and self.failure_rate.to_dict(),
                    "any_failure_rate": self.any_failure_rate and self.any_failure_rate.to_dict(),
                    "seed": self.seed,
                    "kind": self.kind,
                    "problems": list(self.problems),
                    "why": list(self.why),
                    "shrink_seeds": self.shrink_seeds,
                    "starts": to_jsonable(self.starts),
                    "deaths": to_jsonable(self.deaths),
                    "outages": to_jsonable(self.outages),
                    "timeline": self.timeline,
                    "inputs": to_jsonable(self.inputs),
                    "first_find": self.first_find and to_jsonable(attrs.asdict(self.first_find)),
                }
            graph["command"] = self.command
        return {
            "found": self.found,
            "protocol": self.protocol,
            **({"metric": self.metric} if self.metric else {"tolerate": self.tolerate}),
            **(graph if self.found or not graph else {"worst": graph}),
            "other_failures": [to_jsonable(attrs.asdict(run)) for run in self.other_failures],
            "interrupted": self.interrupted,
            "tried": attrs.asdict(self.effort),
            "files": list(map(str, self.files)),
            "write_errors": list(self.write_errors),
            "caveats": list(self.caveats),
            "notes": list(self.notes),
        }

    def __bool__(self) -> bool:
        return self.found

    def __str__(self) -> str:
        return "\n".join(wording.report(self))

    def __repr__(self) -> str:
        if not self.found or self._sketch is None:
            return f"<hunt of {self.protocol}: nothing found>"
        if self.metric:
            caveats = "".join(f". {caveat.removesuffix('.')}" for caveat in self.caveats)
            return f"<hunt of {self.protocol}: {wording.headline(self)}{caveats}>"
        return f"<hunt: seed {self.seed} fails on {self._sketch}: {self.problems[0]}>"

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))
