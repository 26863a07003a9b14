import math

import networkx as nx
import pytest
from scipy.stats import binomtest

import sleepradio as sr
from sleepradio.emulator.specs import parse_propagation

ROUNDS = 20_000


def star(*links, **options):
    """Node 0 hears nodes 1, 2, ... over these links."""
    edges = [(sender, 0, link) for sender, link in enumerate(links, 1)]
    return nx.empty_graph(len(links) + 1), sr.Links(nx.DiGraph(edges), **options)


def listen(graph, air, rounds=1, **options):
    """What node 0 hears while all others send their labels."""

    async def protocol(node, channel):
        if node.input:
            await channel.window(rounds, transmit=range(rounds), message=node.input)
        else:
            return dict(await channel.window(rounds, listen=range(rounds)))
        return None

    inputs = {label: label for label in graph}
    return sr.run(graph, protocol, inputs=inputs, propagation=air, **options).nodes[0].output


def assert_odds(hits, p):
    assert binomtest(hits, ROUNDS, p).pvalue > 1e-4


@pytest.mark.parametrize(
    ("links", "options", "odds"),
    [
        ([{"pdr": 0.3}], {}, {1: 0.3, None: 0.7}),
        ([{"pdr": [0.1, 0.7]}], {}, {1: 0.4, None: 0.6}),
        ([{"pdr": 0.3}], {"lost": "silence"}, {1: 0.3, None: 0}),
        ([{"pdr": 0.3}, {"pdr": 0}], {}, {1: 0, None: 1}),
        ([{"pdr": 0.3}, {"pdr": 0.6}], {"lost": "silence"}, {1: 0.12, 2: 0.42, None: 0.18}),
        ([{"pdr": 0.3, "rssi": -60}, {"rssi": -70}], {"capture_db": 3}, {1: 0.3, None: 0.7}),
        (
            [{"pdr": 0.3, "rssi": -60}, {"pdr": 0.6, "rssi": -70}],
            {"capture_db": 3, "lost": "silence"},
            {1: 0.3, 2: 0.42, None: 0},
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:the run has one frequency")
def test_each_outcome_has_its_exact_odds(links, options, odds):
    messages = [signal.message for signal in listen(*star(*links, **options), ROUNDS).values()]
    for message, p in odds.items():  # None is a collision
        assert_odds(messages.count(message), p)


def test_draws_are_independent_between_rounds_seeds_and_directions():
    def delivered(graph, seed=0):
        air = sr.Links(nx.Graph([(*graph, {"pdr": 0.5})]), lost="silence")

        async def protocol(node, channel):
            role = "transmit" if node.input else "listen"
            return set(await channel.window(ROUNDS + 1, **{role: range(ROUNDS + 1)}))

        result = sr.run(
            nx.empty_graph(graph), protocol, inputs={graph[0]: 1}, seed=seed, propagation=air
        )
        return result.nodes[graph[1]].output

    rounds = delivered("ab")
    for other in ({r - 1 for r in rounds}, delivered("ab", 1), delivered("ba"), delivered("ac")):
        assert_odds(len(rounds & other - {ROUNDS}), 0.25)


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        ([-60.1, -63.1], 1),  # a tie, which floats miss
        ([-60, -62.9], None),
        ([-66.1, -60, -66.1], 2),
        ([-66, -60, -66], None),  # together the two are 2.99 dB below
        ([-60, None], None),
    ],
)
def test_the_strongest_is_captured_if_it_is_enough_over_the_sum_of_the_rest(levels, message):
    (signal,) = listen(*star(*({"rssi": rssi} for rssi in levels), capture_db=3)).values()
    assert (signal.message, signal.strength) == (message, message and levels[message - 1])


def test_a_link_carries_only_while_it_is_up_and_the_result_knows_when():
    graph, air = star({"up": [range(6, 2**63 - 1), range(2, 4)]}, {"pdr": 0, "up": range(7, 8)})
    assert {at: s.kind for at, s in listen(graph, air, 8).items()} == {
        **dict.fromkeys([2, 3, 6], "message"),
        7: "collision",
    }
    result = sr.run(graph, sr.protocols.get("mis-cd"), propagation=air)
    assert [result.links_up(r) for r in (0, 7, 2**70)] == [set(), {(1, 0), (2, 0)}, {(1, 0)}]
    assert (result.decodable(0), result.decodable(1), result.max_degree) == ({1}, set(), 2)


def test_a_disk_fades_towards_its_edge_and_only_disturbs_beyond():
    def heard(distance):
        graph = nx.Graph(radius=10)
        graph.add_nodes_from([(0, {"pos": (0, 0)}), (1, {"pos": (distance, 0)})])
        signals = listen(graph, "disk:interference=2,edge_pdr=0.2", ROUNDS).values()
        return sum(signal.kind == "message" for signal in signals), len(signals)

    assert_odds(heard(5)[0], 0.8)
    assert_odds(heard(10)[0], 0.2)
    assert [heard(d) for d in (0, 10.1, 20, 20.1)] == [(ROUNDS,) * 2, *[(0, ROUNDS)] * 2, (0, 0)]


@pytest.mark.parametrize("name", ["mis-cd", "mis-lean"])
def test_perfect_links_and_a_plain_disk_are_the_graph(name):
    graph, protocol = sr.load_topology("udg:n=150"), sr.protocols.get(name)
    airs = ["graph", "disk", sr.Links(graph)]
    plain, *others = (dict(sr.run(graph, protocol, propagation=air).nodes) for air in airs)
    assert others == [plain, plain]


@pytest.mark.parametrize("air", ["disk:edge_pdr=0.3", "sinr"])
def test_the_order_of_the_nodes_makes_no_difference(air):
    graph = sr.load_topology("udg:n=120")
    backwards = nx.Graph(**graph.graph)
    backwards.add_nodes_from(list(graph.nodes(data=True))[::-1])
    one, other = (
        sr.run(g, sr.protocols.get("mis-cd"), propagation=air).nodes for g in (graph, backwards)
    )
    assert dict(one) == dict(other)


@pytest.mark.parametrize(
    ("link", "cause"),
    [
        ({"pdr": 55}, "from 1 to 0: its pdr must be a number from 0 to 1, not 55"),
        ({"pdr": math.nan}, "pdr must be a number"),
        ({"pdr": {0.1, 0.2, 0.3}}, "pdr must be a number"),
        ({"pdr": "0.5"}, "pdr must be a number"),
        ({"pdr": [1, 1]}, "has 2 values, but needs one for each of the run's 3"),
        ({"rssi": [1, 2, "x"]}, "rssi must be a number"),
        ({"up": [(0, 5)]}, r"must hold ranges, such as range\(5, 20\)"),
    ],
)
def test_a_bad_link_is_named(link, cause):
    with pytest.raises(sr.OptionError, match=cause):
        listen(*star(link), frequencies=3)


@pytest.mark.parametrize(
    ("air", "cause"),
    [
        ("links", "this graph has none"),
        (sr.Links(nx.Graph([(0, 9)])), "a link names node 9"),
        (sr.Links(nx.MultiGraph([(0, 1), (0, 1)])), "given twice"),
        ("links:lost=gone", "lost must be noise or silence"),
        ("links:capture_db=0", "capture_db must be a number above 0"),
        ("links:capture=3", "no setting 'capture': choose from lost, capture_db"),
        ("disk:edge_pdr=2", "at most 1"),
        ("disk", "node 0 has no pos"),
        ("radio", "unknown propagation 'radio'"),
        (sr.Sinr, "takes Links, Disk, Sinr or a spec"),
    ],
)
def test_a_bad_propagation_names_its_cause(air, cause):
    with pytest.raises(sr.OptionError, match=cause):
        listen(nx.path_graph(2), air)


@pytest.mark.parametrize(
    ("air", "spec"),
    [
        (sr.Links(lost="silence", capture_db=3), "links:lost=silence,capture_db=3"),
        (sr.Disk(edge_pdr=0.1 + 0.2), "disk:edge_pdr=0.30000000000000004"),
        (sr.Sinr(alpha=3), "sinr"),
    ],
)
def test_a_propagation_prints_as_its_spec(air, spec):
    assert str(air) == spec
    assert parse_propagation(spec) == air


def test_a_propagations_spec_ignores_spaces_and_the_case_of_its_kind():
    assert parse_propagation("SINR:alpha = 4") == sr.Sinr(alpha=4)


def test_a_moving_network_needs_its_links():
    graph = sr.load_topology("waypoint:n=10,radius=0.3")
    with pytest.warns(sr.PropagationWarning, match="all pairs that ever meet") as caught:
        result = sr.run(graph, sr.protocols.get("mis-cd"))
    assert (caught[0].filename, result.notes) == (__file__, (str(caught[0].message),))
    for air in ("sinr", "disk"):
        with pytest.raises(sr.OptionError, match="this network moves"):
            listen(graph, air)
