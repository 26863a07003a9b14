import copy
import io
import json
import pickle

import networkx as nx
import pytest

from sleepradio.topology import load_topology
from sleepradio.topology.linked_graph import Deferred, LinkedGraph

COPIES = [
    lambda graph: graph,
    lambda graph: graph.copy(),
    lambda graph: graph.subgraph(graph),
    lambda graph: graph.subgraph(graph).copy(),
    lambda graph: graph.to_directed().to_undirected(),
    lambda graph: pickle.loads(pickle.dumps(graph)),
    copy.deepcopy,
    nx.convert_node_labels_to_integers,
]


def written(graph, write):
    write(graph, file := io.BytesIO())
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize("copied", COPIES)
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("src,dst,pdr\na,b,0.9\nb,a,0.8\n", {"threshold": 0.5}),
        ("0 CONN 1 2 up\n5 CONN 1 2 down\n", {"round_seconds": 1}),
    ],
)
def test_networkx_writes_a_graph_that_still_has_its_links(load, text, options, copied):
    graph = copied(load(text, **options))
    for back in (
        nx.read_graphml(written(graph, nx.write_graphml)),
        nx.read_graphml(written(graph, nx.write_graphml_xml)),
        nx.read_gml(written(graph, nx.write_gml)),
    ):
        assert (back.size(), [*back.nodes.values()]) == (1, [{}, {}])
        assert back.graph["reading"] == graph.graph["reading"]
    data = json.loads(json.dumps(nx.node_link_data(graph, edges="edges")))
    assert list(data["graph"]) == ["reading"]
    assert type(graph.graph["links"]) is nx.DiGraph
    assert graph.graph["links"].size() == 2


@pytest.mark.parametrize("copied", COPIES)
def test_a_graph_with_paths_is_written_and_keeps_them(copied):
    graph = copied(load_topology("waypoint:n=4,radius=0.6,rounds=20"))
    assert nx.read_gml(written(graph, nx.write_gml)).size() == graph.size()
    assert json.loads(json.dumps(nx.node_link_data(graph, edges="edges")))["graph"] == {
        "radius": 0.6
    }
    assert (len(graph.graph["paths"]), graph.graph["moving"]["rounds"]) == (4, 20)


@pytest.mark.parametrize(
    "read",
    [
        lambda graph: graph.graph.get("links"),
        lambda graph: graph.graph.pop("links"),
        lambda graph: graph.graph.popitem()[1],
        lambda graph: graph.graph.setdefault("links"),
        lambda graph: next(iter(graph.graph.values())),
        lambda graph: {**graph.graph}["links"],
        lambda graph: (graph.graph | {})["links"],
        lambda graph: ({} | graph.graph)["links"],
        lambda graph: graph.graph.copy()["links"],
        lambda graph: nx.Graph(graph).graph["links"],
    ],
)
def test_links_are_built_once_on_first_use_however_they_are_read(read):
    graph, builds = LinkedGraph([(0, 1)]), []
    graph.graph["links"] = Deferred(lambda: builds.append(1) or "built")
    other = graph.copy()
    written(other, nx.write_gml)
    assert "links" in other.graph
    assert not builds
    assert (read(graph), read(other), builds) == ("built", "built", [1])
