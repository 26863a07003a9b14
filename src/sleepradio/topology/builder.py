"""What a reader has found so far, and the simple graph that comes of it."""

import functools
import itertools
import math
import operator
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any

from ..base.text import counted, quoted
from .assembly import Graph, assemble
from .errors import InputError
from .geometry import Point, pairs_within, pairs_within_metres
from .limits import enforce
from .options import TopologyOptions

_FARTHEST = 1e150  # the square of a coordinate must not overflow

Arc = tuple[int, int, dict[str, Any]]  # a sender, a listener, and what is known of their link


class GraphBuilder:
    """Nodes by the text of their ids, edges as listed, and notes on what was changed."""

    def __init__(self, options: TopologyOptions) -> None:
        self.options = options
        self.limits = options.limits
        self.index: dict[str, int] = {}
        self.attributes: dict[int, dict[str, Any]] = {}
        self.tails: list[int] = []
        self.heads: list[int] = []
        self.directed = False
        self.geographic = False
        self.notes: list[str] = []
        self.reading = ""  # how the file was read, in words
        self.facts: dict[str, Any] = {}  # for graph.graph
        self.links: Callable[[], Iterable[Arc]] | None = None  # if the file has more than edges
        self.link_notes: list[str] = []  # sentences on what the links approximate
        self._one_way = bytearray()
        self._repeats = 0

    def node(self, name: str, line: int | None = None) -> int:
        """Give the index of the node with this id, which is added if it is new."""
        at = self.index.get(name)
        if at is None:
            at = self.index[name] = len(self.index)
            if at >= self.limits.nodes:
                enforce(self.limits, "nodes", at + 1, line)
        return at

    def number_nodes(self, count: int, prefix: str = "") -> None:
        """Add the nodes 1..count that a header declares."""
        for number in range(1, count + 1):
            self.node(f"{prefix}{number}")

    def declare(self, name: str, line: int | None, pos: Point | None, label: str | None) -> None:
        """Add a node that the file describes. It may be described again, but only alike."""
        found: dict[str, Any] = {"pos": pos} if pos else {}
        if label:
            found["label"] = label
        known = self.attributes.setdefault(self.node(name, line), found)
        if known is found:
            return
        for key, plural in (("pos", "positions"), ("label", "labels")):
            if known.get(key) != found.get(key):
                raise InputError(
                    f"the id {quoted(name)} is repeated with two {plural}, {known.get(key)} and "
                    f"{found.get(key)}; give each node its own id",
                    line,
                )
        self._repeats += 1

    def edge(self, tail: int, head: int, line: int | None = None) -> None:
        self.tails.append(tail)
        self.heads.append(head)
        if len(self.tails) > self.limits.edges:
            enforce(self.limits, "edges", len(self.tails), line)

    def check_edges(self, count: int, line: int | None = None) -> None:
        enforce(self.limits, "edges", count, line)

    def check_size(self, nodes: int, edges: int, line: int | None = None) -> None:
        """Refuse the counts that a file declares, before anything of that size is built."""
        enforce(self.limits, "nodes", nodes, line)
        self.check_edges(edges, line)

    def add_arcs(self, arcs: list[tuple[int, int]]) -> None:
        """Add edges that are all listed from both ends, or all from one. A mix is directed."""
        present = {arc for arc in arcs if arc[0] != arc[1]}
        mutual = sum((head, tail) in present for tail, head in present)
        self.directed = 0 < mutual < len(present)
        for tail, head in arcs:
            if tail <= head or mutual < len(present):
                self.edge(tail, head)

    def required_radius(self) -> float:
        """Give the radius, without which a file of positions gives no graph."""
        if self.options.radius is None:
            raise InputError(
                "lists positions; give --radius to join the nodes within that distance"
                + (", in metres" if self.geographic else "")
            )
        self.options.allow_only("positions", "radius")
        return self.options.radius

    def orient(self, one_way: bool) -> None:
        """Say whether the last edge is directed, for each edge of a file that may mix both."""
        self._one_way.append(one_way)
        self.directed |= one_way

    def join_within(self, radius: float) -> None:
        """Join the nodes, which all have positions, that are at most ``radius`` apart."""
        self.facts["radius"] = radius
        points = [self.attributes[at]["pos"] for at in range(len(self.index))]
        search = pairs_within_metres if self.geographic else pairs_within
        indices = list(self.index.values())  # shared int objects take less memory
        for tail, head in search(points, radius, self.limits):
            self.edge(indices[tail], indices[head])

    def compare_count(self, noun: str, declared: int, found: int) -> None:
        if found != declared:
            self.notes.append(
                f"the header declares {counted(declared, noun)} but the file lists {found:,}"
                + (", so it may be cut short" if found < declared else "")
            )

    def labels(self) -> Sequence[Hashable]:
        """Tell what the graph calls each node."""
        return _integers(self.index) or list(self.index)

    def finish(self) -> Graph:
        labels = self.labels()
        linked = bool(self.links or self.directed)
        graph = assemble(labels, self._proper_edges(), linked=linked)
        if self.attributes:
            for at, attributes in enumerate(graph.nodes.values()):
                attributes.update(self.attributes.get(at, ()))
        if self.geographic:
            graph.graph["geographic"] = True
            if lost := sum(node.get("pos") == (0, 0) for node in self.attributes.values()):
                self.notes.append(
                    f"placed {counted(lost, 'node')} at latitude and longitude 0, which often "
                    "stands for an unknown position"
                )
        graph.graph.update(self.facts)
        graph.graph["reading"] = " ".join([f"{self.reading}.", *self.link_notes])
        if linked:
            from .linked_graph import attach_links

            arcs = self.links or functools.partial(_arcs, self.tails, self.heads, self._one_way)
            attach_links(graph, self._proper_edges, arcs, self.link_notes)
        self._note_changes(graph.number_of_edges())
        return graph

    def _proper_edges(self) -> Iterator[tuple[int, int]]:
        pairs = zip(self.tails, self.heads, strict=True)
        return itertools.compress(pairs, map(operator.ne, self.tails, self.heads))

    def _note_changes(self, kept: int) -> None:
        loops = sum(map(operator.eq, self.tails, self.heads))
        listed = len(self.tails) - loops
        size = len(self.index)
        ordered = kept if listed == kept else len({u * size + v for u, v in self._proper_edges()})
        if self.directed and kept:
            self.notes.append("made the directed edges undirected")
        changes = (
            ("merged the two directions of", ordered - kept, "edge"),
            ("dropped", listed - ordered, "duplicate edge"),
            ("dropped", loops, "self-loop"),
            ("dropped", self._repeats, "duplicate node"),
        )
        self.notes += [f"{verb} {counted(count, noun)}" for verb, count, noun in changes if count]


