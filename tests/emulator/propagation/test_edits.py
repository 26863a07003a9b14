import itertools
import pickle
import warnings

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.emulator.propagation.edits import paths_of

ORDER = [2, 0, 3, 1]
PDR = {(u, v): (1 + 4 * u + v) / 20 for u, v in itertools.permutations(ORDER, 2)}
MIS = sr.protocols.get("mis-cd")


def load(folder, threshold):
    """All pairs have a link, each with its own pdr, so wrong labels miss no link."""
    rows = "".join(f"{u},{v},{pdr}\n" for (u, v), pdr in PDR.items())
    (folder / "links.csv").write_text("src,dst,pdr\n" + rows)
    with warnings.catch_warnings(action="ignore", category=sr.TopologyWarning):
        return sr.load_topology(folder / "links.csv", threshold=threshold)


@pytest.fixture
def graph(tmp_path):
    return load(tmp_path, 0.25)  # the triangle 1, 2, 3, and node 0 alone


def pdrs(graph, air=None):
    return {(u, v): pdr for u, v, pdr, _, _ in (air or sr.Links()).needs(graph)}


def warning_of(graph, air):
    with pytest.warns(sr.PropagationWarning) as caught:
        result = sr.run(graph, MIS, propagation=air, scheduler="direct")
    assert {warning.filename for warning in caught} == {__file__}
    assert all(str(warning.message) in result.notes for warning in caught)
    return " ".join(str(warning.message) for warning in caught)


def outcome(graph, air):
    result = sr.run(graph, MIS, propagation=air, scheduler="direct")
    return dict(result.nodes), result.links_up(0)


def swapped_in_place(graph):
    for mapping in ({0: "spare"}, {1: 0}, {"spare": 1}):
        nx.relabel_nodes(graph, mapping, copy=False)
    return graph


@pytest.mark.parametrize("threshold", [0.05, 0.25], ids=["clique", "triangle"])
@pytest.mark.parametrize(
    ("edit", "labels"),
    [
        (nx.convert_node_labels_to_integers, dict(zip(ORDER, range(4), strict=True))),
        (swapped_in_place, {0: 1, 1: 0, 2: 2, 3: 3}),
        (lambda g: nx.relabel_nodes(nx.Graph(g), "abcd".__getitem__), dict(enumerate("abcd"))),
        (lambda g: pickle.loads(pickle.dumps(swapped_in_place(g))), {0: 1, 1: 0, 2: 2, 3: 3}),
        (lambda g: g.subgraph([1, 2]), {1: 1, 2: 2}),
        (
            lambda g: nx.convert_node_labels_to_integers(g.subgraph([1, 3]), 0, "sorted"),
            {1: 0, 3: 1},
        ),
    ],
)
def test_links_follow_their_nodes(tmp_path, threshold, edit, labels):
    graph = edit(load(tmp_path, threshold))
    wanted = {(labels[u], labels[v]): p for (u, v), p in PDR.items() if {u, v} <= labels.keys()}
    by_hand = sr.Links(nx.DiGraph([(*pair, {"pdr": pdr}) for pair, pdr in wanted.items()]))
    assert pdrs(graph) == pdrs(graph, by_hand)
    assert outcome(graph, "links") == outcome(graph, by_hand)


def test_links_that_were_relabelled_with_the_graph_are_not_relabelled_twice(graph):
    swap = {0: 1, 1: 0}
    other = nx.relabel_nodes(graph, swap)
    followed = outcome(other, "links")
    links = other.graph["links"] = nx.relabel_nodes(graph.graph["links"], swap)
    assert outcome(other, "links") == outcome(other, sr.Links(links)) == followed


def test_links_with_other_labels_than_the_graph_get_a_warning(graph):
    other = nx.relabel_nodes(graph, {1: 2, 2: 1})
    assert "2 of the graph's nodes, such as 1" in warning_of(other, sr.Links(graph.graph["links"]))
    assert "links of other nodes" in warning_of(nx.disjoint_union(graph, graph), "links")


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda g: g.remove_edge(1, 2), "1 of the graph's edges were removed"),
        (lambda g: g.add_edge(0, 1), "1 of the graph's edges have no link, or were added"),
        (lambda g: g.add_edge(0, "new"), "1 of the graph's edges have no link"),
        (lambda g: g.add_edge(1, 2, prr=0.1), "ignores 'prr' on the graph's own edges"),
    ],
)
def test_an_edit_that_links_cannot_follow_gets_a_warning_unless_they_are_passed(graph, edit, words):
    edit(graph)
    assert words in warning_of(graph, "links")
    assert outcome(graph, sr.Links(graph.graph["links"]))[1] == set(PDR)


def test_an_edge_that_was_removed_with_its_links_needs_no_warning(graph):
    graph.remove_edge(1, 2)
    graph.graph["links"].remove_edges_from([(1, 2), (2, 1)])
    assert outcome(graph, "links")[1] == PDR.keys() - {(1, 2), (2, 1)}


def test_a_graph_whose_nodes_do_not_know_their_first_labels_is_checked_by_its_edges():
    graph = nx.path_graph(3)
    graph.graph["links"] = nx.path_graph(3).to_directed()
    assert "1 of the graph's edges" in warning_of(nx.relabel_nodes(graph, {0: 1, 1: 0}), "links")


