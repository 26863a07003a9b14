"""Graphs to try, and ways to vary one, where the air follows the edges."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, pairwise, product
from random import Random

from ...topology import Limits
from ...topology.generators import families
from .small_graph import Edge, SmallGraph

ATLAS_NODES = 7


@cache
def atlas() -> dict[int, list[SmallGraph]]:
    """Every graph of 1 to 7 nodes, up to its labels, by its number of nodes."""
    import networkx as nx

    graphs: dict[int, list[SmallGraph]] = {}
    for graph in nx.graph_atlas_g()[1:]:
        graphs.setdefault(len(graph), []).append(SmallGraph.of(len(graph), graph.edges))
    return graphs


def between(rng: Random, low: int, high: int) -> int:
    """A whole number, as likely to be in one order of magnitude as in another."""
    high = max(low, high)
    return min(high, int(low * ((high + 1) / low) ** rng.random()))


def classics(n: int) -> Iterator[SmallGraph]:
    """The path, the star, the cycle, the wheel and the clique."""
    path, spokes = list(pairwise(range(n))), [(0, leaf) for leaf in range(n)]
    wheel = [*spokes, *path, (min(1, n - 1), n - 1)]
    for edges in (path, spokes, [*path, (0, n - 1)], wheel, combinations(range(n), 2)):
        yield SmallGraph.of(n, edges)


def drawn(rng: Random, n: int) -> SmallGraph:
    """One of the generators' families, or a hard shape."""
    return rng.choice(_SHAPES)(rng, n) if n > 2 else rng.choice(atlas()[n])


def _family(rng: Random, n: int) -> SmallGraph:
    context = families.Context(rng.random, Limits())
    degree = between(rng, 1, n - 1)
    makers: list[Callable[[], families.Shape]] = [
        lambda: families.gnp(context, n, p=rng.random()),
        lambda: families.gnp(context, n, degree=degree),
        lambda: families.udg(context, n, degree=degree),
        lambda: families.grid(context, n, columns=between(rng, 2, n // 2)),
        lambda: families.tree(context, n),
        lambda: families.tree(context, n, children=between(rng, 2, n // 2)),
        lambda: families.regular(context, n, degree=degree - n * degree % 2),
        lambda: families.barabasi_albert(context, n, m=between(rng, 1, n // 4)),
        lambda: families.lower_bound(context, n),
    ]
    return SmallGraph.of(n, rng.choice(makers)().edges)


def _hubs(rng: Random, n: int) -> SmallGraph:
    """A few nodes of high degree, over any other shape."""
    count, chance = between(rng, 1, n // 4), min(1, 0.2 + rng.random())
    pairs = product(range(n - count, n), range(n))
    return drawn(rng, n - count).edited([e for e in pairs if rng.random() < chance], grow=count)


def _cliques(rng: Random, n: int) -> SmallGraph:
    """Draw cliques of unequal sizes, either apart or in a chain."""
    edges: list[Edge] = []
    start, chained = 0, rng.random() < 0.5
    while start < n:
        stop = start + between(rng, 1, n - start)
        edges += combinations(range(start, stop), 2)
        edges += [(start - 1, start)] if chained and start else []
        start = stop
    return SmallGraph.of(n, edges)


def _bipartite(rng: Random, n: int) -> SmallGraph:
    left, chance = between(rng, 1, n // 2), min(1, 0.1 + 1.5 * rng.random())
    pairs = product(range(left), range(left, n))
    return SmallGraph.of(n, (e for e in pairs if rng.random() < chance))


def _layers(rng: Random, n: int) -> SmallGraph:
    """Layers of unequal width, each joined to all of the next: many hops, and many collisions."""
    widest, cuts = between(rng, 2, n // 2), [0]
    while cuts[-1] < n:
        cuts.append(min(n, cuts[-1] + between(rng, 1, widest)))
    layers = [range(*ends) for ends in pairwise(cuts)]
    return SmallGraph.of(n, (e for one, next in pairwise(layers) for e in product(one, next)))


def _union(rng: Random, n: int) -> SmallGraph:
    """Two shapes, apart or bridged. Nodes of the sparser are told the degree of the denser."""
    split = rng.randrange(1, n)
    one, other = (
        rng.choice([*classics(size)]) if rng.random() < 0.6 else drawn(rng, size)
        for size in (split, n - split)
    )
    bridge = [(split - 1, split)] if rng.random() < 0.5 else []
    shifted = [(u + split, v + split) for u, v in other.edges()]
    return one.edited(bridge + shifted, grow=n - split)


_SHAPES: list[Callable[[Random, int], SmallGraph]] = [
    *[_family] * 5,
    *(_hubs, _cliques, _bipartite, _layers, _union, _union),
]


def mutated(rng: Random, candidate: SmallGraph, most: int) -> SmallGraph:
    """Make one change, small or large. The result has at most ``most`` nodes."""
    n, edges = len(candidate), candidate.edges()
    some = rng.sample(range(n), between(rng, 1, n // 2))
    chosen = rng.sample(edges, min(len(edges), between(rng, 1, len(edges) // 2)))
    extra = between(rng, 1, max(n, len(edges)) // 2)
    new = range(n, n + min(most - n, between(rng, 1, n)))
    node = rng.randrange(n)

    def added() -> list[Edge]:
        return [(rng.randrange(n), rng.randrange(n)) for _ in range(extra)]

    def cut_off() -> SmallGraph:
        return candidate.edited(drop=product(some, range(n)))

    def twins(nodes: range | list[int]) -> list[Edge]:
        return list(product(nodes, candidate.neighbours(node)))

    def subdivided() -> SmallGraph:
        split = list(zip(new, chosen, strict=False))
        halves = [(middle, end) for middle, edge in split for end in edge]
        return candidate.edited(halves, [edge for _, edge in split], grow=len(split))

    def swapped() -> SmallGraph:
        order = list(range(n))
        order[node], order[some[0]] = some[0], node
        return candidate.induced(order)

    def redrawn() -> SmallGraph:
        """Keep the density and drop the structure, as the degrees alone may matter."""
        context, size = families.Context(rng.random, Limits()), rng.choice([n, most])
        degree = min(size - 1, round(2 * len(edges) / n * rng.uniform(0.7, 1.4)))
        if rng.random() < 0.5:
            return SmallGraph.of(size, families.gnp(context, size, degree=degree).edges)
        degree -= size * degree % 2  # the degrees of a graph have an even sum
        return SmallGraph.of(size, families.regular(context, size, degree).edges)

    changes = [
        *[redrawn] * 3,
        lambda: candidate.edited(add=added()),
        lambda: candidate.edited(drop=chosen),
        lambda: candidate.edited(drop=chosen).edited(add=added()),
        lambda: candidate.edited(add=combinations(some, 2)),
        lambda: candidate.edited(drop=combinations(some, 2)),
        lambda: candidate.edited(add=[(node, v) for v in rng.sample(range(n), rng.randint(1, n))]),
        lambda: cut_off().edited(add=[(v, rng.randrange(n)) for v in some]),
        lambda: cut_off().edited(add=twins(some)),
        lambda: candidate.induced([v for v in range(n) if v not in some] or [node]),
        swapped,
    ]
    if new:
        changes += [
            lambda: candidate.edited(add=product(new, [node]), grow=len(new)),
            lambda: candidate.edited(add=pairwise([node, *new]), grow=len(new)),
            lambda: candidate.edited(add=twins(new), grow=len(new)),
            subdivided,
        ]
    return rng.choice(changes)()
