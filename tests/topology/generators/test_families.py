import math
import random
import statistics
from collections import Counter

import networkx as nx
import pytest

from sleepradio.topology import (
    Limits,
    TopologyError,
    is_generator,
    is_random,
    load_topology,
    with_size,
)
from sleepradio.topology.assembly import assemble
from sleepradio.topology.specs import GENERATORS

FAMILIES = [name for name in GENERATORS if name not in ("graph", "points")]  # of any size


@pytest.mark.parametrize("name", FAMILIES)
def test_every_generator_gives_a_simple_graph_on_nodes_0_to_n(name):
    for n in [*range(9), 50]:
        graph = load_topology(with_size(name, n))
        assert list(graph) == list(range(n))
        assert nx.number_of_selfloops(graph) == 0


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("path:n=7", nx.path_graph(7)),
        ("cycle:n=7", nx.cycle_graph(7)),
        ("star:n=7", nx.star_graph(6)),
        ("clique:n=7", nx.complete_graph(7)),
        ("gnp:n=7,p=1", nx.complete_graph(7)),
        ("gnp:n=7,p=0", nx.empty_graph(7)),
        ("gnp:n=7,p=1e-320", nx.empty_graph(7)),
        ("udg:n=7,degree=10", nx.complete_graph(7)),
        ("graph:edges=0-1+2-1", nx.path_graph(3)),
        ("graph:n=3,edges=0-1+1-0", nx.Graph({0: [1], 2: []})),
        ("grid:n=16", nx.grid_2d_graph(4, 4)),
        ("grid:rows=2,columns=5", nx.grid_2d_graph(2, 5)),
        ("tree:n=13,children=3", nx.balanced_tree(3, 2)),
        ("bipartite:n=7,left=2", nx.complete_bipartite_graph(2, 5)),
        ("bipartite:left=1,right=3", nx.complete_bipartite_graph(1, 3)),
        ("lower-bound:n=8", nx.Graph({0: [1], 2: [3], 4: [], 5: [], 6: [], 7: []})),
    ],
)
def test_generator_gives_the_graph_of_its_name(spec, expected):
    assert nx.is_isomorphic(load_topology(spec), expected)


@pytest.mark.parametrize("name", ["udg", "gnp"])
@pytest.mark.parametrize(("n", "degree"), [(100, 10), (20, 10), (20, 18.8)])
def test_expected_mean_degree_is_the_one_asked_for(name, n, degree):
    spec = f"{name}:n={n},degree={degree}"
    means = [2 * load_topology(spec, seed=seed).size() / n for seed in range(200)]
    assert abs(statistics.mean(means) - degree) < 4 * statistics.stdev(means) / math.sqrt(200)


@pytest.mark.parametrize("n", [300, 2500])  # either side of the switch to a k-d tree
def test_unit_disk_graph_joins_exactly_the_close_pairs(n):
    graph = load_topology(f"udg:n={n},radius=0.04")
    assert set(graph.edges) == set(nx.geometric_edges(graph, 0.04))


def test_regular_graph_exists_for_every_possible_degree():
    for n in range(1, 15):
        for degree in range(0, n, 1 + n % 2):
            graph = load_topology(f"regular:n={n},degree={degree}")
            assert {d for _, d in graph.degree} == {degree}


def test_all_labelled_trees_are_about_equally_likely():
    trees = [load_topology("tree:n=4", seed=seed) for seed in range(1600)]
    counts = Counter(frozenset(tree.edges) for tree in trees)
    assert all(map(nx.is_tree, trees))
    assert len(counts) == 16
    assert all(60 < count < 140 for count in counts.values())  # 100 ± 4 sigma


def test_barabasi_albert_adds_m_edges_a_node_and_grows_hubs():
    graph = load_topology("barabasi-albert:n=3000,m=3")
    assert graph.size() == 3 * (3000 - 3)
    assert max(degree for _, degree in graph.degree) > 60  # uniform attachment gives about 30


@pytest.mark.parametrize("name", FAMILIES)
def test_is_random_says_whether_the_seed_matters(name):
    seeds = (1, 1, -1, 10**5000)
    graphs = {tuple(load_topology(with_size(name, 40), seed=seed).edges) for seed in seeds}
    assert len(graphs) == (3 if is_random(name) else 1)


def test_seed_in_the_spec_overrides_the_argument():
    assert load_topology("gnp:n=40,seed=-3", seed=9).adj == load_topology("gnp:n=40", seed=-3).adj
    assert not is_random("gnp:n=40,seed=-3")


