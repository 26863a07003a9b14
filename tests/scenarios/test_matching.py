"""The matching of Dani, Gupta, Hayes and Pettie, against what follows from its definition."""

from functools import partial

import networkx as nx
import pytest

import sleepradio as sr


@pytest.fixture
def matching(scenario):
    return scenario("matching")


@pytest.fixture
def solve(matching):
    options = {"check": matching.MATCHING, "model": "no-cd", "scheduler": "direct"}
    return lambda graph, protocol, seed: sr.solve(graph, protocol, seed=seed, **options)


def test_two_neighbours_match_in_a_step_with_half_the_square_of_the_rate(matching, solve):
    async def one_step(node, channel):
        return await matching.match(node, channel, 1, lambda left: 0.8 if left == 1 else 0)

    found = sr.proportion(sum(solve(nx.path_graph(2), one_step, s).valid for s in range(400)), 400)
    assert found.low < 0.8**2 / 2 < found.high


def test_a_lone_node_pays_one_and_a_half_rounds_for_each_step_that_it_joins(matching, solve):
    steps = 20 * 6
    expected = 1.5 * sum(1 / (2 + 3 * (1 - (t - 1) / steps)) for t in range(1, steps + 1))
    runs = (solve(nx.empty_graph(1), matching.rising_rate, seed) for seed in range(100))
    found = sr.mean(run.result.energy.max for run in runs)
    assert found.low < expected < found.high


def test_with_too_few_steps_the_pairs_are_still_a_matching_but_not_a_maximal_one(matching, solve):
    hasty = partial(matching.rising_rate, steps_factor=1)
    problems = [x for s in range(5) for x in solve("gnp:n=20,p=0.3", hasty, s).check.problems]
    assert problems
    assert all(problem.endswith("are both unmatched") for problem in problems)
