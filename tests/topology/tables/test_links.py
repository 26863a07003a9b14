import copy
import math
import pickle
import random

import networkx as nx
import pytest

import sleepradio as sr


def known(graph, name):
    return {(u, v): value for u, v, value in graph.graph["links"].edges(data=name)}


def notes(graph):
    return " ".join(graph.graph["links"].graph["notes"])


@pytest.mark.parametrize(
    ("text", "threshold"),
    [
        ("src,dst,pdr\n1,2,0.8\n1,2,1\n2,1,0.6\n2,3,0.1\n3,2,0\n", 0.5),
        ("src,dst,prr\n1,2,90\n2,1,60\n2,3,10\n", 50),
        ("1 2 0.9\n2 1 0.6\n2 3 0.1\n", 0.5),
    ],
)
def test_each_direction_keeps_its_delivery_ratio_whatever_the_threshold(load, text, threshold):
    graph = load(text, threshold=threshold)
    assert list(graph.edges(data=True)) == [(1, 2, {})]
    assert known(graph, "pdr") == pytest.approx({(1, 2): 0.9, (2, 1): 0.6, (2, 3): 0.1})


@pytest.mark.parametrize("name", ["lqi", "snr", "weight"])
def test_another_quality_does_not_pass_for_a_pdr_or_an_rssi(load, name):
    graph = load(f"src,dst,{name}\n1,2,0.9\n2,1,0.6\n2,3,0.7\n3,2,0.1\n", threshold=0.5)
    assert list(graph.graph["links"].edges(data=True)) == [(1, 2, {}), (2, 1, {}), (2, 3, {})]
    assert "not known to be a delivery ratio" in notes(graph)
    assert notes(graph) in graph.graph["reading"]


def test_a_raw_rssi_register_is_not_dbm(load):
    graph = load("src,dst,rssi\n1,2,40\n2,1,30\n", threshold=30)
    assert known(graph, "rssi") == {(1, 2): None, (2, 1): None}


def test_a_pair_that_is_listed_once_and_read_with_either_works_both_ways(load):
    graph = load("src,dst,pdr\n1,2,0.9\n2,3,0.2\n", threshold=0.5, links="either")
    assert known(graph, "pdr") == {(1, 2): 0.9, (2, 1): 0.9, (2, 3): 0.2, (3, 2): 0.2}


def test_a_ratio_above_1_is_told_and_no_mean_hides_it(load):
    graph = load("src,dst,pdr\n1,2,0.2\n1,2,1.4\n2,1,0.6\n", threshold=0.5)
    assert "line 3 has a delivery ratio of 1.4, outside 0 to 1" in load.note
    assert known(graph, "pdr")[1, 2] == 1.4


K7 = """{"channels": [13, 11, 12]}
datetime,src,dst,channel,mean_rssi,pdr
t,1,2,12,-70,1
t,1,2,12,-80,0.8
t,2,1,,-60,0.7
t,2,1,11,-62,0.9
"""


def test_k7_gives_a_value_for_each_channel_in_rising_order(load):
    graph = load(K7, threshold=0.5)
    assert known(graph, "pdr")[1, 2] == pytest.approx((0, 0.9, 0))
    assert known(graph, "pdr")[2, 1] == pytest.approx((0.8, 0.7, 0.7))
    assert known(graph, "rssi") == {(1, 2): (-75, -75, -75), (2, 1): (-61, -60, -60)}


def test_an_edge_that_passes_only_for_lack_of_rows_is_told(load):
    assert load.edges(K7, threshold=0.5) == "1-2"
    assert 'no rows (over all bursts, the pdr from "1" to "2" is 0.3)' in load.note
    for options in ({"threshold": 0.25}, {"threshold": 0.5, "links": "either"}):
        load(K7, **options)
        assert "no rows" not in load.note


def test_grenoble_has_16_edges_that_pass_only_for_lack_of_rows(corpus):
    with pytest.warns(sr.TopologyWarning, match="kept 16 edges .* unheard bursts have no rows"):
        graph = sr.load_topology(corpus / "grenoble.k7.gz", threshold=0.9)
    assert {len(pdr) for pdr in known(graph, "pdr").values()} == {16}


def test_a_gain_is_an_rssi_that_gives_a_pdr_and_is_no_link_below_the_noise(load):
    gains = {(0, 1): -60, (1, 0): -95, (0, 2): -100, (2, 0): -110}
    graph = load("".join(f"gain {u} {v} {gain}\n" for (u, v), gain in gains.items()), threshold=-96)
    assert known(graph, "rssi") == {(0, 1): -60, (1, 0): -95, (0, 2): -100}
    assert known(graph, "pdr") == pytest.approx({(0, 1): 1, (1, 0): 0.234, (0, 2): 0})


