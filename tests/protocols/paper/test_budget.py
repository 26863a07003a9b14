import pytest
from scipy.stats import binomtest

import sleepradio as sr

GRAPH = sr.load_topology("lower-bound:n=2000")


@pytest.mark.parametrize("strategy", ["coin", "scattered", "one-shot"])
@pytest.mark.parametrize("budget", [0, 1, 5])
def test_a_strategy_keeps_to_its_budget(strategy, budget):
    protocol = sr.protocols.get("mis-budget", strategy=strategy, b=budget)
    assert sr.run(GRAPH, protocol, scheduler="direct").energy.max == budget


@pytest.mark.parametrize(("strategy", "rate"), [("coin", 2**-4), ("one-shot", 1 / 4)])
def test_neighbours_miss_each_other_at_the_exact_rate(strategy, rate):
    result = sr.run(GRAPH, sr.protocols.get("mis-budget", strategy=strategy, b=4))
    assert binomtest(len(sr.check_mis(GRAPH, result).conflicts), 500, rate).pvalue > 1e-3
