"""Broadcast and clustering."""

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.protocols import get

GRAPHS = ["path:n=1", "path:n=30", "star:n=20", "clique:n=12", "grid:n=25", "udg:n=60,degree=5"]


@pytest.mark.parametrize("model", ["no-cd", "cd"])
@pytest.mark.parametrize("spec", GRAPHS)
def test_a_broadcast_reaches_exactly_the_sources_component(spec, model):
    graph = sr.load_topology(spec)
    for seed in range(3):
        result = sr.run(graph, get("broadcast"), inputs={0: "hi"}, model=model, seed=seed)
        informed = {label for label, node in result.nodes.items() if node.output == "hi"}
        assert informed == nx.node_connected_component(graph, 0)
        assert sr.check_broadcast(graph, result)


@pytest.mark.parametrize("mis", ["mis-lean", "mis-cd", "mis-no-cd"])
@pytest.mark.parametrize("spec", GRAPHS)
def test_every_node_learns_the_identifier_of_a_head_beside_it(spec, mis):
    graph = sr.load_topology(spec)
    identifiers = {label: 1000 + label for label in graph}
    result = sr.run(graph, get("cluster", "tight", mis=mis), inputs=identifiers, scheduler="direct")
    head = {label: node.output - 1000 for label, node in result.nodes.items()}
    assert all(head[head[v]] == head[v] and head[v] in (v, *graph[v]) for v in graph)
    assert sr.check_cluster(graph, result)


def test_cluster_asks_for_identifiers():
    with pytest.raises(sr.ProtocolError, match="needs every node's identifier"):
        sr.run(nx.path_graph(2), get("cluster"))
