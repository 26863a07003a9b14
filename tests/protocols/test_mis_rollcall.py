"""The calculation and the steps that mis-rollcall's bound rests on."""

import math
from itertools import combinations_with_replacement, product
from random import Random

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binomtest

import sleepradio as sr
from sleepradio.protocols import Cluster
from sleepradio.protocols.mis_rollcall import MisRollcall, log_risk, ramp, schedule


def miss(p, rivals):
    """By listing who sends: the node comes first. In an isolated pair either may hear."""
    total = 0
    for own, *others in product((0, 1), repeat=1 + rivals):
        hears = own + others[0] == 1 if rivals == 1 else not own and sum(others) == 1
        total += (not hears) * math.prod(p if sends else 1 - p for sends in (own, *others))
    return total


@pytest.mark.parametrize("seed", range(20))
def test_the_dynamic_program_equals_brute_force_over_all_falling_degrees(seed):
    rng = Random(seed)
    degree = rng.randint(1, 5)
    chances = [rng.uniform(0.01, 0.6) for _ in range(rng.randint(1, 5))]
    falling = combinations_with_replacement(range(degree, 0, -1), len(chances))
    worst = max(math.prod(map(miss, chances, degrees)) for degrees in falling)
    assert math.exp(log_risk(chances, degree)) == pytest.approx(worst)


@pytest.mark.parametrize("degree", [49, 60, 333, 5000])
def test_bands_of_degrees_overstate_the_risk_but_only_slightly(degree):
    chances, rivals = ramp(150, degree), np.arange(degree, 0, -1)
    worst = np.zeros(degree)
    for p in chances:
        hears = rivals * p * (1 - p) ** rivals * np.where(rivals == 1, 2, 1)
        worst = np.maximum.accumulate(worst) + np.log1p(-hears)
    assert worst.max() - 1e-9 <= log_risk(chances, degree) <= 0.98 * worst.max()


@pytest.mark.parametrize(("n", "degree"), [(1, 1), (64, 2), (1024, 22), (10**6, 10**5)])
def test_each_phase_has_the_shortest_ramp_within_its_share_of_the_risk(n, degree):
    for phase in (1, 2, 9):
        chances, share = schedule(n, degree, 1.5, phase), 2**-phase / n**2.5
        assert math.exp(log_risk(chances, degree)) <= share
        if len(chances) > 2:
            assert math.exp(log_risk(ramp(len(chances) - 1, degree), degree)) > share


def test_a_pair_both_join_in_the_first_contest_at_the_rate_that_the_program_gives():
    pairs = 1500
    graph = nx.Graph((2 * pair, 2 * pair + 1) for pair in range(pairs))
    with pytest.warns(sr.BoundWarning):
        result = sr.run(graph, MisRollcall(confidence=0.01), n=4, scheduler="direct")
    rate = math.exp(log_risk(schedule(4, 1, 0.01, 1), 1))
    assert binomtest(len(sr.check_mis(graph, result).conflicts), pairs, rate).pvalue > 1e-3


def test_who_misses_the_roll_call_hears_the_members_in_the_next_contest_or_the_closing_pass():
    graph = nx.disjoint_union_all([nx.complete_graph(3)] * 40)
    first, second = (len(schedule(120, 2, 1.5, phase)) for phase in (1, 2))
    noise = sr.Jammer(rounds=range(first, first + 38))  # it hides the whole first roll call
    solution = sr.solve(graph, MisRollcall(), faults=[noise], scheduler="direct")
    out = [node.decided_at for node in solution.result.nodes.values() if not node.output]
    assert solution.valid
    assert first + 38 < min(out) <= first + 38 + second
    assert max(out) > first + 38 + second + 38


@pytest.mark.parametrize("spec", ["clique:n=30", "cycle:n=5", "gnp:n=30,p=0.5"])
def test_the_first_contest_has_a_winner(spec):
    graph = sr.load_topology(spec)
    for seed in range(10):
        result = sr.run(graph, MisRollcall(), seed=seed, scheduler="direct")
        first = len(schedule(result.n, result.max_degree, 1.5, 1))
        assert any(node.output and node.decided_at == first for node in result.nodes.values())


def test_a_node_that_never_learns_of_a_member_stays_for_the_whole_duration():
    protocol = MisRollcall(phase_factor=0.3)
    in_contests, start = [], 0
    for phase in range(1, 7):
        in_contests += [start] if phase % 3 else []
        start += len(schedule(64, 1, 1.5, phase)) + (38 if phase % 3 else 0)
    noise = sr.Jammer(rounds=[round + offset for round in in_contests for offset in range(9)])
    result = sr.run(nx.empty_graph(1), protocol, model="cd", faults=[noise])
    assert result.nodes[0].output is None
    assert result.rounds == protocol.duration(64, 1)


def test_its_messages_have_six_bits():
    graph = sr.load_topology("udg:n=200")
    assert sr.solve(graph, MisRollcall(), message_bits=6, scheduler="direct").valid
    with pytest.raises(sr.ProtocolError, match="6 bits"):
        sr.run(graph, MisRollcall(), message_bits=5, scheduler="direct")


def test_it_elects_the_heads_of_clusters():
    assert sr.solve("udg:n=100", Cluster(mis=MisRollcall()), scheduler="direct").valid


def test_it_spends_less_than_mis_lean():
    def mean_energy(protocol):
        runs = [sr.solve("udg:n=256", protocol, seed=s, scheduler="direct") for s in range(10)]
        return np.mean([solution.result.energy.max for solution in runs])

    assert mean_energy(MisRollcall()) < 0.85 * mean_energy("mis-lean")
