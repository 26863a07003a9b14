import math

import networkx as nx
import pytest

import sleepradio as sr


@pytest.mark.parametrize("budget", [64, 512])
def test_a_reactive_jammer_costs_a_try_for_each_round_and_a_blind_one_only_log_t(scenario, budget):
    jamming = scenario("reactive_jammer")
    for solution in jamming.runs("reactive", budget, seeds=3):
        assert solution.valid
        assert solution.metrics == {"jammed_rounds": budget}
        assert solution.result.energy.total >= jamming.SENDERS + budget
    for solution in jamming.runs("blind", budget, seeds=3):
        assert solution.valid
        assert min(node.output for node in solution.result.nodes.values()) >= budget
        assert solution.result.energy.mean < math.log2(budget) + 3


def test_no_node_pays_before_a_beep_wakes_it(scenario, scheduler):
    graph = sr.load_topology("grid:n=36")
    hops = nx.shortest_path_length(graph, 0)
    graph.add_node("out of reach")
    woken, listening = scenario("wake_by_beeps").both_waves(graph, scheduler=scheduler)
    for v, distance in hops.items():
        node = woken.nodes[v]
        assert (node.started_at, node.listens, node.transmits) == (distance, 0, 1)
        assert node.output is (distance > 0)
        assert listening.nodes[v].awake == distance + 1
    lonely = woken.nodes["out of reach"]
    assert (lonely.started_at, lonely.awake) == (None, 0)
