"""Cases worked by hand. With alpha = 2, beta = 2 and reach × radius = 10, power is 200 / d²."""

import math

import networkx as nx
import pytest

import sleepradio as sr


def placed(*points, **facts):
    graph = nx.Graph(**facts)
    graph.add_nodes_from((label, {"pos": point}) for label, point in enumerate(points))
    return graph


async def protocol(node, channel):
    return await (channel.transmit(node.input) if node.input else channel.listen())


def run(graph, **settings):
    air = sr.Sinr(**{"alpha": 2, "beta": 2, "reach": 1.25} | settings)
    return sr.run(graph, protocol, inputs={label: label for label in graph}, propagation=air)


@pytest.mark.parametrize(
    ("senders", "sense", "expected"),
    [
        ([(6, 8)], None, (1, 2)),  # a tie with the noise
        ([(10.01, 0)], None, "silence"),
        ([(10.01, 0)], 2, "collision"),
        ([(16, 0)], 2, "collision"),
        ([(16.01, 0)], 2, "silence"),
        ([(10, 0), (0, 5)], None, (2, 8)),  # 8 / (1 + 2)
        ([(0, 5), (10, 0), (10, 10)], None, (1, 8)),  # 8 / (1 + 2 + 1), a tie
        ([(0, 5), (10, 0), (10, 10), (1000, 0)], None, "collision"),  # any distance counts
        ([(10, 10), (-10, 10)], None, "collision"),  # 1 + 1 is sensed, though neither alone
        ([(1e-7, 0), (-1e-7, 0)], None, "collision"),
        ([(0, 3, 4)], None, (1, 8)),
    ],
)
def test_a_listener_gets_what_the_formula_says(senders, sense, expected):
    signal = run(placed((0, 0), *senders, radius=8), sense=sense).nodes[0].output
    if isinstance(expected, str):
        assert (signal.kind, signal.strength) == (expected, None)
    else:
        assert signal.message == expected[0]
        assert signal.strength == pytest.approx(10 * math.log10(expected[1]))


def test_latitude_and_longitude_give_metres():
    """At 60° north, a degree of longitude is half of 111,195 m."""
    result = run(placed((10, 60), (10.001, 60), radius=80, geographic=True))
    assert result.nodes[0].output.strength == pytest.approx(
        10 * math.log10(2 * (100 / 55.5975) ** 2), abs=1e-4
    )


def test_the_degree_bound_counts_the_nodes_within_reach():
    result = run(placed((0, 0), (9, 0), (-10, 0), (0, 11)), radius=8)
    assert (result.max_degree, result.decodable(0)) == (2, {1, 2})


def test_a_battery_runs_flat_in_a_window_that_only_sends():
    async def beacon(node, channel):
        await channel.window(9, transmit=range(0, 9, 2), until_heard=True)

    result = sr.run(placed((0, 0), radius=1), beacon, propagation="sinr", faults=sr.Battery(3))
    assert result.nodes[0].died_at == 5


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (placed((0, 0), None, radius=1), "node 1 has no pos"),
        (placed((0, 0), (1, math.nan), radius=1), "pos of node 1 must be"),
        (placed((0, 0), (5, 5), (5, 5), radius=1), "nodes 1 and 2 have the same position"),
        (placed((0, 0), (1, 1)), "needs a radius.*sinr:radius=R"),
        (placed((35, 139), radius=1, geographic=True), "beyond a pole"),
    ],
)
def test_what_sinr_cannot_use_is_refused(graph, cause):
    with pytest.raises(sr.OptionError, match=cause):
        run(graph)


def test_beta_is_at_least_1_so_that_only_one_sender_can_win():
    with pytest.raises(sr.OptionError, match="beta must be a number at least 1"):
        sr.Sinr(beta=0.5)
