"""Every one-shot MIS protocol, on every kind of graph."""

import networkx as nx
import pytest

import sleepradio as sr

GRAPHS = [
    *("path:n=1", "path:n=2", "path:n=3", "clique:n=3", "gnp:n=3,p=0"),
    *("path:n=20", "cycle:n=32", "star:n=24", "clique:n=16", "bipartite:n=24,left=4"),
    *("gnp:n=32,p=0.3", "udg:n=48,degree=8", "lower-bound:n=16"),
]
APART = ("mis-budget", "mis-beacon")  # one is for one graph only, and the other never returns
MIS = [name for name in sr.protocols.names() if name.startswith("mis-") and name not in APART]


def assert_valid_in_time(protocol, spec, seed, **options):
    graph = sr.load_topology(spec, seed=seed)
    result = sr.run(graph, protocol, seed=seed, scheduler="direct", **options)
    members = {label for label, node in result.nodes.items() if node.output}
    assert sr.check_mis(graph, result).problems == (), (spec, seed)
    assert nx.is_dominating_set(graph, members)
    assert graph.subgraph(members).number_of_edges() == 0
    assert result.rounds <= protocol.duration(result.n, result.max_degree)


@pytest.mark.parametrize("constants", ["paper", "tight"])
@pytest.mark.parametrize("name", MIS)
def test_every_protocol_gives_a_valid_mis_within_its_duration(name, constants):
    protocol = sr.protocols.get(name, constants)
    seeds = 10 if name in ("mis-cd", "mis-no-cd", "mis-lean") else 2
    slow = constants == "paper" and name in ("mis-no-cd", "mis-unknown-degree")
    if name == "mis-unknown-degree":
        protocol = sr.protocols.get(name, constants, C=3)
    for spec in GRAPHS:
        for seed in range(seeds):
            assert_valid_in_time(protocol, spec, seed, until="decided" if slow else "done")


@pytest.mark.parametrize("model", ["cd", "beep"])
@pytest.mark.parametrize("name", ["mis-no-cd", "mis-lean"])
def test_no_cd_protocols_also_work_where_collisions_are_heard(name, model):
    for spec in GRAPHS:
        assert_valid_in_time(sr.protocols.get(name, "tight"), spec, 0, model=model)


@pytest.mark.parametrize("name", MIS)
def test_loose_bounds_do_no_harm(name):
    protocol = sr.protocols.get(name, "tight")
    assert_valid_in_time(protocol, "udg:n=24,degree=6", 0, n=5000, max_degree=300)


def test_algorithm_1_needs_collision_detection():
    graph = nx.complete_graph(20)
    assert not sr.check_mis(graph, sr.run(graph, sr.protocols.MisCD(), model="no-cd"))
