"""Algorithm 1, and the baselines that are built on it."""

import math

import networkx as nx
import pytest
from scipy.stats import binom

import sleepradio as sr
from sleepradio.protocols import get

GRAPH = sr.load_topology("udg:n=64,degree=10")


def outputs(result):
    return {label: node.output for label, node in result.nodes.items()}


def test_a_lone_node_is_awake_for_its_rank_and_one_announcement():
    result = sr.run(nx.empty_graph(1), get("mis-cd"), n=1024)
    assert (result.rounds, result.energy.max) == (41, 41)


def test_small_graphs_are_told_that_n_is_64_unless_it_is_set():
    lone = nx.empty_graph(1)
    assert [sr.run(lone, get("mis-cd"), n=n).rounds for n in (None, 64, "exact")] == [25, 25, 5]


def test_four_is_the_least_phase_factor_that_the_energy_proof_can_use():
    """It needs fewer than C log n fruitful rounds among 8 C log n to have a chance below 1/n²."""

    def by_exact_tail(factor, log_n):
        return binom.cdf(factor * log_n - 1, 8 * factor * log_n, 1 / 4) < 4.0**-log_n

    def as_printed(factor, log_n):
        return math.exp(-factor * log_n / 4) < 4.0**-log_n

    for bound, least in ((by_exact_tail, get("mis-cd").phase_factor), (as_printed, 6)):
        assert all(bound(least, log_n) for log_n in range(1, 65))
        assert not bound(least - 1, 20)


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
