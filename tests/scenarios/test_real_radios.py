"""TSCH collection against TSCH-Sim's figures, and Glossy against what its authors report."""

from functools import partial

import networkx as nx
import pytest

import sleepradio as sr

GRID = nx.grid_2d_graph(7, 7)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["line, own cells", "line, shared cell", "grid, shared cell"])
def test_tsch_collection_agrees_with_tsch_sim(scenario, name):
    arguments, theirs = scenario("tsch").EXPERIMENTS[name]
    delivery, latency, frames, duty_cycle = scenario("tsch").mean_of_runs(arguments, seeds=5)
    assert delivery == pytest.approx(theirs[0], abs=0.01)
    assert latency == pytest.approx(theirs[1], rel=0.1)
    assert frames == pytest.approx(theirs[2], rel=0.05)
    assert duty_cycle == pytest.approx(theirs[3], rel=0.04)


def test_tsch_on_a_lossless_line_costs_what_its_slots_add_up_to(scenario):
    """Ten readings from each of five nodes take 150 frames, and as many acknowledgements."""
    delivery, latency, frames, duty_cycle = scenario("tsch").measure(
        nx.path_graph(6), 1, 3, 10, False, seconds=160
    )
    idle_listens = 4 * 2286 + 2285 - 150  # 160 s end within the slot in which the sink listens
    on_ms = 2 * 150 * (128 + 25) * 0.032 + idle_listens * 2.2
    assert (delivery, frames) == (1, 150)
    assert latency == pytest.approx(0.035 + 0.025, abs=0.01)  # half a slotframe, and 2.5 slots
    assert duty_cycle == pytest.approx(on_ms / 6 / 160_000)


@pytest.mark.parametrize("times", [1, 2, 3])
def test_glossy_reaches_each_node_of_a_lossless_grid_at_one_hop_a_round(scenario, times):
    protocol = partial(scenario("glossy").glossy, times=times)
    nodes = sr.run(GRID, protocol, inputs={(0, 0): 7}, scheduler="direct").nodes
    assert {v: (node.output, node.decided_at, node.transmits) for v, node in nodes.items()} == {
        v: (7, sum(v), times) for v in GRID
    }


def test_glossy_needs_concurrent_transmissions_and_costs_less_than_broadcast(scenario):
    glossy, measure = scenario("glossy").glossy, scenario("glossy").measure
    colliding = measure(GRID, glossy, list(GRID), concurrent=False)[0]
    assert colliding == pytest.approx(0.71, abs=0.005)
    ours, decay = (measure(GRID, p, [(0, 0)]) for p in (glossy, sr.protocols.get("broadcast")))
    assert ours[0] == decay[0] == 1
    assert 3 * ours[2] < decay[2]


@pytest.mark.slow
def test_glossy_reaches_over_99_percent_of_grenoble(scenario, corpus):
    with pytest.warns(sr.TopologyWarning):
        graph = sr.load_topology(corpus / "grenoble.k7.gz", threshold=0.9)
    glossy, measure = scenario("glossy").glossy, scenario("glossy").measure
    with pytest.warns(sr.PropagationWarning, match="averages"):
        assert measure(graph, glossy, sorted(graph) * 4, propagation="links")[0] > 0.99
