import networkx as nx
import pytest

import sleepradio as sr

PAIR = nx.path_graph(2)


def heard_by(listener, **options):
    """Node 1 sends on frequency 2 for 12 rounds."""

    async def protocol(node, channel):
        if node.input is None:
            return await listener(node, channel)
        await channel.tune(2)
        await channel.window(12, transmit=range(12))
        return None

    return sr.run(PAIR, protocol, inputs={1: 1}, frequencies=3, **options).nodes[0].output


async def hopper(node, channel):
    await channel.sleep()
    await channel.tune([0, 1, 2, 1])
    assert (node.round, node.awake, node.frequencies) == (1, 0, 3)
    return [1 + offset for offset in await channel.window(7, listen=range(7))]


def test_a_node_hops_by_its_own_clock():
    async def in_a_subroutine(node, channel):
        await channel.sleep(3)
        return await sr.subroutine(hopper, node, sr.ForwardingChannel(channel), rounds=9)

    assert heard_by(hopper) == [2, 6]
    assert heard_by(hopper, faults=sr.LateStart({0: 1})) == [2, 6]
    assert heard_by(in_a_subroutine) == [2, 6]


def test_a_jammer_spoils_only_its_frequencies():
    jammer = sr.Jammer(frequencies=[0])
    assert heard_by(hopper, faults=jammer) == heard_by(hopper, faults=str(jammer)) == [2, 4, 6]
    assert heard_by(hopper, faults="jam:frequencies=1+2", model="no-cd") == []
    with pytest.raises(sr.OptionError, match="jammer is on frequency 3, but the run has only 0 to"):
        heard_by(hopper, faults=sr.Jammer(frequencies=3))


@pytest.mark.parametrize(
    ("frequency", "cause"),
    [
        (3, "no frequency 3: this run has 0 to 2"),
        ([0, -1], "no frequency -1"),
        ([], "a whole number or a sequence"),
        (1.0, "a whole number or a sequence"),
        ({0, 1}, "a whole number or a sequence"),
    ],
)
def test_an_unknown_frequency_is_refused(frequency, cause):
    with pytest.raises(sr.ProtocolError, match=cause):
        heard_by(lambda node, channel: channel.tune(frequency))


def test_a_released_subclass_of_channel_still_works_and_has_one_frequency():
    class Old(sr.Channel):
        def __init__(self, outer):
            self.outer = outer

        def transmit(self, message=1):
            return self.outer.transmit(message)

        def listen(self):
            return self.outer.listen()

        def sleep(self, rounds=1):
            return self.outer.sleep(rounds)

        sleep_until = window = None

    async def listener(node, channel):
        await Old(channel).tune(0)
        await channel.tune(2)
        return (await Old(channel).receive(3)).kind

    assert heard_by(listener) == "message"
    with pytest.raises(sr.ProtocolError, match="Old has only frequency 0"):
        heard_by(lambda node, channel: Old(channel).tune(1))
