"""The calculation and the steps that mis-lean's bound rests on."""

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binomtest

import sleepradio as sr
from sleepradio.protocols import MisLean
from sleepradio.protocols.mis_lean import MISS, _plan, ladder


def worst_miss(max_degree):
    """The largest product over the rungs, if the number of senders may fall between them."""
    senders = np.arange(max_degree + 1, 1, -1)
    worst = np.ones(len(senders))
    for p in ladder(max_degree):
        worst = np.maximum.accumulate(worst * (1 - senders * p * (1 - p) ** (senders - 1)))
    return worst[-1]


def test_a_pass_over_the_ladder_misses_with_probability_at_most_five_eighths():
    widest_steps = [4 * 6**k - 1 for k in range(8)]  # up to 1,119,743
    misses = [worst_miss(degree) for degree in [*range(1, 2049), *widest_steps]]
    assert max(misses) == pytest.approx(MISS)


@pytest.mark.parametrize(("n", "degree"), [(1, 1), (64, 2), (1024, 22), (10**6, 10**5)])
def test_the_lengths_keep_the_union_bound_within_the_confidence(n, degree):
    plan, rungs = _plan(MisLean(), n, degree), len(ladder(degree))
    both_survive = plan.phases * n * degree / 2 * MISS ** (len(plan.contest) / rungs)
    unheard = n * MISS ** ((len(plan.announcement) - 1) / rungs)
    assert both_survive + unheard <= n**-1.5


def test_a_pair_both_survive_at_the_rate_that_the_bound_allows():
    protocol, pairs = MisLean(confidence=0.01, phase_factor=0.1), 1500
    graph = nx.Graph((2 * pair, 2 * pair + 1) for pair in range(pairs))
    with pytest.warns(sr.BoundWarning):
        result = sr.run(graph, protocol, n=4, scheduler="direct")
    rate = MISS ** len(_plan(protocol, 4, 1).contest)
    assert binomtest(len(sr.check_mis(graph, result).conflicts), pairs, rate).pvalue > 1e-3


@pytest.mark.parametrize("spec", ["clique:n=30", "cycle:n=5", "gnp:n=30,p=0.5"])
def test_every_phase_has_a_winner(spec):
    graph = sr.load_topology(spec)
    for seed in range(10):
        result = sr.run(graph, MisLean(phase_factor=0.1), seed=seed, scheduler="direct")
        assert any(node.output for node in result.nodes.values())


def test_it_spends_under_300_rounds_on_1024_nodes():
    graphs = [sr.load_topology("udg:n=1024,degree=10", seed=seed) for seed in range(5)]
    runs = [sr.run(g, MisLean(), seed=seed, scheduler="direct") for seed, g in enumerate(graphs)]
    assert np.mean([result.energy.max for result in runs]) < 300
