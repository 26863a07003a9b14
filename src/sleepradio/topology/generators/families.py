"""Families of graphs on the nodes 0..n-1, each built in time linear in its size.

The random ones draw only ``Random.random()``, the one stream that Python promises to keep.
networkx's generators make no such promise, and some of them are quadratic.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

import attrs

from ..builder import Arc
from ..errors import InputError
from ..geometry import Point, pairs_within
from ..limits import Limits, enforce

Edge = tuple[int, int]
_Item = TypeVar("_Item")


@attrs.frozen
class Context:
    """What every generator gets besides its own parameters."""

    random: Callable[[], float]
    limits: Limits

    def below(self, bound: int) -> int:
        return int(self.random() * bound)

    def take(self, items: list[_Item]) -> _Item:
        """Remove a random item, in constant time."""
        at = self.below(len(items))
        items[at], items[-1] = items[-1], items[at]
        return items.pop()

    def reserve(self, edges: float) -> None:
        """Refuse a graph that is expected to have too many edges, before it is built."""
        enforce(self.limits, "edges", int(edges))


@attrs.frozen
class Shape:
    """What a generator returns. Only one with ``links`` has its ``edges`` read twice."""

    edges: Iterable[Edge]
    positions: Sequence[Point] = ()
    facts: Mapping[str, object] = attrs.field(factory=dict)
    links: Callable[[], Iterable[Arc]] | None = None
    single_hop: bool = False
    """Whether all pairs are joined, with no ``edges`` stored."""


def udg(
    context: Context, n: int, degree: float | None = None, radius: float | None = None
) -> Shape:
    """Uniform points in the unit square, joined when they are within a radius."""
    if radius is None:
        radius = radius_for(n, degree)
    elif degree is not None:
        raise InputError("give degree or radius, not both")
    context.reserve(math.comb(n, 2) * chance_within(radius))
    points = [(context.random(), context.random()) for _ in range(n)]
    return Shape(pairs_within(points, radius), points, {"radius": radius})


def _edge_chance(n: int, degree: float | None) -> float:
    return min(1.0, (10 if degree is None else degree) / max(1, n - 1))


def chance_within(radius: float) -> float:
    """Give the chance that two uniform points of the unit square are at most ``radius`` apart."""
    if radius >= math.sqrt(2):
        return 1.0
    square = radius * radius
    if radius <= 1:
        return square * (math.pi - 8 * radius / 3 + square / 2)
    side = math.sqrt(square - 1)
    arc = math.pi - 4 * math.atan(side)
    return 1 / 3 + square * (arc - 2 - square / 2) + 4 / 3 * (2 * square + 1) * side


def radius_for(n: int, degree: float | None) -> float:
    """Give the radius that gives ``n`` uniform points this mean degree, by default 10."""
    chance = _edge_chance(n, degree)
    low, high = 0.0, math.sqrt(2)
    if chance == 1:
        return high
    for _ in range(60):  # halvings, which leave less than 1e-17 of doubt
        middle = (low + high) / 2
        low, high = (middle, high) if chance_within(middle) < chance else (low, middle)
    return low


def gnp(context: Context, n: int, p: float | None = None, degree: float | None = None) -> Shape:
    """Each pair is an edge with probability ``p``."""
    if p is None:
        p = _edge_chance(n, degree)
    elif degree is not None:
        raise InputError("give p or degree, not both")
    if p > 1:
        raise InputError(f"p is {p:g}, expected a probability from 0 to 1")
    context.reserve(math.comb(n, 2) * p)
    if p == 1:
        return Shape(itertools.combinations(range(n), 2))
    return Shape(_sampled_pairs(context, n, p) if p else ())


def _sampled_pairs(context: Context, n: int, p: float) -> Iterator[Edge]:
    """Skip from edge to edge by geometric gaps, in place of a coin for every pair."""
    log_miss = math.log1p(-p)
    u, v = -1, 1
    while True:
        u += 1 + int(min(math.log1p(-context.random()) / log_miss, n * n))
        while u >= v and v < n:
            u, v = u - v, v + 1
        if v >= n:
            return
        yield u, v


def path(context: Context, n: int) -> Shape:
    return grid(context, n, columns=max(1, n))


def cycle(context: Context, n: int) -> Shape:
    count = n if n > 2 else n - 1
    context.reserve(count)
    return Shape(((u, (u + 1) % n) for u in range(count)), _circle(n))


def star(context: Context, n: int) -> Shape:
    context.reserve(n - 1)
    return Shape(((0, leaf) for leaf in range(1, n)), [(0.0, 0.0), *_circle(n - 1)][:n])


def clique(context: Context, n: int) -> Shape:
    context.reserve(math.comb(n, 2))
    return Shape(itertools.combinations(range(n), 2), _circle(n))


def single_hop(context: Context, n: int) -> Shape:
    return Shape((), _circle(n), single_hop=True)


def _circle(n: int) -> list[Point]:
    return [(math.cos(math.tau * k / n), math.sin(math.tau * k / n)) for k in range(n)]


def grid(context: Context, n: int, rows: int | None = None, columns: int | None = None) -> Shape:
    """A square lattice filled row by row. The last row may be short."""
    if rows == 0 or columns == 0:
        raise InputError("rows and columns must be at least 1")
    width = columns or max(1, math.ceil(n / rows if rows else math.sqrt(n)))
    height = math.ceil(n / width)
    if rows is not None and height != rows:
        raise InputError(f"{n} nodes in {width} columns make {height} rows, not {rows}")
    context.reserve(n - height + max(0, n - width))
    across = ((u - 1, u) for u in range(n) if u % width)
    down = ((u - width, u) for u in range(width, n))
    return Shape(itertools.chain(across, down), _lattice(n, width))


def _lattice(n: int, width: int) -> list[Point]:
    return [(float(u % width), float(u // width)) for u in range(n)]


def tree(context: Context, n: int, children: int | None = None) -> Shape:
    """A uniformly random labelled tree, or the balanced one with ``children`` a node."""
    context.reserve(n - 1)
    if children is None:
        return Shape(_from_pruefer([context.below(n) for _ in range(n - 2)]) if n > 1 else ())
    if children == 0:
        raise InputError("children must be at least 1")
    return Shape(((u - 1) // children, u) for u in range(1, n))


def _from_pruefer(code: list[int]) -> Iterator[Edge]:
    uses = [0] * (len(code) + 2)
    for parent in code:
        uses[parent] += 1
    leaf = scanned = uses.index(0)
    for parent in code:
        yield leaf, parent
        uses[parent] -= 1
        if uses[parent] == 0 and parent < scanned:
            leaf = parent
        else:
            leaf = scanned = uses.index(0, scanned + 1)
    yield leaf, len(code) + 1


def regular(context: Context, n: int, degree: int | None = None) -> Shape:
    """A random graph in which all nodes have the same degree."""
    most = max(0, n - 1)
    degree = min(4, most) if degree is None else degree
    if degree > most or n * degree % 2:
        raise InputError(
            f"no graph has {n} nodes of degree {degree}: "
            "degree must be below n, and n × degree must be even"
        )
    context.reserve(n * degree // 2)
    # Pairing jams on a dense graph, so that is drawn as the complement of a sparse one.
    sparse = min(degree, most - degree)
    edges = _paired_ends(context, n, sparse)
    if sparse == degree:
        return Shape(edges)
    absent = set(edges)
    return Shape(pair for pair in itertools.combinations(range(n), 2) if pair not in absent)


def _paired_ends(context: Context, n: int, degree: int) -> list[Edge]:
    """Pair the ends of edges at random, drawing again after a loop or a repeat."""
    ends = list(range(n)) * degree
    edges: list[Edge] = []
    present: set[Edge] = set()
    misses = 0
    while ends:
        u, v = context.take(ends), context.take(ends)
        edge = (u, v) if u < v else (v, u)
        if u != v and edge not in present:
            edges.append(edge)
            present.add(edge)
            misses = 0
            continue
        ends += edge
        misses += 1
        if misses > 20 and edges:  # the last ends may fit nowhere, so free two more
            edge = context.take(edges)
            present.remove(edge)
            ends += edge
            misses = 0
    return edges


def barabasi_albert(context: Context, n: int, m: int = 2) -> Shape:
    """From a star on m + 1 nodes, each new node joins ``m`` others, chosen by their degree."""
    if m == 0:
        raise InputError("m must be at least 1")
    m = min(m, max(0, n - 1))
    context.reserve(m * (n - m))
    ends = [end for leaf in range(1, m + 1) for end in (0, leaf)]
    for new in range(m + 1, n):
        chosen: dict[int, None] = {}
        while len(chosen) < m:
            chosen[ends[context.below(len(ends))]] = None
        for old in chosen:
            ends += (old, new)
    return Shape(zip(ends[::2], ends[1::2], strict=True))


def bipartite(context: Context, n: int, left: int | None = None, right: int | None = None) -> Shape:
    """Every node of one side is joined to every node of the other."""
    if left is None:
        left = n // 2 if right is None else n - right
    if not 0 <= left <= n or right not in (None, n - left):
        raise InputError(f"left and right must add up to n, which is {n}")
    context.reserve(left * (n - left))
    sides = enumerate((left, n - left))
    positions = [(float(x), (k + 0.5) / size) for x, size in sides for k in range(size)]
    return Shape(itertools.product(range(left), range(left, n)), positions)


def lower_bound(context: Context, n: int) -> Shape:
    """The graph of the energy lower bound: n/4 disjoint edges, and the other nodes isolated."""
    context.reserve(n // 4)
    even_width = 2 * max(1, math.ceil(math.sqrt(n) / 2))
    return Shape(((2 * k, 2 * k + 1) for k in range(n // 4)), _lattice(n, even_width))


def listed_edges(context: Context, n: int, edges: Sequence[Edge] = ()) -> Shape:
    """A small graph whose edges are listed in the spec."""
    context.reserve(len(edges))
    for u, v in edges:
        if u == v or max(u, v) >= n:
            raise InputError(
                f"the edge {u}-{v} must join two different nodes below n, which is {n}"
            )
    return Shape(edges)


def listed_points(
    context: Context, n: int, at: Sequence[Point] = (), radius: float | None = None
) -> Shape:
    """A few points that are listed in the spec, and joined when they are within a radius."""
    if radius is None or len(at) != n:
        raise InputError("needs a radius and n points, as in points:at=0/0+0.5/-1,radius=2")
    edges = list(pairs_within(at, radius, context.limits))
    context.reserve(len(edges))
    return Shape(edges, at, {"radius": radius})
