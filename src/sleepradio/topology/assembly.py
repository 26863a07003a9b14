"""From pairs of node indices to a ``networkx.Graph``, quickly also for millions of them."""

import itertools
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import networkx as nx

Graph: TypeAlias = "nx.Graph[Hashable]"

# Up to here, importing numpy costs more than it saves.
_FEW_NODES = 10_000
_BATCH = 65_536


def assemble(
    labels: Sequence[Hashable], edges: Iterable[tuple[int, int]], *, linked: bool = False
) -> Graph:
    """Give the graph on ``labels``. Edges give places in that list, and may repeat but not loop.

    One that is ``linked`` is ready for ``attach_links``.
    """
    import networkx as nx

    from .linked_graph import LinkedGraph

    graph: Graph = LinkedGraph() if linked else nx.Graph()
    graph.add_nodes_from(labels)
    if len(labels) <= _FEW_NODES:
        graph.add_edges_from((labels[u], labels[v]) for u, v in edges)
    else:
        _add_by_node(graph, labels, edges)
    return graph


def _add_by_node(
    graph: Graph, labels: Sequence[Hashable], edges: Iterable[tuple[int, int]]
) -> None:
    """Give the result of ``add_edges_from``, order included, but fill one node after another.

    Edge by edge, nearly all the time goes on cache misses. ``adjacency()`` yields the graph's
    own dicts, and both ends of an edge must share one dict of attributes.
    """
    import numpy as np

    ends = np.fromiter(itertools.chain.from_iterable(edges), np.uint32)
    degrees = np.bincount(ends, minlength=len(labels)).tolist()
    order = ends.astype(np.int64) * len(ends) + np.arange(len(ends))
    order.sort()  # with the next line, a stable argsort at a fraction of its time
    order %= len(ends)
    names = np.fromiter(labels, object)
    attributes = np.fromiter(({} for _ in range(len(ends) // 2)), object)
    # Entry k of ends belongs to edge k // 2, whose other end is entry k ^ 1.
    batches = (order[at : at + _BATCH] for at in range(0, len(order), _BATCH))
    entries = itertools.chain.from_iterable(
        zip(names[ends[k ^ 1]].tolist(), attributes[k // 2].tolist(), strict=True) for k in batches
    )
    neighbours: Any
    for (_, neighbours), degree in zip(graph.adjacency(), degrees, strict=True):
        neighbours.update(itertools.islice(entries, degree))
