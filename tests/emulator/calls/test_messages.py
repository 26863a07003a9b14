import dataclasses
import enum
from functools import partial

import attrs
import networkx as nx
import numpy as np
import pytest

import sleepradio as sr

Colour = enum.Enum("Colour", "RED GREEN BLUE BLACK WHITE")
Options = enum.Flag("Options", "A B C")
Level = enum.IntEnum("Level", {"HIGH": 200})
Hello = dataclasses.make_dataclass("Hello", ["sender", "hops"], frozen=True)
Ack = attrs.make_class("Ack", ["to"], frozen=True)


async def relay(node, channel, message=None):
    if node.input:
        await channel.transmit(message)
    else:
        return await channel.listen()
    return None


def delivered(message, **options):
    protocol = partial(relay, message=message)
    return sr.run(nx.path_graph(2), protocol, inputs={0: 1}, **options).nodes[1].output


@pytest.mark.parametrize(
    ("message", "bits"),
    [
        ((None, np.True_), 2),
        (np.int64(-5), 4),
        (np.uint8(255), 8),
        (np.float32(1), 32),
        (np.float64(1), 64),
        (np.str_("ab"), 16),
        (Colour.RED, 3),
        (Options.A | Options.C, 3),
        (Level.HIGH, 8),
        (frozenset({3, 4}), 5),
        (Hello(7, (Colour.RED, None)), 7),
        (Ack(Hello(1, 2)), 3),
    ],
)
def test_a_message_arrives_as_it_is_and_has_its_stated_size(message, bits):
    signal = delivered(message, message_bits=bits)
    assert signal.kind == "message"
    assert signal.message is message
    with pytest.raises(sr.ProtocolError, match=f"a message of {bits} bits is over the limit"):
        delivered(message, message_bits=bits - 1)


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (dataclasses.make_dataclass("Loose", ["x"])(1), "Loose, which is not frozen"),
        (attrs.make_class("Loose", ["x"])(1), "Loose, which is not frozen"),
        (Hello(1, [2]), "holds a list"),
        (np.zeros(2), "holds a ndarray"),
        (Hello, "holds a type"),
    ],
)
def test_what_could_change_after_it_was_sent_is_refused(message, cause):
    with pytest.raises(sr.ProtocolError, match=cause):
        delivered(message)


@pytest.mark.parametrize(
    ("model", "kinds"),
    [
        ("cd", ["message", "collision", "message", "silence"]),
        ("no-cd", ["message", "silence", "message", "silence"]),
        ("beep", ["beep", "beep", "beep", "silence"]),
    ],
)
def test_under_duplex_a_sender_hears_the_others_at_no_extra_energy(model, kinds):
    async def shout(node, channel):
        signal = await channel.transmit()
        return "nothing" if signal is None else signal.kind

    graph = nx.union(nx.path_graph(3), nx.empty_graph([3]))
    assert {n.output for n in sr.run(graph, shout, model=model).nodes.values()} == {"nothing"}
    shout.duplex = True
    result = sr.run(graph, partial(shout), model=model)
    assert [node.output for node in result.nodes.values()] == kinds
    assert (result.duplex, result.energy.total) == (True, 4)
    assert sr.run(graph, shout, duplex=False).nodes[0].output == "nothing"