def cooja(medium, xs, **settings):
    tags = "".join(f"<{name}>{value}</{name}>" for name, value in settings.items())
    motes = "".join(f"<mote><x>{x}</x><y>0</y><id>{k}</id></mote>" for k, x in enumerate(xs, 1))
    return f"<simconf><simulation><radiomedium>a.{medium}{tags}</radiomedium>{motes}</simulation></simconf>"  # noqa: E501


@pytest.mark.parametrize(("medium", "pdr"), [("UDGM", 0.9 * 0.85), ("UDGMConstantLoss", 0.9 * 0.4)])
def test_cooja_disk_loses_within_its_range_and_interferes_beyond(load, medium, pdr):
    ratios = {"success_ratio_tx": 0.9, "success_ratio_rx": 0.4}
    graph = load(
        cooja(medium, [0, 25, 110], transmitting_range=50, interference_range=100, **ratios)
    )
    assert known(graph, "pdr") == pytest.approx({(1, 2): pdr, (2, 1): pdr, (2, 3): 0, (3, 2): 0})
    assert graph.graph["radius"] == 50
    assert not load.note


def test_a_bad_cooja_ratio_costs_only_the_links(load):
    graph = load(cooja("UDGM", [0, 1], transmitting_range=5, success_ratio_rx=7))
    assert graph.has_edge(1, 2)
    assert "links" not in graph.graph
    assert "success_ratio_rx is 7, expected 0 to 1" in load.note


def test_logistic_loss_has_the_mean_of_coojas_own_draws(load):
    graph = load(cooja("LogisticLoss", [0, 14], transmitting_range=20))
    rssi = -100 - 30 * math.log10(14 / 20)
    rng = random.Random(0)
    draws = [1 / (1 + math.exp(-(rng.gauss(rssi, 3) + 92))) for _ in range(40_000)]
    assert known(graph, "rssi")[1, 2] == pytest.approx(rssi)
    assert known(graph, "pdr")[2, 1] == pytest.approx(sum(draws) / len(draws), abs=0.005)
    assert "--radius 10.8" in load.note


def test_cooja_listed_links_keep_ratio_and_signal(load):
    edge = "<edge><source>{}</source><dest><radio>{}</radio><ratio>{}</ratio>{}</dest></edge>"
    edges = edge.format(1, 2, 0.8, "<signal>-70</signal>") + edge.format(2, 1, 0, "")
    graph = load(cooja(f"DirectedGraphMedium{edges}", [0, 1]), threshold=0.5)
    assert known(graph, "pdr") == {(1, 2): 0.8, (2, 1): 0}
    assert known(graph, "rssi") == {(1, 2): -70, (2, 1): None}


@pytest.mark.parametrize(
    "text",
    [
        "% asym unweighted\n1 2\n2 3\n3 2\n3 3\n",
        "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n",
        "p sp 3 2\na 1 2 5\ne 2 3\n",
        "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3\n3 2\n",
        '<graphml><graph edgedefault="directed"><edge source="1" target="2"/>'
        '<edge source="2" target="3" directed="false"/></graph></graphml>',
        '{"directed": true, "nodes": [1, 2, 3], "links": [[1, 2], [2, 3], [3, 2]]}',
    ],
)
def test_a_directed_file_keeps_its_directions(load, text):
    assert set(load(text).graph["links"].edges) == {(1, 2), (2, 3), (3, 2)}


def test_only_what_knows_more_than_its_edges_has_links_or_a_radius(load):
    assert not {"links", "radius"} & set(load("1 2\n2 3\n").graph)
    assert load("id,x,y\n1,0,0\n2,1,1\n", radius=2.5).graph["radius"] == 2.5


@pytest.mark.parametrize(
    "use", [copy.deepcopy, copy.copy, nx.DiGraph, lambda links: pickle.loads(pickle.dumps(links))]
)
def test_links_are_a_plain_digraph_to_whatever_touches_them_first(load, use):
    links = use(load("% asym unweighted\n% 1 3 3\n1 2\n").graph["links"])
    assert type(links) is nx.DiGraph
    assert (list(links), list(links.edges), list(links.pred[2])) == ([1, 2, 3], [(1, 2)], [1])
    assert links.graph == {"notes": []}
