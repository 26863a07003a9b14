"""Which graphs a hunt uses."""

from random import Random

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.hunting.graphs import by_edges, by_position
from sleepradio.hunting.graphs.small_graph import SmallGraph


async def idle(node, channel):
    return True


def test_the_atlas_has_all_1252_graphs():
    assert [len(graphs) for graphs in by_edges.atlas().values()] == [1, 2, 4, 11, 34, 156, 1044]


def test_every_shape_is_run_up_to_the_size_that_the_report_names(quick, folder):
    def logged(graph, result):
        with (folder / "shapes").open("a") as log:
            print(len(graph), *sorted(degree for _, degree in graph.degree), file=log)

    found = quick(idle, check=logged, runs=100)
    assert found.effort.exhausted == 4
    seen = set((folder / "shapes").read_text().splitlines())
    assert len([line for line in seen if line.startswith("4 ")]) == 11  # their degrees differ


@pytest.mark.parametrize("source", [by_edges, by_position])
def test_draws_and_mutations_keep_their_size_and_read_back_from_their_spec(source):
    rng = Random(0)
    for n in [*range(1, 12)] * 8:
        drawn = source.drawn(rng, n)
        assert {len(graph) for graph in (drawn, *source.classics(n))} == {n}
        changed = source.mutated(rng, drawn, 12)
        assert 1 <= len(changed) <= 12
        ours, read = changed.graph(), sr.load_topology(changed.spec)
        assert list(ours.nodes(data=True)) == list(read.nodes(data=True))
        assert [list(ours[v]) for v in ours] == [list(read[v]) for v in read]
        assert ours.graph.get("radius") == read.graph.get("radius")
        assert sorted(map(sorted, nx.connected_components(ours))) == changed.components()


def test_a_subgraph_takes_its_labels_from_the_order_given():
    assert SmallGraph.of(4, [(0, 1), (1, 3)]).induced([3, 2, 1]).edges() == [(0, 2)]


@pytest.mark.parametrize(
    ("only", "holds"),
    [
        ("connected", nx.is_connected),
        ("tree", nx.is_tree),
        ("bipartite", nx.is_bipartite),
        ("clique", lambda graph: nx.complement(graph).size() == 0),
        (nx.is_chordal, nx.is_chordal),
    ],
)
def test_only_keeps_search_and_shrinking_to_those_graphs(quick, only, holds):
    def check(graph, result):
        assert holds(graph)
        return len(graph) < 5 or result.seed < 40

    assert quick(idle, check=check, only=only, max_nodes=9, runs=60).nodes == 5


def test_no_graph_breaks_a_bound_that_nodes_are_told(quick):
    def check(graph, result):
        return len(graph) <= 6 and max(degree for _, degree in graph.degree) <= 2

    found = quick(idle, check=check, n=6, max_degree=2, max_nodes=32, runs=100)
    assert not found
    assert found.effort.max_nodes == 6


def test_nodes_are_told_the_bounds_of_the_shrunken_graph(quick):
    found = quick(idle, check=lambda graph, result: result.max_degree < 3, n="exact")
    assert (found.nodes, found.n_bound, found.degree_bound) == (4, 4, 3)


@pytest.mark.parametrize(
    "naming",
    [
        {"faults": ["crash:5@9"]},
        {"faults": [sr.Jammer(nodes=[5])]},
        {"inputs": {5: "hello"}},
        {"inputs": "sink:5"},
        {"inputs": "inputs.csv"},
    ],
)
def test_a_named_node_is_in_every_graph_under_its_label(quick, folder, naming):
    (folder / "inputs.csv").write_text("5,1\n")
    found = quick(idle, check=lambda graph, result: graph.degree[5] < 2, runs=60, **naming)
    assert (found.nodes, len(found.edges), found.graph.degree[5]) == (6, 2, 2)


def test_a_propagation_by_distance_gets_positions(quick):
    def check(graph, result):
        return all(result.decodable(v) <= set(graph[v]) for v in graph)

    found = quick(idle, check=check, propagation="sinr")
    (x, y), (other_x, other_y) = found.to_dict()["positions"]
    assert 1 < abs(complex(x - other_x, y - other_y)) <= 1.25


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"propagation": "links"}, "makes its own graphs"),
        ({"propagation": "sinr:radius=5"}, "leave the radius out"),
        ({"faults": ["crash:8@1"]}, "names node 8, but the graphs have at most 8 nodes"),
        ({"faults": ["crash:gateway@1"]}, "a hunt's nodes are 0, 1, 2"),
        ({"min_nodes": 9}, "min_nodes is 9"),
        ({"max_nodes": 10**6}, "1,000 at most"),
        ({"only": "planar"}, "only takes connected, clique"),
        ({"only": lambda graph: False, "max_nodes": 3}, "none of the graphs"),
        ({"only": lambda graph: graph[99]}, "raised on graph:n=1: KeyError"),
        ({"tolerate": 5}, "from 0 to below 1"),
        ({"tolerate": 0.1, "maximize": "rounds"}, "either"),
        ({"runs": 0}, "runs must be at least 1"),
    ],
)
def test_what_cannot_be_hunted_is_refused_with_the_reason(quick, options, words):
    with pytest.raises(sr.OptionError, match=words):
        quick(idle, **options)
