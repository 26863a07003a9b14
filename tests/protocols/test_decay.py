"""The exact odds of one iteration of Decay, in each of the forms that the protocols use."""

from fractions import Fraction
from functools import cache
from math import comb

import networkx as nx
import pytest
from scipy.stats import binomtest

import sleepradio as sr
from sleepradio.claims.paper.backoff import exact_success
from sleepradio.protocols import Backoff, MisDavies, MisNoCDNaive

DEGREES = (2, 3, 4, 8, 16, 32, 64)


def thinned(senders, chance_for):
    """The mean of ``chance_for(k)``, if each sender stays by a fair coin and k do."""
    return sum(Fraction(comb(senders, k), 2**senders) * chance_for(k) for k in range(senders + 1))


@cache
def hears(senders, slots, sending=False):
    """All senders use the first slot, and each goes on by a fair coin. So may the listener."""
    if slots == 0:
        return Fraction(0)
    if senders == 1 and not sending:
        return Fraction(1)
    return thinned(senders, lambda left: (maybe_sending if sending else hears)(left, slots - 1))


def maybe_sending(senders, slots):
    return (hears(senders, slots, True) + hears(senders, slots)) / 2


def hears_rival(rivals, slots):
    return thinned(rivals, lambda speaking: maybe_sending(speaking, slots))


def worst(chance, backoff_for):
    """The least chance, with the degree bound and the number of senders that give it."""
    return min(
        (chance(senders, backoff_for(degree).slots), degree, senders)
        for degree in DEGREES
        for senders in range(1, degree + 1)
    )


def low_degree_decay(degree):
    return MisDavies()._decay(64, degree)


def test_decay_in_low_degree_mis_succeeds_a_quarter_of_the_time_at_worst():
    assert worst(hears, low_degree_decay) == (Fraction(1, 4), 4, 4)


def test_a_marked_node_hears_a_rival_five_times_in_sixteen_at_worst():
    assert worst(hears_rival, low_degree_decay) == (Fraction(5, 16), 2, 1)


def test_a_tentative_member_finds_a_conflict_a_quarter_of_the_time_at_worst():
    def finds(rivals, slots):
        return thinned(rivals, lambda speaking: exact_success(speaking, slots, slots)) / 2

    assert worst(finds, lambda degree: Backoff(1, degree))[0] == pytest.approx(1 / 4)


def test_the_naive_baselines_extra_slot_gives_decay_the_odds_of_a_backoff():
    def naive(degree):
        return MisNoCDNaive()._backoff(64, degree)

    assert all(naive(degree).slots == Backoff(1, degree).slots + 1 for degree in DEGREES)
    assert worst(hears, naive)[0] > Fraction(1, 2)


@pytest.mark.parametrize(("senders", "degree"), [(4, 4), (3, 3), (2, 2), (8, 8)])
def test_an_announcement_is_heard_at_its_exact_rate(senders, degree):
    decay = MisDavies(backoff_factor=2000)._decay(64, degree)

    async def protocol(node, channel):
        if not node.input:
            await decay.send_decay(node, channel)
            return None
        heard = await channel.window(decay.rounds, listen=range(decay.rounds))
        return len({offset // decay.slots for offset in heard})

    hub = sr.run(nx.star_graph(senders), protocol, model="no-cd", inputs={0: True}).nodes[0]
    assert binomtest(hub.output, decay.iterations, float(hears(senders, decay.slots))).pvalue > 1e-3


@pytest.mark.parametrize("rivals", [1, 4])
def test_a_rival_is_heard_at_its_exact_rate(rivals):
    once, trials = Backoff(1, 4), 1500

    async def protocol(node, channel):
        return sum([await MisDavies()._hears_rival(node, channel, once) for _ in range(trials)])

    hub = sr.run(nx.star_graph(rivals), protocol, model="no-cd", scheduler="direct").nodes[0]
    assert binomtest(hub.output, trials, float(hears_rival(rivals, once.slots))).pvalue > 1e-3
