"""A graph that carries its links, and that networkx can still write to a file.

Pickles name these classes, so they must stay importable from here.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

import networkx as nx

_UNLISTED = frozenset({"links", "moving", "paths"})


class Deferred:
    """A value that is built on first use, once for all copies of a graph.

    Most runs never read a file's links, and building them would double the cost of loading it.
    """

    def __init__(self, build: Callable[[], object]) -> None:
        self._build = build

    @cached_property
    def value(self) -> object:
        value = self._build()
        del self._build  # it holds all the file's rows
        return value


def _built(value: object) -> Any:
    return value.value if isinstance(value, Deferred) else value


class GraphAttributes(dict[str, Any]):
    """A dict that builds its ``Deferred`` values, and whose ``items()`` has only what fits a file.

    networkx's writers and ``json`` list attributes by ``items()``, while copies go by the keys.
    """

    def items(self) -> Any:
        return {key: self[key] for key in self if key not in _UNLISTED}.items()

    def values(self) -> Any:
        return dict(self).values()

    def __iter__(self) -> Iterator[str]:
        # Only if this is overridden do dict(), ** and a plain dict's update call __getitem__.
        return super().__iter__()

    def __getitem__(self, key: str) -> Any:
        return _built(super().__getitem__(key))

    def get(self, key: str, default: Any = None) -> Any:
        return _built(super().get(key, default))

    def setdefault(self, key: str, default: Any = None) -> Any:
        return _built(super().setdefault(key, default))

    def pop(self, key: str, *default: Any) -> Any:
        return _built(super().pop(key, *default))

    def popitem(self) -> tuple[str, Any]:
        key, value = super().popitem()
        return key, _built(value)

    def update(self, other: Any = (), /, **more: Any) -> None:
        """Copying a graph builds nothing."""
        super().update(dict.items(other) if isinstance(other, GraphAttributes) else other, **more)

    def copy(self) -> "GraphAttributes":
        return GraphAttributes(super().items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, dict) and dict(self) == dict(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return GraphAttributes, (), None, None, iter(dict(self).items())


class NodeAttributes(dict[str, Any]):
    """A dict that leaves ``loaded_as`` out of what is written, printed and compared.

    It is one of the keys all the same, since only those survive relabelling in place.
    """

    __slots__ = ()

    def _listed(self) -> dict[str, Any]:
        return {key: value for key, value in super().items() if key != "loaded_as"}

    def items(self) -> Any:
        return self._listed().items()

    def copy(self) -> "NodeAttributes":
        return NodeAttributes(super().items())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, NodeAttributes):
            return self._listed() == other._listed()
        return other in (self._listed(), dict(self))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        return repr(self._listed())

    def __reduce__(self) -> tuple[Any, ...]:
        return NodeAttributes, (), None, None, iter(super().items())


class _Linked:
    graph_attr_dict_factory: Any = GraphAttributes
    node_attr_dict_factory: Any = NodeAttributes

    def to_directed_class(self) -> Any:
        return LinkedDiGraph

    def to_undirected_class(self) -> Any:
        return LinkedGraph


class LinkedGraph(_Linked, nx.Graph):  # type: ignore[type-arg]
    """A ``Graph`` whose copies, too, keep their attributes in the two dicts above."""


class LinkedDiGraph(_Linked, nx.DiGraph):  # type: ignore[type-arg]
    """What ``to_directed`` makes of it."""


def attach_links(
    graph: "nx.Graph[Hashable]",
    edges: Callable[[], Iterable[tuple[int, int]]],
    arcs: Callable[[], Iterable[tuple[int, int, dict[str, Any]]]],
    notes: list[str],
) -> None:
    """Give a ``LinkedGraph`` its links. ``edges`` and ``arcs`` name nodes by their place in it.

    networkx carries a node's attributes through any relabelling, so ``loaded_as`` tells a run
    which node of the links it is. Those also keep their ``neighbours`` and ``pos`` as loaded, by
    which the run sees other edits.
    """
    labels = list(graph)
    positions = [attributes.get("pos") for attributes in graph.nodes.values()]
    for label, attributes in graph.nodes.items():
        attributes["loaded_as"] = label

    def build() -> "nx.DiGraph[Hashable]":
        neighbours: list[list[Hashable]] = [[] for _ in labels]
        for u, v in edges():
            neighbours[u].append(labels[v])
            neighbours[v].append(labels[u])
        links: nx.DiGraph[Hashable] = nx.DiGraph(notes=notes)
        for label, near, pos in zip(labels, neighbours, positions, strict=True):
            links.add_node(label, loaded_as=label, neighbours=tuple(dict.fromkeys(near)))
            if pos is not None:
                links.nodes[label]["pos"] = pos
        links.add_edges_from((labels[u], labels[v], known) for u, v, known in arcs() if u != v)
        return links

    graph.graph["links"] = Deferred(build)
