"""A graph in the form that the medium needs: nodes are indices, and labels have a stable text."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

from ..base.errors import OptionError
from ..base.types import NxGraph, is_single_hop, refuse_large_single_hop

# Intersecting two sets walks the smaller, so a hub's round costs no more than its senders.
# Below this degree a tuple is as fast, in a fraction of the memory.
HUB_DEGREE = 32

_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+(?=>)")


class Network:
    """The nodes of a graph, in its order. Self-loops and parallel edges make no difference."""

    def __init__(self, graph: NxGraph) -> None:
        if not hasattr(graph, "adjacency"):
            raise OptionError(
                f"the graph must be a networkx.Graph, not {type(graph).__name__}; "
                "load_topology makes one from a file or a generator"
            )
        if graph.is_directed():
            raise OptionError(
                "the graph is directed, but being neighbours works both ways: pass "
                "graph.to_undirected(), and for one-way links add propagation=Links(graph)"
            )
        self.labels: list[Hashable] = list(graph)
        self.texts = label_texts(self.labels)
        self.index = {label: index for index, label in enumerate(self.labels)}
        self.neighbours: Sequence[Collection[int]]
        self.single_hop = is_single_hop(graph)
        if self.single_hop:
            self.neighbours = _Everyone(len(graph))
            self.max_degree = max(0, len(graph) - 1)
            self.edges = len(graph) * self.max_degree // 2
        else:
            self.neighbours = self._neighbours_in(graph)
            self.max_degree = max(map(len, self.neighbours), default=0)
            self.edges = sum(map(len, self.neighbours)) // 2

    def _neighbours_in(self, graph: NxGraph) -> list[Collection[int]]:
        neighbours: list[Collection[int]] = [()] * len(self.labels)
        # Most large graphs are labelled 0, 1, 2, ..., and each look-up would miss the cache.
        numbered = all(type(label) is int and label == i for i, label in enumerate(self.labels))
        index_of: Callable[[Any], int] = int if numbered else self.index.__getitem__
        for label, adjacent in graph.adjacency():
            others = adjacent.keys() - {label} if label in adjacent else adjacent
            collect = set if len(others) > HUB_DEGREE else tuple
            neighbours[index_of(label)] = collect(map(index_of, others))
        return neighbours

    def find(self, label: Hashable, purpose: str) -> int:
        """The index of a node, given its label or its label's text."""
        if label in self.index:
            return self.index[label]
        if label in self._by_text:
            return self._by_text[label]
        raise OptionError(f"{purpose} names node {label!r}, which is not in the graph")

    @cached_property
    def _by_text(self) -> dict[Hashable, int]:
        return {text: index for index, text in enumerate(self.texts)}


class _Others(Collection[int]):
    def __init__(self, nodes: int, node: int) -> None:
        self._nodes, self._node = nodes, node

    def __len__(self) -> int:
        return self._nodes - 1

    def __iter__(self) -> Iterator[int]:
        return chain(range(self._node), range(self._node + 1, self._nodes))

    def __contains__(self, other: object) -> bool:
        return other != self._node and other in range(self._nodes)


class _Everyone(Sequence[Collection[int]]):
    """The neighbours of each node of a single-hop network."""

    def __init__(self, nodes: int) -> None:
        self._nodes = nodes

    def __len__(self) -> int:
        return self._nodes

    def __getitem__(self, node: Any) -> Any:
        return _Others(self._nodes, range(self._nodes)[node])

    def __iter__(self) -> Iterator[Collection[int]]:
        refuse_large_single_hop(self._nodes, "listing them")
        return super().__iter__()


def compact(nodes: Collection[int]) -> Collection[int]:
    """A node's neighbours, in the form that is quickest to intersect."""
    return set(nodes) if len(nodes) > HUB_DEGREE else tuple(nodes)


def label_texts(labels: Iterable[Hashable]) -> list[str]:
    """A distinct text for each label, which is the same in every process.

    It is ``str(label)`` wherever that will do. Labels that read alike, such as ``1`` and ``"1"``,
    get their type's name as well. Objects that cannot be told apart even then are numbered in
    the graph's order.
    """
    labels = list(labels)
    texts = [str(label) if type(label) in (int, str) else _text(label) for label in labels]
    if len(set(texts)) == len(texts):
        return texts
    uses = Counter(texts)
    taken = set(texts)
    copies: Counter[str] = Counter()
    for index, label in enumerate(labels):
        if uses[texts[index]] > 1:
            stem = text = f"{texts[index]} ({type(label).__name__})"
            while text in taken:
                copies[stem] += 1
                text = f"{stem} #{copies[stem] + 1}"
            taken.add(text)
            texts[index] = text
    return texts


def _text(label: object, nested: bool = False) -> str:
    """Like ``str``, without a set's hash order or an object's address."""
    if isinstance(label, frozenset):
        return "{" + ", ".join(sorted(_text(part, nested=True) for part in label)) + "}"
    if isinstance(label, tuple):
        parts = [_text(part, nested=True) for part in label]
        return "(" + ", ".join(parts) + ("," if len(parts) == 1 else "") + ")"
    text = repr(str(label)) if nested and isinstance(label, str) else str(label)
    return text if isinstance(label, str) else _ADDRESS.sub("", text)
