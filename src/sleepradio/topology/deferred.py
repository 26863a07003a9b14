"""Giving a graph its links, which are built when they are first used."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

import networkx as nx

from .assembly import Graph
from .linked_graph import Deferred


def attach_links(
    graph: Graph,
    edges: Callable[[], Iterable[tuple[int, int]]],
    arcs: Callable[[], Iterable[tuple[int, int, dict[str, Any]]]],
    notes: list[str],
) -> None:
    """``graph`` is a ``LinkedGraph``. Its ``edges`` and ``arcs`` name nodes by their place in it.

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
