from fractions import Fraction
from functools import cache
from math import comb

import networkx as nx
import pytest
from scipy.stats import binomtest

import sleepradio as sr
from sleepradio.protocols import Backoff


@cache
def none_alone(senders, slots):
    """The chance that no slot has exactly one sender. Each takes the first with chance 1/2."""
    if slots == 1:
        return Fraction(senders != 1)
    return sum(
        Fraction(comb(senders, first), 2**senders) * none_alone(senders - first, slots - 1)
        for first in range(senders + 1)
        if first != 1
    )


def exact_success(senders, slots):
    return 1 - none_alone(senders, slots)


@pytest.mark.parametrize(
    ("senders", "slots", "success"),
    [(1, 3, 1), (2, 2, 0.5), (3, 2, 0.75), (8, 3, 0.50708), (2, 4, 0.65625), (32, 5, 0.50773)],
)
def test_an_iteration_succeeds_at_its_exact_rate(senders, slots, success):
    assert float(exact_success(senders, slots)) == pytest.approx(success, abs=5e-6)
    backoff = Backoff(20_000, 2**slots)

    async def protocol(node, channel):
        if not node.input:
            await backoff.send(node, channel)
            return None
        heard = await channel.window(backoff.rounds, listen=range(backoff.rounds))
        return len({offset // slots for offset in heard})

    hub = sr.run(nx.star_graph(senders), protocol, model="no-cd", inputs={0: True}).nodes[0]
    assert binomtest(hub.output, backoff.iterations, success).pvalue > 1e-3


def test_the_worst_iteration_succeeds_half_of_the_time():
    rates = [exact_success(d, slots) for slots in (2, 3, 4) for d in range(1, 2**slots + 1)]
    assert min(rates) == Fraction(1, 2)


@pytest.mark.parametrize(("estimate", "listens"), [(None, 50), (8, 30), (1, 20), (1000, 50)])
def test_a_backoff_costs_what_the_paper_says_and_keeps_nodes_in_step(estimate, listens):
    backoff = Backoff(10, 32)

    async def protocol(node, channel):
        await (backoff.send(node, channel) if node.input else backoff.receive(channel, estimate))

    sender, receiver = sr.run(nx.empty_graph(2), protocol, inputs={0: True}).nodes.values()
    assert (sender.transmits, sender.listens, sender.finished_at) == (10, 0, 50)
    assert (receiver.transmits, receiver.listens, receiver.finished_at) == (0, listens, 50)


def test_a_receiver_sleeps_once_it_has_heard():
    backoff = Backoff(100, 32)

    async def protocol(node, channel):
        if node.input:
            return list(await backoff.receive(channel))
        await backoff.send(node, channel)
        return None

    receiver = sr.run(nx.path_graph(2), protocol, model="no-cd", inputs={0: True}).nodes[0]
    assert receiver.output == [receiver.awake - 1]
    assert receiver.awake <= backoff.slots


def test_neighbours_that_both_exchange_find_each_other():
    async def protocol(node, channel):
        return bool(await Backoff(40, 2).exchange(node, channel))

    result = sr.run(nx.Graph([(0, 1), (2, 2)]), protocol, model="no-cd")
    assert [node.output for node in result.nodes.values()] == [True, True, False]