def test_a_sweep_runs_and_notes_an_edited_graph_as_a_run_does(graph, tmp_path):
    def sweep(graph):
        options = {"seeds": 2, "jobs": 0, "store": tmp_path / "s.sqlite", "propagation": "links"}
        return sr.sweep("mis-cd", {"net": graph}, **options)

    assert sweep(graph).executed == 2
    other = nx.relabel_nodes(graph, {1: 2, 2: 1})  # which has the same edges
    rows = sweep(other)
    assert rows.executed == 2
    for row in rows:
        assert (
            row.energy_total == sr.run(other, MIS, seed=row.seed, propagation="links").energy.total
        )
    other.remove_edge(1, 2)
    with pytest.warns(sr.PropagationWarning, match="were removed"):
        assert "were removed" in str(sweep(other))


def test_paths_follow_their_nodes_into_a_trace(tmp_path):
    graph = sr.load_topology("waypoint:n=5,radius=0.5,rounds=50")
    paths = graph.graph["paths"]
    part = nx.relabel_nodes(graph.subgraph([0, 1, 2]), {0: 1, 1: 0})
    assert paths_of(part) == {0: paths[1], 1: paths[0], 2: paths[2]}
    sr.run(part, MIS, propagation="links", trace=tmp_path / "t.trace")
    with sr.open_trace(tmp_path / "t.trace") as trace:
        assert tuple(trace.graph().graph["paths"]["0"][0]) == paths[1][0]


def test_the_plot_of_contacts_follows_labels_and_subgraphs():
    def drawn(graph):
        counts, places = sr.plot_contacts(graph).axes[:2]
        lines = (sorted(map(str, part.get_segments())) for part in places.collections[::2])
        return counts.patches[0].get_data().values.tolist(), *lines

    part = sr.load_topology("waypoint:n=6,radius=0.5,speed=0.02,rounds=50").subgraph(range(4))
    assert len(drawn(part)[2]) == 4
    assert drawn(nx.relabel_nodes(part, "abcd".__getitem__)) == drawn(part)


def test_a_new_position_does_not_move_links_and_gets_a_warning():
    graph = sr.load_topology("waypoint:n=5,radius=0.5,rounds=50")
    graph.nodes[3]["pos"] = (9, 9)
    assert "such as 3, have a new pos" in warning_of(graph, "links")


def scaled(graph, factor):
    for data in graph.nodes.values():
        data["pos"] = tuple(factor * x for x in data["pos"])


@pytest.mark.parametrize("air", ["disk", "sinr"])
@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda g: scaled(g, 100), "no two nodes are linked"),
        (lambda g: scaled(g, 0.5), "1 of the pairs within the radius have no edge"),
        (lambda g: g.remove_edge(0, 1), "1 of the pairs within the radius have no edge"),
        (lambda g: g.add_edge(0, 2), "1 of the graph's edges are longer than the radius"),
    ],
)
def test_a_radius_that_no_longer_gives_the_edges_gets_a_warning(air, edit, words):
    graph = sr.load_topology("points:at=0.2/0+0.3/0+0.4/0,radius=0.1")  # two ties
    outcome(nx.relabel_nodes(graph, {0: 1, 1: 0}), air)  # a warning would fail the test
    edit(graph)
    assert words in warning_of(graph, air)


@pytest.mark.parametrize("air", ["disk", "sinr"])
def test_a_given_radius_settles_the_doubt_unless_it_links_nothing(air):
    graph = sr.load_topology("udg:n=20,radius=0.3")
    before = outcome(graph, air)
    scaled(graph, 1024)
    assert outcome(graph, f"{air}:radius={0.3 * 1024}") == before
    assert "no two nodes are linked" in warning_of(graph, f"{air}:radius=0.3")


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        *(({name: 0.1}, {"pdr": 0.1}) for name in ("prr", "PDR", "psr", "delivery_ratio")),
        ({"rssi_dbm": -70, "colour": "red"}, {"rssi": -70}),
        ({"pdr": 0.5, "prr": 0.1, "etx": 2}, {"pdr": 0.5}),
    ],
)
def test_a_links_quality_may_have_another_name(given, meant):
    graph = nx.complete_graph(4)
    one, other = (sr.Links(nx.Graph([(*e, data) for e in graph.edges])) for data in (given, meant))
    assert one.needs(graph) == other.needs(graph)
    assert outcome(graph, one) == outcome(graph, other)


@pytest.mark.parametrize("name", ["etx", "LQI", "loss_rate", "link quality", "weight", "p"])
def test_a_quality_on_an_unknown_scale_gets_a_warning(name):
    links = nx.Graph([(0, 1, {name: 0.1})])
    assert f"links with {name!r} but no pdr" in warning_of(links, sr.Links(links))


def test_two_names_for_one_quality_must_agree():
    links = nx.Graph([(0, 1, {"prr": 0.1, "psr": 0.2})])
    with pytest.raises(sr.OptionError, match="'psr' and another name for its pdr"):
        outcome(links, sr.Links(links))
