"""A clique that stores no edges. Pickles name ``single_hop``, so it must stay importable here."""

from collections.abc import Hashable, ItemsView, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NoReturn

import networkx as nx
from networkx.classes.reportviews import EdgeView

from ..base.types import refuse_large_single_hop

_Nodes = dict[Hashable, dict[str, Any]]


class _NoAttributes(dict[str, Any]):
    """Those of every edge. Its copies are plain dicts."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise nx.NetworkXError("a single-hop network stores no edges: change a copy() of it")

    __setitem__ = __ior__ = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ()


_NO_ATTRIBUTES = _NoAttributes()


class _Neighbours(Mapping[Hashable, dict[str, Any]]):
    def __init__(self, nodes: _Nodes, node: Hashable) -> None:
        self._nodes, self._node = nodes, node

    def __len__(self) -> int:
        return len(self._nodes) - 1

    def __iter__(self) -> Iterator[Hashable]:
        return (other for other in self._nodes if other != self._node)

    def __getitem__(self, other: Hashable) -> dict[str, Any]:
        if other not in self._nodes or other == self._node:
            raise KeyError(other)
        return _NO_ATTRIBUTES


class _Adjacency(Mapping[Hashable, _Neighbours]):
    def __init__(self, nodes: _Nodes) -> None:
        self._nodes = nodes

    def __len__(self) -> int:
        return len(self._nodes)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._nodes)

    def __getitem__(self, node: Hashable) -> _Neighbours:
        if node not in self._nodes:
            raise KeyError(node)
        return _Neighbours(self._nodes, node)

    def items(self) -> ItemsView[Hashable, _Neighbours]:
        """networkx comes this way to list or to copy all edges."""
        refuse_large_single_hop(len(self), "listing or copying them")
        return super().items()


class _Edges(EdgeView):  # type: ignore[type-arg]
    def __init__(self, graph: "SingleHopGraph") -> None:
        super().__init__(graph)
        self._nodes = len(graph)

    def __len__(self) -> int:
        return self._nodes * (self._nodes - 1) // 2

    def __iter__(self) -> Iterator[Any]:
        refuse_large_single_hop(self._nodes, "listing them")  # before list() makes room for all
        return super().__iter__()


class SingleHopGraph(nx.Graph):  # type: ignore[type-arg]
    """A frozen complete graph, if ``single_hop`` made it.

    networkx calls a graph's class to make an empty one, which it then fills. So any other
    instance, such as a ``copy()``, is an ordinary graph.
    """

    single_hop = False

    @cached_property
    def edges(self) -> Any:
        return _Edges(self) if self.single_hop else EdgeView(self)

    def adjacency(self) -> Any:
        if not self.single_hop:
            return super().adjacency()
        nodes = dict(self.nodes(data=True))
        return ((node, _Neighbours(nodes, node)) for node in nodes)

    def subgraph(self, nodes: Any) -> Any:
        if not self.single_hop:
            return super().subgraph(nodes)
        kept = set(self.nbunch_iter(nodes))
        return single_hop((item for item in self.nodes(data=True) if item[0] in kept), self.graph)

    def copy(self, as_view: bool = False) -> Any:
        return self.subgraph(self) if self.single_hop and as_view else super().copy(as_view)

    def __reduce_ex__(self, protocol: Any) -> Any:
        if not self.single_hop:
            return super().__reduce_ex__(protocol)
        return single_hop, (list(self.nodes(data=True)), self.graph)


def single_hop(
    nodes: Iterable[tuple[Hashable, dict[str, Any]]], attributes: dict[str, Any]
) -> SingleHopGraph:
    """The complete graph on these nodes, each given with its attributes, which are not copied."""
    graph: Any = SingleHopGraph()
    labelled = dict(nodes)
    # The factories are networkx's way to let a graph keep its data in other mappings.
    graph.node_dict_factory = lambda: labelled
    graph.adjlist_outer_dict_factory = lambda: _Adjacency(labelled)
    graph.__init__()
    del graph.node_dict_factory, graph.adjlist_outer_dict_factory
    graph.graph, graph.single_hop = attributes, True
    frozen: SingleHopGraph = nx.freeze(graph)
    return frozen
