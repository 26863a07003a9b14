"""A clique that stores no edges is a graph as any other, or says at once that it is too large."""

import copy
import pickle

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.base import types
from sleepradio.cli.topology import graph_facts
from sleepradio.problems import checks


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(types, "_MOST_WALKED_NODES", 5)
    return sr.load_topology("single-hop:n=6")


@pytest.mark.parametrize("n", [0, 1, 2, 7])
def test_it_reads_as_a_clique(n):
    graph, clique = (sr.load_topology(f"{kind}:n={n}") for kind in ("single-hop", "clique"))
    for same in (graph, graph.copy(), nx.Graph(graph), graph.to_directed().to_undirected()):
        assert nx.utils.graphs_equal(same, clique)
    assert (list(graph.edges), len(graph.edges)) == (list(clique.edges), len(clique.edges))
    assert (graph_facts(graph), nx.triangles(graph)) == (graph_facts(clique), nx.triangles(clique))
    assert nx.utils.graphs_equal(graph.subgraph([0, 3, 9]), clique.subgraph([0, 3, 9]))
    assert not graph.has_edge(0, 0)
    assert not graph.has_edge(0, n)


def test_it_is_read_only_but_its_copy_is_not():
    graph = sr.load_topology("single-hop:n=4")
    for change in (lambda g: g.remove_edge(0, 1), lambda g: nx.set_edge_attributes(g, 1, "pdr")):
        with pytest.raises(nx.NetworkXError):
            change(graph)
    (own := graph.copy()).remove_edge(0, 1)
    own = pickle.loads(pickle.dumps(own))
    assert sr.solve(own, "mis-cd").result.decodable(0) == {2, 3}


def test_views_and_pickles_store_no_edges(large):
    for same in (large.copy(as_view=True), copy.deepcopy(large), pickle.loads(pickle.dumps(large))):
        assert types.is_single_hop(same)
        assert dict(same.nodes(data=True)) == dict(large.nodes(data=True))
        assert same.number_of_edges() == len(same.edges) == 15


@pytest.mark.parametrize(
    "work",
    [
        lambda graph, _: list(graph.edges),
        lambda graph, _: list(graph.edges(data=True)),
        lambda graph, _: graph.copy(),
        lambda graph, _: sr.solve(graph, "mis-cd").result.links_up(0),
        lambda graph, _: sr.solve(graph, "mis-cd", propagation="sinr:radius=1"),
        lambda graph, _: sr.solve(graph, "mis-cd", faults=[sr.Loss(1)]),
        lambda graph, path: sr.solve(graph, "mis-cd", faults=[sr.Loss(0.1)], trace=path),
    ],
)
def test_work_for_each_pair_is_refused_at_once(large, work, tmp_path):
    with pytest.raises(sr.OptionError, match="has 15 edges, which are too many"):
        work(large, tmp_path / "run.trace")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("check", ["mis", "broadcast", "cluster"])
def test_checks_and_timelines_judge_as_on_a_clique(check):
    async def fickle(node, channel):
        for _ in range(6):
            node.report(node.rng.choice([True, False, False, False, 0, 1, 2, 1.0]))
            await channel.sleep()

    for seed in range(15):
        options = {"check": check, "seed": seed, "faults": [sr.Crash({seed % 3: 3})]}
        one, other = (
            sr.solve(f"{kind}:n=3", fickle, **options) for kind in ("single-hop", "clique")
        )
        assert (one.check, one.timeline) == (other.check, other.timeline)


def test_of_very_many_conflicts_only_those_of_one_member_are_listed(large, monkeypatch):
    async def joins(node, channel):
        return True

    monkeypatch.setattr(checks, "_MOST_PAIRED", 5)
    check = sr.solve(large, joins, check="mis").check
    assert check.conflicts == tuple((0, other) for other in range(1, 6))
    assert "every two members are in conflict" in check.note


@pytest.mark.parametrize("check", [None, lambda graph, result: graph.has_edge(0, 1)])
def test_sweeps_ship_and_audit_it_without_its_edges(large, check):
    rounds = [
        [row.rounds for row in sr.sweep("mis-cd", graph, seeds=2, jobs=0, check=check, audit=2)]
        for graph in (large, "single-hop:n=6", "clique:n=6")
    ]
    assert rounds[0] == rounds[1] == rounds[2]


def test_a_family_may_return_it(large):
    assert sr.load_topology(lambda n, rng: large, n=6) is large
