"""The graphs that a hunt may use."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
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
from . import by_edges, by_position
from .small_graph import SmallGraph

MOST_NODES = 1_000

_CLASSES: dict[str, Callable[[SmallGraph], bool]] = {
    "connected": lambda sketch: len(sketch.components()) == 1,
    "clique": lambda sketch: 2 * sketch.size[1] == len(sketch) * (len(sketch) - 1),
    "tree": lambda sketch: len(sketch.components()) == 1 == len(sketch) - sketch.size[1],
    "bipartite": lambda sketch: _is_bipartite(sketch),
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
    test: Callable[[SmallGraph], bool] = lambda sketch: True
    placed: bool = False
    """Whether nodes have positions, which decide the edges."""

    def admits(self, sketch: SmallGraph) -> bool:
        return (
            self.least <= len(sketch) <= self.most
            and (self.degree is None or sketch.max_degree <= self.degree)
            and self.test(sketch)
        )

    def smallest(self, rng: Random, n: int) -> list[SmallGraph]:
        """All graphs of n nodes, each under random labels. Positions cannot be listed."""
        listed = [] if self.placed else by_edges.atlas().get(n, [])
        return list(filter(self.admits, (self.shuffled(rng, sketch) for sketch in listed)))

    def classics(self, n: int) -> Iterator[SmallGraph]:
        return filter(self.admits, (by_position if self.placed else by_edges).classics(n))

    def drawn(self, rng: Random, n: int) -> SmallGraph | None:
        """A random one, or ``None`` if this draw fell outside the space."""
        if rng.random() < 0.1 or self.only == "clique":
            sketch = rng.choice([*self.classics(n), None])
        else:
            sketch = self._fitted(rng, (by_position if self.placed else by_edges).drawn(rng, n))
        if sketch and rng.random() < 0.5:  # identifiers in the shape's own order are a case too
            sketch = self.shuffled(rng, sketch)
        return sketch if sketch and self.admits(sketch) else None

    def mutated(self, rng: Random, sketch: SmallGraph) -> SmallGraph | None:
        changed = (by_position if self.placed else by_edges).mutated(rng, sketch, self.most)
        changed = self._fitted(rng, changed)
        return changed if changed != sketch and self.admits(changed) else None

    def shuffled(self, rng: Random, sketch: SmallGraph) -> SmallGraph:
        """Under random labels. Isolated nodes fill up to ``least``, mostly unnamed ones."""
        n = max(len(sketch), self.least)
        labels = rng.sample(range(n), n)
        if n > len(sketch):
            sketch = sketch.edited(grow=n - len(sketch))
            labels.sort(key=lambda label: label not in self.named or rng.random() < 0.2)
        return sketch.induced(sorted(range(n), key=labels.__getitem__))

    def without(self, sketch: SmallGraph, nodes: Collection[int]) -> SmallGraph | None:
        """The other labels close up in their order, around the named ones."""
        n = len(sketch) - len(nodes)
        if n < self.least or not self.named.isdisjoint(nodes):
            return None
        free = (v for v in range(len(sketch)) if v not in nodes and v not in self.named)
        return sketch.induced([v if v in self.named else next(free) for v in range(n)])

    def _fitted(self, rng: Random, sketch: SmallGraph) -> SmallGraph:
        """Brought nearer to the space, where few random graphs would lie in it."""
        if self.placed:
            return sketch
        if self.only in ("tree", "bipartite") and not self.test(sketch):
            sketch = _thinned(rng, sketch, self.only == "tree")
        if self.degree is not None and sketch.max_degree > self.degree:
            sketch = _capped(rng, sketch, self.degree)
        if self.only in ("connected", "tree") and len(parts := sketch.components()) > 1:
            ends = [(rng.choice(part), rng.choice(part)) for part in parts]
            sketch = sketch.edited((ends[k - 1][1], ends[k][0]) for k in range(1, len(ends)))
        return sketch


def space_of(
    problem: Problem,
    changes: Mapping[Any, object],
    options: RunOptions,
    min_nodes: int,
    max_nodes: int,
    only: object,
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
        if not (text.isdecimal() and len(text) < 9 and text == str(int(text))):
            raise OptionError(
                f"{who} names node {safe_repr(label)}, but a hunt's nodes are 0, 1, 2..."
            )
        if int(text) >= most:
            raise OptionError(f"{who} names node {text}, but {limit}, from 0 on")
        named.add(int(text))
    least = max(least, max(named, default=0) + 1)
    space = Space(least, most, options.max_degree, frozenset(named), placed=_is_placed(options))
    return space if only is None else attrs.evolve(space, **_restriction(only))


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

    def test(sketch: SmallGraph) -> bool:
        try:
            return bool(function(sketch.graph()))
        except Exception as error:
            raise OptionError(f"{name} raised on {sketch.spec}: {error_text(error)}") from error

    return {"only": name, "test": test}


def _is_bipartite(sketch: SmallGraph) -> bool:
    import networkx as nx

    return bool(nx.is_bipartite(sketch.graph()))


def _thinned(rng: Random, sketch: SmallGraph, to_forest: bool) -> SmallGraph:
    """A random spanning forest, or all the edges between the two sides of one."""
    import networkx as nx

    edges = sketch.edges()
    parts: Any = nx.utils.UnionFind()
    kept = []
    for u, v in rng.sample(edges, len(edges)):
        if parts[u] != parts[v]:
            parts.union(u, v)
            kept.append((u, v))
    forest = SmallGraph.of(len(sketch), kept)
    if to_forest:
        return forest
    side = nx.bipartite.color(forest.graph())
    return SmallGraph.of(len(sketch), ((u, v) for u, v in edges if side[u] != side[v]))


def _capped(rng: Random, sketch: SmallGraph, degree: int) -> SmallGraph:
    edges, room, kept = sketch.edges(), [degree] * len(sketch), []
    for u, v in rng.sample(edges, len(edges)):
        if room[u] and room[v]:
            room[u] -= 1
            room[v] -= 1
            kept.append((u, v))
    return SmallGraph.of(len(sketch), kept)
