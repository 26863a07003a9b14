"""What `receive` adds to its plain loop, to which test_against_reference.py holds it."""

import sys
from itertools import count

import networkx as nx
import numpy as np
import pytest

import sleepradio as sr
from sleepradio.emulator.engine.medium import Medium
from sleepradio.emulator.engine.waiting import Agenda

PAIR, ALONE = nx.path_graph(2), nx.empty_graph(1)
LONG = 10**18


def waiter(timeout=None, **schedule):
    """Node 0 waits, and a node with an input sends 7 in that round."""

    async def protocol(node, channel):
        if node.input is None:
            signal = await channel.receive(timeout, **schedule)
            return signal.kind, signal.message
        await channel.sleep(node.input)
        await channel.transmit(7)
        return None

    return protocol


@pytest.mark.parametrize(
    ("schedule", "transmits", "listens"),
    [
        ({}, 0, LONG + 1),
        ({"listen": range(0, 10**30, 100)}, 0, LONG // 100 + 1),
        ({"transmit": [5, LONG - 1, LONG + 1]}, 2, LONG - 1),
        ({"transmit": range(6, 10**30, 60), "listen": range(0, 10**30, 4)}, LONG // 60 + 1, None),
        ({"listen": np.array([3, LONG])}, 0, 2),
    ],
)
def test_a_wait_of_any_length_takes_no_time(scheduler, schedule, transmits, listens):
    result = sr.run(PAIR, waiter(**schedule), inputs={1: LONG}, scheduler=scheduler)
    node = result.nodes[0]
    assert (node.output, node.finished_at) == (("message", 7), LONG + 1)
    assert (node.transmits, node.listens) == (transmits, listens or LONG // 4 + 1)


def test_a_timeout_gives_silence(scheduler):
    node = sr.run(ALONE, waiter(10**9), scheduler=scheduler).nodes[0]
    assert (node.output, node.finished_at, node.listens) == (("silence", None), 10**9, 10**9)


def test_a_run_in_which_all_wait_for_ever_is_quiet_and_says_since_when(scheduler):
    async def protocol(node, channel):
        await channel.sleep(node.input)
        await channel.receive(listen=range(0, sys.maxsize, 2))

    result = sr.run(PAIR, protocol, inputs={0: 3, 1: 10}, scheduler=scheduler)
    assert (result.stopped, result.rounds, result.waiting) == ("quiet", 10, {0: 3, 1: 10})
    assert [node.listens for node in result.nodes.values()] == [4, 0]
    assert result.to_dict()["waiting"] == {"0": 3, "1": 10}


@pytest.mark.parametrize(
    ("options", "stopped", "rounds"),
    [
        ({}, "quiet", 0),
        ({"max_rounds": LONG}, "max_rounds", LONG),
        ({"faults": sr.LateStart({1: 40})}, "quiet", 40),
        ({"faults": sr.Battery(10**9)}, "done", 10**9),
        ({"faults": sr.Crash({0: 5, 1: 9})}, "done", 9),
        ({"faults": sr.Crash({0: 5})}, "quiet", 0),
        ({"faults": sr.Jammer(rounds=[LONG])}, "done", LONG + 1),
        ({"faults": sr.Jammer([0], rounds=range(7, 9))}, "quiet", 8),
        ({"faults": sr.Jammer(), "model": "no-cd"}, "quiet", 0),
        ({"faults": sr.Jammer(p=0)}, "quiet", 0),
        ({"faults": sr.Jammer(frequencies=[1]), "frequencies": 2}, "quiet", 0),
    ],
)
def test_a_run_is_quiet_only_if_its_plain_loops_would_never_end(options, stopped, rounds):
    result = sr.run(PAIR, waiter(), **options)
    assert (result.stopped, result.rounds) == (stopped, rounds)


@pytest.mark.parametrize(("graph", "rounds"), [(PAIR, 51), (nx.empty_graph(2), 0)])
def test_a_transmission_to_come_puts_off_the_quiet_only_if_it_has_a_neighbour(graph, rounds):
    result = sr.run(graph, waiter(transmit=[50]))
    assert (result.stopped, result.rounds) == ("quiet", rounds)


@pytest.mark.parametrize(
    ("link", "frequency", "listen", "ending"),
    [
        ({"up": range(1, 5)}, 0, None, ("quiet", 0)),
        ({"up": range(LONG - 5, 2 * LONG)}, 0, None, ("quiet", LONG + 1)),
        ({}, 1, None, ("quiet", 0)),
        ({}, 0, [3, 15], ("quiet", 0)),
        ({}, 0, [3, LONG], ("quiet", LONG + 1)),
    ],
)
def test_a_beacon_costs_nothing_while_nobody_can_hear_it(link, frequency, listen, ending):
    async def protocol(node, channel):
        if node.input:
            await channel.tune(frequency)
            await channel.receive(transmit=range(0, 10**30, 10))
        await channel.receive(listen=listen)

    air = sr.Links(nx.Graph([(0, 1, link)]))
    result = sr.run(PAIR, protocol, inputs={0: True}, frequencies=2, propagation=air)
    assert (result.stopped, result.rounds) == ending


def test_broadcast_does_not_bypass_a_wrapper_that_forwards_by_getattr():
    class Deaf:
        def __init__(self, outer):
            self.outer = outer

        def __getattr__(self, name):
            return getattr(self.outer, name)

        def window(self, length, transmit=(), listen=(), *more):
            return self.outer.window(length, transmit, (), *more)

    async def protocol(node, channel):
        return await sr.subroutine(sr.protocols.Broadcast(), node, Deaf(channel))

    assert sr.run(PAIR, protocol, inputs={0: 5}).nodes[1].output is None


class Plain(sr.ForwardingChannel):
    pass


def test_rare_noise_ends_a_wait_in_the_round_in_which_the_loop_hears_it():
    async def plainly(node, channel):
        return await waiter()(node, Plain(channel))

    options = {"faults": sr.Jammer(p=1e-4), "scheduler": "direct"}
    fast, plain = (sr.run(nx.empty_graph(4), p, **options) for p in (waiter(), plainly))
    assert fast.rounds > 8192  # past the first search for noise
    assert dict(fast.nodes) == dict(plain.nodes)


def test_a_wrapper_inherits_the_loop_and_so_sees_every_round():
    class Counting(sr.ForwardingChannel):
        listens = 0

        def listen(self):
            self.listens += 1
            return super().listen()

    async def protocol(node, channel):
        counting = Counting(channel)
        await counting.receive(10, transmit=[0], listen=range(6))
        return counting.listens, node.awake, node.round, counting.waits_for_free

    assert sr.run(ALONE, protocol).nodes[0].output == (5, 6, 10, False)


def test_a_subroutine_waits_for_free():
    async def protocol(node, channel):
        return await sr.subroutine(waiter(), node, channel, rounds=2 * LONG)

    assert sr.run(PAIR, protocol, inputs={1: LONG}).nodes[0].output == ("message", 7)


def test_a_schedule_may_be_anything_that_answers_in_but_no_iterator():
    class Even:
        def __contains__(self, offset):
            return offset % 2 == 0

    assert sr.run(PAIR, waiter(listen=Even()), inputs={1: 8}).nodes[0].listens == 5
    for bad, cause in ((count(), "a list, a set or a range"), ([0.5], "whole numbers")):
        with pytest.raises(sr.ProtocolError, match=cause):
            sr.run(ALONE, waiter(listen=bad))


def test_a_waiting_node_is_not_resumed_while_others_are_busy(monkeypatch):
    async def protocol(node, channel):
        if not node.input:
            return await channel.receive()
        for _ in range(100):
            await channel.transmit()
        return None

    resumed, barriers = [], Medium.barriers
    monkeypatch.setattr(
        Medium, "barriers", lambda self: (resumed.extend(r) or r for r in barriers(self))
    )
    sr.run(nx.empty_graph(50), protocol, inputs={0: True})
    assert len(resumed) == 50 + 100


def test_timeouts_that_were_called_off_do_not_pile_up():
    agenda = Agenda()
    for round in range(10_000):
        agenda.put("wait", 10**9 + round)
        agenda.drop("wait")
    agenda.put("wait", 10**10)
    assert len(agenda._heap) < 100
    assert agenda.first() == 10**10


@pytest.mark.parametrize("faults", [(), ["loss:p=0.3", "jam:p=0.05", "battery:awake=90"]])
def test_broadcast_gives_the_same_with_and_without_free_waiting(faults):
    broadcast = sr.protocols.get("broadcast")

    async def wrapped(node, channel):
        return await broadcast(node, Plain(channel))

    graph = sr.load_topology("udg:n=60,degree=5")
    fast, plain = (
        sr.run(graph, p, model="cd", inputs={0: 5}, faults=faults) for p in (broadcast, wrapped)
    )
    assert dict(fast.nodes) == dict(plain.nodes)
