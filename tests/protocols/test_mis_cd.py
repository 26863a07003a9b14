"""Algorithm 1, and the baselines that are built on it."""

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.protocols import get

GRAPH = sr.load_topology("udg:n=64,degree=10")


def outputs(result):
    return {label: node.output for label, node in result.nodes.items()}


def test_a_lone_node_is_awake_for_its_rank_and_one_announcement():
    result = sr.run(nx.empty_graph(1), get("mis-cd"), n=1024)
    assert (result.rounds, result.energy.max) == (41, 41)


@pytest.mark.parametrize("seed", range(3))
def test_beeps_give_the_same_run_as_collision_detection(seed):
    cd, beep = (sr.run(GRAPH, get("mis-cd"), model=model, seed=seed) for model in ("cd", "beep"))
    assert cd.nodes == beep.nodes


def test_the_naive_baseline_makes_the_same_choices_but_never_sleeps():
    efficient, naive = (sr.run(GRAPH, get(name)) for name in ("mis-cd", "mis-cd-naive"))
    assert (outputs(naive), naive.rounds) == (outputs(efficient), efficient.rounds)
    assert all(node.awake == node.finished_at for node in naive.nodes.values())
    assert efficient.energy.total < naive.energy.total / 2


def test_the_naive_no_cd_baseline_never_sleeps():
    result = sr.run(GRAPH, get("mis-no-cd-naive", "tight"), scheduler="direct")
    assert all(node.awake == node.finished_at for node in result.nodes.values())


def test_over_backoffs_a_lone_node_pays_one_backoff_a_bit():
    result = sr.run(nx.empty_graph(1), get("mis-no-cd-backoff"), n=1024, max_degree=32)
    node, iterations = result.nodes[0], 260
    assert result.rounds == 41 * iterations * 5
    assert node.transmits / iterations + node.listens / (iterations * 5) == 41
