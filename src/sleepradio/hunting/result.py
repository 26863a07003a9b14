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
    """What a hunt tried.

    Attributes:
        runs: The number of runs in each stage: ``searching``, ``shrinking`` and ``measuring``.
        failed_runs: How many of them failed.
        graphs: The number of graphs that were run.
        min_nodes: The size of the smallest.
        max_nodes: The size of the largest.
        only: The kind of graph that the search kept to, if any.
        exhausted: Every admissible graph of up to this many nodes was run.
        max_rounds: A run that went on for longer counted as failed.
        checked: Whether there was a check of the outputs.
        max_start: Wake-up rounds up to this one were searched.
    """

    runs: Mapping[str, int]
    failed_runs: int
    graphs: int
    min_nodes: int
    max_nodes: int
    only: str | None
    exhausted: int
    max_rounds: int | None
    checked: bool
    max_start: int = 0


@filling_defaults
@attrs.frozen(kw_only=True)
class FailedRun:
    """A failure that a hunt met besides the one that it reports.

    Attributes:
        nodes: The graph's number of nodes.
        edges: Its edges.
        seed: A seed that fails on it.
        kind: How it fails, as in ``Hunt``.
        problems: What is wrong, in words.
        command: A command that repeats the run.
        wake_ups: The wake-up round that ``max_start`` chose for each node.
    """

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
    """What ``hunt`` found. It prints as the command's report, and is true if it is ``found``.

    If failures were seen but ``tolerate`` allows them, it is not found, and the fields describe the
    graph that seemed worst.

    Attributes:
        protocol: The protocol's name.
        found: Whether the hunt found a failure or, for ``maximize``, a graph.
        seed: A seed that fails on the graph.
        kind: How it fails: ``"invalid"``, ``"raised"``, ``"endless"`` or ``"quiet"``.
        problems: What is wrong in that run, in words.
        failure_rate: The share of runs with the kind of complaint that is first in ``problems``. It
            has an exact 95% interval, and comes from seeds that the search did not use.
        any_failure_rate: The rate of failures of all kinds, in the same runs.
        metric: The name of what was maximized, if anything was.
        value: The metric's mean on the graph. It too comes from new seeds.
        measured_runs: The runs on new seeds, of which ``value.count`` had the metric.
        tolerate: The failure rate that the hunt was told to allow.
        n_bound: The bound on the node count that nodes are told on this graph.
        degree_bound: The bound on the degree that they are told.
        shrunk_from: The numbers of nodes and edges before shrinking.
        shrink_seeds: The number of seeds on which each removal of a node or an edge was tried. It
            is 0 if none is allowed, and ``None`` if shrinking was cut short.
        why: What the offending nodes did and heard, as ``sleepradio trace --why`` says it.
        starts: The round in which each node of the failing run woke up, unless all did so in round
            0. It is ``None`` for a node that had not by the end.
        deaths: For each node that died in that run: the round, and ``"crash"``, ``"battery"`` or an
            ``"outage"`` that had not ended.
        outages: For each node that was down in that run and came back: the rounds in which it did
            each.
        timeline: When that run's output was valid, in words, if its nodes report.
        inputs: The input of each node that had one in that run.
        first_find: The failure from which shrinking started.
        other_failures: One for each other kind of complaint, up to ten, on the smallest graph that
            drew it.
        command: What repeats one run on the graph: ``sleepradio run``, or for objects ``sr.solve``.
        files: The files that were written in ``out``.
        write_errors: Why files for ``out`` are missing.
        caveats: What the metric's mean leaves out or understates.
        notes: What else a reader should know.
        interrupted: Whether Ctrl-C ended the hunt.
        effort: An ``Effort``, which says what was tried.

    Example:
        >>> import sleepradio as sr
        >>> async def stay_out(node, channel):
        ...     return False
        >>> found = sr.hunt(stay_out, check="mis", runs=50, jobs=0, progress=False)
        >>> bool(found), found.kind, found.nodes
        (True, 'invalid', 1)
    """

    protocol: str
    found: bool = False
    seed: int | None = None
    kind: str | None = None
    problems: tuple[str, ...] = ()
    failure_rate: Estimate | None = None
    any_failure_rate: Estimate | None = None
    metric: str | None = None
    value: Estimate | None = None
    measured_runs: int | None = None
    tolerate: float = 0.0
    n_bound: int | None = None
    degree_bound: int | None = None
    shrunk_from: tuple[int, int] | None = None
    shrink_seeds: int | None = None
    why: tuple[str, ...] = ()
    starts: Mapping[int, int | None] = attrs.field(factory=dict)
    deaths: Mapping[int, tuple[int, str]] = attrs.field(factory=dict)
    outages: Mapping[int, list[tuple[int, int]]] = attrs.field(factory=dict)
    timeline: str | None = None
    inputs: Mapping[int, Any] = attrs.field(factory=dict)
    first_find: FailedRun | None = None
    other_failures: tuple[FailedRun, ...] = ()
    command: str | None = None
    files: tuple[Path, ...] = ()
    write_errors: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    interrupted: bool = False
    effort: Effort
    _sketch: SmallGraph | None = None

    @property
    def graph(self) -> "NxGraph | None":
        """The graph that was found, as a ``networkx.Graph``, or ``None``."""
        return None if self._sketch is None else self._sketch.graph()

    @property
    def nodes(self) -> int | None:
        """The number of nodes. Their labels are 0 to ``nodes`` − 1."""
        return None if self._sketch is None else len(self._sketch)

    @property
    def edges(self) -> list[Edge] | None:
        """The graph's edges, as pairs of labels."""
        return None if self._sketch is None else self._sketch.edges()

    @property
    def wake_ups(self) -> list[int]:
        """The wake-up round that ``max_start`` chose for each node. It is empty if all are 0."""
        return [] if self._sketch is None else list(self._sketch.starts)

    def assert_no_failure(self) -> None:
        """Fail a test if the hunt found a failure.

        Raises:
            AssertionError: It did. The message is the whole report.
            TypeError: The hunt maximized a metric.
        """
        __tracebackhide__ = True
        if self.metric:
            raise TypeError("this hunt maximized a metric: assert something of its value instead")
        if self.found:
            raise AssertionError(str(self))

    def to_dict(self) -> dict[str, Any]:
        """Convert the outcome for JSON.

        Returns:
            The dict that ``--json`` prints.
        """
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
