"""A graph as a hunt keeps it: small, hashable, and on the nodes 0 to n − 1."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TypeAlias

import attrs

from ...base.public import filling_defaults
from ...emulator.faults import LateStart
from ...topology.assembly import Graph, assemble
from ...topology.geometry import Point, pairs_within

Edge: TypeAlias = tuple[int, int]

RADIUS = 1
_DECIMALS = 3  # so that a position is short to print, and reads back the same


@filling_defaults
@attrs.frozen(cache_hash=True)
class SmallGraph:
    """Bit v of ``rows[u]`` is an edge. With ``points``, the edges are the pairs within RADIUS."""

    rows: tuple[int, ...]
    points: tuple[Point, ...] = ()
    starts: tuple[int, ...] = ()
    """Each node's wake-up round, of which the first is 0. It is empty if all are 0."""

    @classmethod
    def of(cls, nodes: int, edges: Iterable[Edge]) -> "SmallGraph":
        """Loops and repeats among the edges are dropped."""
        rows = [0] * nodes
        for u, v in edges:
            if u != v:
                rows[u] |= 1 << v
                rows[v] |= 1 << u
        return cls(tuple(rows))

    @classmethod
    def placed(cls, points: Iterable[Point]) -> "SmallGraph":
        spots = tuple(tuple(round(x, _DECIMALS) + 0.0 for x in point) for point in points)
        return cls(cls.of(len(spots), pairs_within(spots, RADIUS)).rows, spots)

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def size(self) -> tuple[int, int]:
        """Nodes and edges."""
        return len(self.rows), sum(row.bit_count() for row in self.rows) // 2

    @property
    def rank(self) -> tuple[int, int, int]:
        """The order in which one graph is smaller than another."""
        return *self.size, sum(self.starts)

    def starting(self, rounds: Iterable[int]) -> "SmallGraph":
        """Give a copy with these wake-up rounds, shifted so that the first is 0.

        >>> SmallGraph.of(3, []).starting([5, 7, 5]).starts
        (0, 2, 0)
        """
        starts = list(rounds)
        first = min(starts, default=0)
        shifted = tuple(round - first for round in starts)
        return SmallGraph(self.rows, self.points, shifted if any(shifted) else ())

    @property
    def faults(self) -> tuple[LateStart, ...]:
        """What makes a run follow ``starts``."""
        late = {node: round for node, round in enumerate(self.starts) if round}
        return (LateStart(late),) if late else ()

    @property
    def max_degree(self) -> int:
        return max((row.bit_count() for row in self.rows), default=0)

    def neighbours(self, node: int) -> list[int]:
        return list(_bits(self.rows[node]))

    def edges(self) -> list[Edge]:
        return [(u, v) for u, row in enumerate(self.rows) for v in _bits(row >> u << u)]

    def components(self) -> list[list[int]]:
        found, left = [], (1 << len(self)) - 1
        while left:
            part = frontier = left & -left
            while frontier:
                reached = 0
                for node in _bits(frontier):
                    reached |= self.rows[node]
                frontier = reached & ~part
                part |= reached
            found.append(list(_bits(part)))
            left &= ~part
        return found

    def induced(self, nodes: Sequence[int]) -> "SmallGraph":
        """The subgraph whose node i is ``nodes[i]``."""
        starts = [self.starts[node] for node in nodes] if self.starts else ()
        if self.points:
            return SmallGraph.placed(self.points[node] for node in nodes).starting(starts)
        new = {node: label for label, node in enumerate(nodes)}
        kept = ((new[u], new[v]) for u, v in self.edges() if u in new and v in new)
        return SmallGraph.of(len(nodes), kept).starting(starts)

    def edited(
        self, add: Iterable[Edge] = (), drop: Iterable[Edge] = (), grow: int = 0
    ) -> "SmallGraph":
        """Give a copy with other edges, ``grow`` more nodes, and no positions."""
        added, dropped = (SmallGraph.of(len(self) + grow, edges).rows for edges in (add, drop))
        rows = zip(self.rows + (0,) * grow, added, dropped, strict=True)
        starts = self.starts and self.starts + (0,) * grow
        return SmallGraph(tuple((row | more) & ~less for row, more, less in rows), (), starts)

    def graph(self) -> Graph:
        """What ``load_topology(self.spec)`` gives, in the same order."""
        graph = assemble(range(len(self)), self.edges())
        if self.points:
            graph.graph["radius"] = float(RADIUS)
            for node, point in enumerate(self.points):
                graph.nodes[node]["pos"] = point
        return graph

    @property
    def spec(self) -> str:
        """
        >>> SmallGraph.of(4, [(1, 2), (0, 1)]).spec
        'graph:n=4,edges=0-1+1-2'
        """
        if self.points:
            return f"points:at={'+'.join(f'{x}/{y}' for x, y in self.points)},radius={RADIUS}"
        edges = "+".join(f"{u}-{v}" for u, v in self.edges())
        return f"graph:n={len(self)}" + (f",edges={edges}" if edges else "")

    def __str__(self) -> str:
        """All that an error must say to let the user repeat a run."""
        return " and ".join([self.spec, *(f"the fault {fault}" for fault in self.faults)])


def _bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