def test_seeded_graphs_stay_the_same_from_release_to_release():
    names = ["udg", "gnp", "tree", "regular", "barabasi-albert"]
    sums = [sum(u * v for u, v in load_topology(f"{name}:n=60", seed=1).edges) for name in names]
    assert sums == [304936, 261612, 51403, 111832, 42120]


def test_edges_share_their_nodes_int_objects():
    graph = load_topology("gnp:n=600")
    assert len({id(node) for neighbours in graph.adj.values() for node in neighbours}) <= 600


def test_a_large_graph_is_assembled_just_as_networkx_would():
    rng = random.Random(0)
    labels = [f"n{k}" for k in range(40_000)]
    edges = [tuple(rng.sample(range(len(labels)), 2)) for _ in range(40_000)]
    edges += [(v, u) for u, v in edges[:99]] + edges[50:150]
    expected = nx.empty_graph(labels)
    expected.add_edges_from((labels[u], labels[v]) for u, v in edges)
    graph = assemble(labels, edges)
    assert [(u, list(graph[u])) for u in graph] == [(u, list(expected[u])) for u in expected]
    assert all(graph[u][v] is graph[v][u] for u, v in graph.edges)
    assert len({id(data) for *_, data in graph.edges(data=True)}) == graph.size()
    assert assemble(labels, []).size() == 0


def test_with_size_sets_n_and_keeps_the_rest():
    assert with_size("udg:degree=10,n=5", 64) == "udg:n=64,degree=10"
    assert with_size("cycle", 64) == "cycle:n=64"


def test_an_existing_file_is_not_a_generator(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert is_generator("grid")
    (tmp_path / "grid").write_text("a b\n")
    assert not is_generator("grid")
    assert list(load_topology("grid")) == ["a", "b"]


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("cycle", "needs a number of nodes"),
        ("cycle:64", "not NAME=VALUE"),
        ("cycle:n=-1", "expected a whole number"),
        ("cycle:n=2.5", "expected a whole number"),
        ("cycle:n=3,n=4", "twice"),
        ("cycle:n=3,p=1", "no setting 'p'"),
        ("ring:n=3", "the generators are"),
        ("gnp:n=3,p=2", "probability"),
        ("gnp:n=3,p=nan", "expected a number"),
        ("gnp:n=3,p=1,degree=1", "not both"),
        ("regular:n=5,degree=3", "must be even"),
        ("grid:n=5,rows=3,columns=5", "rows"),
        ("bipartite:n=5,left=6", "add up"),
        ("clique:n=10000000", "--limit edges="),
        ("udg:n=1000000,radius=2", "--limit edges="),
        ("path:n=1e12", "--limit nodes="),
    ],
)
def test_bad_spec_names_its_cause(spec, cause):
    with pytest.raises(TopologyError, match=cause):
        load_topology(spec)


@pytest.mark.parametrize("name", [name for name in FAMILIES if name != "single-hop"])
def test_every_generator_that_stores_edges_keeps_to_their_limit(name):
    with pytest.raises(TopologyError, match="--limit edges="):
        load_topology(with_size(name, 100), limits=Limits(edges=20))


@pytest.mark.parametrize(
    "option", [{"radius": 1}, {"threshold": 1}, {"format": "gml"}, {"links": "either"}]
)
def test_file_options_are_refused_for_a_generator(option):
    with pytest.raises(TopologyError, match=f"--{next(iter(option))} does not apply"):
        load_topology("udg:n=5", **option)


def test_listed_points_keep_their_places_and_radius():
    graph = load_topology("points:at=0/0+0.6/-0.8+1e+3/0,radius=1")
    assert list(graph.nodes(data="pos")) == [(0, (0, 0)), (1, (0.6, -0.8)), (2, (1000, 0))]
    assert (list(graph.edges), graph.graph["radius"]) == ([(0, 1)], 1)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("graph:n=2,edges=0-2", "below n"),
        ("graph:edges=1-1", "two different nodes"),
        ("graph:edges=0-1+a", 'has "a"'),
        ("points:at=0/0", "needs a radius"),
        ("points:n=2,at=0/0,radius=1", "n points"),
        ("points:at=0/0+1,radius=1", "expected points"),
        ("points:at=0/nan,radius=1", "y is"),
    ],
)
def test_a_badly_listed_graph_is_refused(spec, cause):
    with pytest.raises(TopologyError, match=cause):
        load_topology(spec)
