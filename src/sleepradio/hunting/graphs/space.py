"""The graphs that a hunt may use."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from itertools import cycle, islice
from random import Random
from typing import Any

import attrs

from ...base.errors import OptionError
from ...base.options import whole
from ...base.text import error_text, safe_repr
from ...base.values import protocol_name
from ...emulator.options import RunOptions
from ...problems.input_table import CsvInputs
from ...problems.inputs import Source
from ...problems.loading import find, names_a_file
from ...problems.problem import Problem
from . import by_edges, by_position, starts
from .small_graph import SmallGraph

MOST_NODES = 1_000
_LATEST_START = 10**15  # starts are drawn with floats

_CLASSES: dict[str, Callable[[SmallGraph], bool]] = {
    "connected": lambda graph: len(graph.components()) == 1,
    "clique": lambda graph: 2 * graph.size[1] == len(graph) * (len(graph) - 1),
    "tree": lambda graph: len(graph.components()) == 1 == len(graph) - graph.size[1],
    "bipartite": lambda graph: _is_bipartite(graph),
}


@attrs.frozen
class Space:
    least: int
    most: int
    degree: int | None = None
    named: frozenset[int] = frozenset()
    """The nodes that a fault or an input names. Every graph has them, under these labels."""
    only: str | None = None
    """The name of ``test``."""
    test: Callable[[SmallGraph], bool] = lambda graph: True
    placed: bool = False
    """Whether nodes have positions, which decide the edges."""
    max_start: int = 0
    """The latest wake-up round. With 0, all nodes start together."""

    def admits(self, graph: SmallGraph) -> bool:
        return (
            self.least <= len(graph) <= self.most
            and (self.degree is None or graph.max_degree <= self.degree)
            and self.test(graph)
        )

    def smallest(self, rng: Random, n: int) -> list[SmallGraph]:
        """All graphs of n nodes, each under random labels. Positions cannot be listed."""
        listed = [] if self.placed else by_edges.atlas().get(n, [])
        graphs = list(filter(self.admits, (self.shuffled(rng, graph) for graph in listed)))
        return [self.with_starts(rng, graph) for graph in graphs]

    def classics(self, n: int) -> Iterator[SmallGraph]:
        return filter(self.admits, (by_position if self.placed else by_edges).classics(n))

    def drawn(self, rng: Random, n: int) -> SmallGraph | None:
        """Draw a random graph, or give ``None`` if this draw fell outside the space."""
        if rng.random() < 0.1 or self.only == "clique":
            graph = rng.choice([*self.classics(n), None])
        else:
            graph = self._fitted(rng, (by_position if self.placed else by_edges).drawn(rng, n))
        if graph and rng.random() < 0.5:  # identifiers in the shape's own order are a case too
            graph = self.shuffled(rng, graph)
        return self.with_starts(rng, graph) if graph and self.admits(graph) else None

    def mutated(self, rng: Random, graph: SmallGraph) -> SmallGraph | None:
        old = graph.starts or (0,) * len(graph)
        if self.max_start and rng.random() < 0.5:
            changed = graph.starting(starts.mutated(rng, old, self.max_start))
        else:
            changed = (by_position if self.placed else by_edges).mutated(rng, graph, self.most)
            changed = self._fitted(rng, changed)
            if graph.starts and not changed.starts:  # it was built anew
                changed = changed.starting(islice(cycle(old), len(changed)))
        return changed if changed != graph and self.admits(changed) else None

    def with_starts(self, rng: Random, graph: SmallGraph) -> SmallGraph:
        """Give the graph random wake-up rounds, if the hunt searches those."""
        if not self.max_start:
            return graph
        return graph.starting(starts.drawn(rng, len(graph), self.max_start))

    def shuffled(self, rng: Random, graph: SmallGraph) -> SmallGraph:
        """Relabel at random. Isolated nodes, mostly unnamed ones, fill up to ``least``."""
        n = max(len(graph), self.least)
        labels = rng.sample(range(n), n)
        if n > len(graph):
            graph = graph.edited(grow=n - len(graph))
            labels.sort(key=lambda label: label not in self.named or rng.random() < 0.2)
        return graph.induced(sorted(range(n), key=labels.__getitem__))

    def without(self, graph: SmallGraph, nodes: Collection[int]) -> SmallGraph | None:
        """Remove the nodes. The other labels close up in their order, around the named ones."""
        n = len(graph) - len(nodes)
        if n < self.least or not self.named.isdisjoint(nodes):
            return None
        free = (v for v in range(len(graph)) if v not in nodes and v not in self.named)
        return graph.induced([v if v in self.named else next(free) for v in range(n)])

    def _fitted(self, rng: Random, graph: SmallGraph) -> SmallGraph:
        """Bring the graph nearer to the space, in which few random graphs would lie."""
        if self.placed:
            return graph
        if self.only in ("tree", "bipartite") and not self.test(graph):
            graph = _thinned(rng, graph, self.only == "tree")
        if self.degree is not None and graph.max_degree > self.degree:
            graph = _capped(rng, graph, self.degree)
        if self.only in ("connected", "tree") and len(parts := graph.components()) > 1:
            ends = [(rng.choice(part), rng.choice(part)) for part in parts]
            graph = graph.edited((ends[k - 1][1], ends[k][0]) for k in range(1, len(ends)))
        return graph


def space_of(
    problem: Problem,
    changes: Mapping[Any, object],
    options: RunOptions,
    min_nodes: int,
    max_nodes: int,
    only: object,
    max_start: int = 0,
) -> Space:
    """Nodes are never told a bound that the graph breaks, nor is a node named that it lacks."""
    least, most = whole("min_nodes", min_nodes, 1), whole("max_nodes", max_nodes, 1)
    if most > MOST_NODES:
        raise OptionError(f"max_nodes can be {MOST_NODES:,} at most: sweep larger graphs instead")
    most = min(most, options.n) if isinstance(options.n, int) else most
    limit = f"the graphs have at most {most} nodes (max_nodes, or the bound on n)"
    if least > most:
        raise OptionError(f"min_nodes is {least}, but {limit}")
    named = set()
    for who, label in _named(problem, changes, options):
        text = str(label)
        plain_number = text.isdecimal() and len(text) < 9 and text == str(int(text))
        if not plain_number:
            raise OptionError(
                f"{who} names node {safe_repr(label)}, but a hunt's nodes are 0, 1, 2..."
            )
        if int(text) >= most:
            raise OptionError(f"{who} names node {text}, but {limit}, from 0 on")
        named.add(int(text))
    least = max(least, max(named, default=0) + 1)
    space = Space(
        least,
        most,
        options.max_degree,
        frozenset(named),
        placed=_is_placed(options),
        max_start=_max_start(max_start, options),
    )
    return space if only is None else attrs.evolve(space, **_restriction(only))


def _max_start(given: object, options: RunOptions) -> int:
    latest = whole("max_start", given, 0)
    if latest > _LATEST_START:
        raise OptionError(f"max_start can be {_LATEST_START:,} at most")
    if latest and options.max_rounds is not None and latest >= options.max_rounds:
        raise OptionError(
            f"max_start is {latest:,}, but runs stop after {options.max_rounds:,} rounds, before "
            "such a node starts: raise max_rounds"
        )
    return latest


def _named(
    problem: Problem, changes: Mapping[Any, object], options: RunOptions
) -> Iterator[tuple[str, Hashable]]:
    for fault in options.faults:
        labels = getattr(fault, "nodes", None) or dict(getattr(fault, "at", None) or ())
        yield from ((f"the fault {fault}", label) for label in labels)
    yield from (("an input", label) for label in changes)
    inputs = problem.inputs
    if isinstance(inputs, Source) and inputs.node is not None and not changes:
        yield "an input", inputs.node
    if isinstance(inputs, CsvInputs):
        labels = inputs(SmallGraph.of(MOST_NODES, ()).graph(), Random(0))
        yield from ((str(inputs.path), label) for label in labels)


def _is_placed(options: RunOptions) -> bool:
    propagation = options.propagation
    if propagation.kind not in ("graph", "disk", "sinr"):
        raise OptionError(
            f"propagation {propagation.kind} needs the links of one network, but a hunt makes its "
            "own graphs: use disk or sinr, for which it places the nodes, or the fault loss:p=P"
        )
    if getattr(propagation, "radius", None) is not None:
        raise OptionError(f"leave the radius out of {propagation}: in a hunt's positions it is 1")
    return propagation.kind != "graph"


def _restriction(only: object) -> dict[str, Any]:
    if isinstance(only, str) and only in _CLASSES:
        return {"only": only, "test": _CLASSES[only]}
    function = find(only, "test") if isinstance(only, str) and names_a_file(only) else only
    if not callable(function):
        raise OptionError(
            f"only takes {', '.join(_CLASSES)}, a function of the graph, or file.py:name for one, "
            f"not {safe_repr(only)}"
        )
    name = f"{protocol_name(function)}(graph)"

    def test(graph: SmallGraph) -> bool:
        try:
            return bool(function(graph.graph()))
        except Exception as error:
            raise OptionError(f"{name} raised on {graph.spec}: {error_text(error)}") from error

    return {"only": name, "test": test}


def _is_bipartite(graph: SmallGraph) -> bool:
    import networkx as nx

    return bool(nx.is_bipartite(graph.graph()))


def _thinned(rng: Random, graph: SmallGraph, to_forest: bool) -> SmallGraph:
    """A random spanning forest, or all the edges between the two sides of one."""
    import networkx as nx

    edges = graph.edges()
    parts: Any = nx.utils.UnionFind()
    kept = []
    for u, v in rng.sample(edges, len(edges)):
        if parts[u] != parts[v]:
            parts.union(u, v)
            kept.append((u, v))
    forest = SmallGraph.of(len(graph), kept)
    if to_forest:
        return forest
    side = nx.bipartite.color(forest.graph())
    return SmallGraph.of(len(graph), ((u, v) for u, v in edges if side[u] != side[v]))


def _capped(rng: Random, graph: SmallGraph, degree: int) -> SmallGraph:
    edges, room, kept = graph.edges(), [degree] * len(graph), []
    for u, v in rng.sample(edges, len(edges)):
        if room[u] and room[v]:
            room[u] -= 1
            room[v] -= 1
            kept.append((u, v))
    return SmallGraph.of(len(graph), kept)
