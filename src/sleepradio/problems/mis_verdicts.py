"""The verdict of ``check_mis`` in every round, at the cost of the changes alone."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from ..base.types import NxGraph, is_single_hop
from ..emulator.result import Result
from .changes import changing_pairs, link_changes, node_changes
from .checks import equal

_ABSENT, _IN, _OUT, _UNDECIDED = range(4)


def mis_verdicts(graph: NxGraph, result: Result) -> Iterator[tuple[int, bool]]:
    """Whether the outputs are an MIS, for round 0 and each round in which something changed."""
    if is_single_hop(graph) and result.propagation == "graph":
        yield from _single_hop_verdicts(result)
        return
    nodes, links = node_changes(result), link_changes(result)
    flaws = _Flaws(graph, result)
    for round in sorted({0, *nodes, *links}):
        for sender, listener, up in links.get(round, ()):
            flaws.set_link(sender, listener, up)
        for label, alive, output in nodes.get(round, ()):
            flaws.set_state(label, _state(output) if alive else _ABSENT)
        yield round, not flaws.count


def _single_hop_verdicts(result: Result) -> Iterator[tuple[int, bool]]:
    """Where all are neighbours, an MIS is one member, unless nobody is there."""
    changes, states = node_changes(result), dict.fromkeys(result.nodes, _ABSENT)
    counts = Counter(states.values())
    for round in sorted({0, *changes}):
        for label, alive, output in changes.get(round, ()):
            counts[states[label]] -= 1
            states[label] = _state(output) if alive else _ABSENT
            counts[states[label]] += 1
        yield round, counts[_ABSENT] == len(states) or (counts[_IN], counts[_UNDECIDED]) == (1, 0)


def _state(output: object) -> int:
    return _IN if equal(output, True) else _OUT if equal(output, False) else _UNDECIDED


class _Flaws:
    """Counts the conflicts, and the nodes that are uncovered or undecided. At first all nodes are
    absent, and only the links that never change are up."""

    def __init__(self, graph: NxGraph, result: Result) -> None:
        self.count = 0
        self._graph = graph
        self._changing = changing_pairs(result)
        self._states = dict.fromkeys(graph, _ABSENT)
        self._members_heard: Counter[Hashable] = Counter()
        self._hearers: dict[Hashable, set[Hashable]] = defaultdict(set)
        for v in graph:
            for u in graph[v] if result.propagation == "graph" else result.decodable(v):
                if (u, v) not in self._changing:
                    self._hearers[u].add(v)

    def set_state(self, node: Hashable, state: int) -> None:
        states = self._states
        before = states[node]
        self.count -= self._is_flawed(node)
        states[node] = state
        self.count += self._is_flawed(node)
        if step := (state == _IN) - (before == _IN):
            self.count += step * sum(self._joins_member(node, v) for v in self._graph[node])
            for listener in self._hearers[node]:
                self._hear(listener, step)

    def set_link(self, sender: Hashable, listener: Hashable, up: bool) -> None:
        hearers = self._hearers[sender]
        is_member = self._states[sender] == _IN
        may_conflict = is_member and self._graph.has_edge(sender, listener)
        self.count -= may_conflict and self._joins_member(sender, listener)
        hearers.add(listener) if up else hearers.remove(listener)
        self.count += may_conflict and self._joins_member(sender, listener)
        if is_member:
            self._hear(listener, 1 if up else -1)

    def _hear(self, listener: Hashable, more_members: int) -> None:
        self.count -= self._is_flawed(listener)
        self._members_heard[listener] += more_members
        self.count += self._is_flawed(listener)

    def _is_flawed(self, node: Hashable) -> bool:
        state = self._states[node]
        return state == _UNDECIDED or (state == _OUT and not self._members_heard[node])

    def _joins_member(self, u: Hashable, v: Hashable) -> bool:
        """Whether this edge of the graph counts now, and ``v`` is a member."""
        if self._states[v] != _IN or u == v:
            return False
        changes = (u, v) in self._changing or (v, u) in self._changing
        return not changes or v in self._hearers[u] or u in self._hearers[v]
