"""Transmissions with the same message count as one arrival."""

import enum
import math
from dataclasses import dataclass
from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest

import sleepradio as sr
from sleepradio.emulator.recorder import Recorder


class Fates(Recorder):
    def __init__(self):
        self.fates = []

    def fate(self, node, start, mask, sender, cause, figure):
        self.fates.append((sender, cause, round(figure, 2)))


def heard(messages, *, links=(), rounds=1, **options):
    """What node 0 hears in each round, while nodes 1, 2, ... send these messages."""

    async def protocol(node, channel):
        if node.input is None:
            node.decide([await channel.listen() for _ in range(rounds)])
        else:
            await channel.window(rounds, transmit=range(rounds), message=node.input[0])

    graph = nx.star_graph(len(messages))
    nx.set_node_attributes(graph, dict(enumerate([(0, 0), (1, 0), (0, 1), (-1, 0)])), "pos")
    for sender, data in enumerate(links, 1):
        graph.edges[0, sender].update(data)
    if links:
        air = {name: options.pop(name) for name in ("lost", "capture_db") if name in options}
        options["propagation"] = sr.Links(graph, **air)
    inputs = {v: (message,) for v, message in enumerate(messages, 1)}
    options = {"concurrent": True, "message_bits": None, "scheduler": "direct"} | options
    return sr.run(graph, protocol, inputs=inputs, **options).nodes[0].output


class Level(enum.IntEnum):
    LOW = 1


class Pair(NamedTuple):
    one: int
    other: int


@dataclass(frozen=True, eq=False)
class Packet:
    value: object


def test_equal_messages_are_received_only_with_concurrent():
    assert heard(["a"] * 3) == [sr.Signal("message", "a")]
    assert heard(["a"] * 3, concurrent=None)[0].kind == "collision"
    assert heard(["a", "a", "b"])[0].kind == "collision"
    assert heard(["a", "a"], model="beep")[0].kind == "beep"
    assert heard(["a", "a"], faults="jam:p=1")[0].kind == "collision"


@pytest.mark.parametrize(
    "messages",
    [
        (1, True),
        (1, 1.0),
        (1, Level.LOW),
        (1, np.int64(1)),
        (0.0, -0.0),
        ((1, 2), Pair(1, 2)),
        ((0, (1,)), (0, (True,))),
        (frozenset([1]), frozenset([1.0])),
        (Packet(1), Packet(1.0)),
    ],
    ids=repr,
)
def test_messages_that_a_listener_could_tell_apart_collide(messages):
    assert heard(messages)[0].kind == "collision"


@pytest.mark.parametrize(
    "make",
    [
        lambda: None,
        lambda: float("nan"),
        lambda: np.float32("nan"),
        lambda: Packet((1, "a")),
        lambda: frozenset([1, b"x"]),
    ],
)
def test_two_copies_of_a_message_are_the_same(make):
    assert heard([make(), make()])[0].kind == "message"


def test_the_powers_add_up_and_may_capture_together():
    links, fates = [{"rssi": -70}] * 3, Fates()
    (signal,) = heard("aab", links=links, capture_db=3, trace=fates)
    assert (signal.message, signal.strength) == ("a", pytest.approx(-70 + 10 * math.log10(2)))
    assert fates.fates == [(1, "captured", 3.01), (2, "captured", 3.01)]
    assert heard("aab", links=links, capture_db=3.1)[0].kind == "collision"


def test_one_unknown_strength_makes_the_sum_unknown():
    (signal,) = heard("aa", links=[{"rssi": -70}, {"pdr": 1}])
    assert (signal.message, signal.strength) == ("a", None)


@pytest.mark.parametrize("lost", ["noise", "silence"])
def test_a_message_is_decoded_if_any_link_would_have_delivered_it_alone(lost):
    def delivered(*pdrs):
        signals = heard("aa", links=[{"pdr": pdr} for pdr in pdrs], lost=lost, rounds=200)
        return {round for round, signal in enumerate(signals) if signal.kind == "message"}

    first, second = delivered(0.5, 0), delivered(0, 0.3)
    assert first < delivered(0.5, 0.3) == first | second


def test_a_joined_arrival_is_garbled_only_if_every_draw_fails():
    for pdr, expected in ((1, []), (0, [(1, "garbled", 0), (2, "garbled", 0)])):
        heard("aa", links=[{"pdr": 0}, {"pdr": pdr}], trace=(fates := Fates()))
        assert fates.fates == expected


@pytest.mark.filterwarnings("ignore:.*no two nodes are linked")
def test_under_sinr_two_senders_reach_further_than_one():
    air = sr.Sinr(alpha=2, beta=2, reach=1, radius=0.8)  # each has the power 1.28
    assert heard("aa", propagation=air, trace=(fates := Fates()))[0].message == "a"
    assert fates.fates == [(1, "decoded", 2.56), (2, "decoded", 2.56)]
    assert heard("ab", propagation=air)[0].kind == "collision"


def test_a_protocol_that_lacks_its_concurrent_transmissions_gets_a_note():
    async def flood(node, channel):
        await channel.transmit()

    async def caller(node, channel):
        await sr.subroutine(flood, node, channel, rounds=1)

    flood.concurrent, graph = True, nx.path_graph(2)
    assert sr.run(graph, flood).concurrent
    assert "runs without them" in sr.run(graph, flood, concurrent=False).notes[0]
    with pytest.warns(sr.ModelWarning, match=r"declare\(concurrent=True\)"):
        sr.run(graph, caller)