def _arcs(tails: list[int], heads: list[int], one_way: bytearray) -> Iterator[Arc]:
    for tail, head, directed in itertools.zip_longest(tails, heads, one_way, fillvalue=1):
        yield tail, head, {}
        if not directed:
            yield head, tail, {}


def _integers(names: dict[str, int]) -> Sequence[Hashable]:
    """Give the ids as ints, or nothing unless all are written as Python would write them."""
    try:
        numbers = list(map(int, names))
    except ValueError:
        return ()
    return numbers if all(map(str.__eq__, map(str, numbers), names)) else ()


def finite(text: object, name: str, line: int | None) -> float:
    try:
        value = float(str(text).replace("−", "-").replace("_", "?"))  # float takes "1_0"
    except ValueError:
        raise InputError(f"{name} is {quoted(text)}, expected a number", line) from None
    if not math.isfinite(value):
        raise InputError(f"{name} is {quoted(text)}, expected a finite number", line)
    return value


def coordinate(text: object, name: str, line: int | None) -> float:
    if isinstance(text, float) and abs(text) <= _FARTHEST:
        return text
    value = finite(text, name, line)
    if abs(value) > _FARTHEST:
        raise InputError(f"{name} is {quoted(text)}, too large for a coordinate", line)
    return value


def whole(text: str, name: str, line: int | None) -> int:
    if not (text.isdecimal() and len(text) < 100):  # int() raises on thousands of digits
        raise InputError(f"{name} is {quoted(text)}, expected a whole number", line)
    return int(text)
