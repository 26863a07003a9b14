"""A cap holds for a node's whole run, however the protocol spends its energy."""

import attrs
import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.protocols import get, names
from sleepradio.protocols.paper.energy_cap import CappedChannel, OutOfEnergy

CAPPED = [name for name in names() if "energy_cap" in attrs.fields_dict(type(get(name)))]
GRAPH = sr.load_topology("udg:n=64,degree=10")
CLIQUE = nx.complete_graph(40)  # on which the first guesses of the degree fail


@pytest.mark.parametrize("cap", [0, 1, 500, 3000])
@pytest.mark.parametrize("graph", [GRAPH, CLIQUE], ids=["udg", "clique"])
@pytest.mark.parametrize("name", CAPPED)
def test_the_energy_cap_is_reached_but_never_passed_and_everyone_decides(name, graph, cap):
    result = sr.run(graph, get(name, energy_cap=cap), scheduler="direct")
    assert result.energy.max == cap
    assert all(node.output in (True, False) for node in result.nodes.values())


@pytest.mark.parametrize("name", CAPPED)
def test_a_cap_that_is_not_passed_changes_nothing_and_any_lower_one_binds(name):
    def run(cap):
        return sr.run(CLIQUE, get(name, "tight", energy_cap=cap), scheduler="direct")

    free = run(None)
    most = free.energy.max
    assert run(most).nodes == free.nodes
    assert all(run(cap).energy.max == cap for cap in range(most - 1, 0, -most // 7))


@pytest.mark.parametrize("name", CAPPED)
def test_a_member_that_runs_out_while_announcing_stays_a_member(name):
    lone = nx.empty_graph(1)
    cap = sr.run(lone, get(name, "tight")).energy.max - 1
    node = sr.run(lone, get(name, "tight", energy_cap=cap)).nodes[0]
    assert (node.output, node.awake) == (True, cap)


@pytest.mark.parametrize(
    "call",
    [
        lambda channel: channel.transmit(),
        lambda channel: channel.listen(),
        lambda channel: channel.window(9, transmit=[0, 1], listen=[5]),
        lambda channel: channel.receive(100, transmit=[2], listen=range(0, 100, 3)),
        lambda channel: channel.receive(),
    ],
    ids=["transmit", "listen", "window", "receive", "endless receive"],
)
def test_no_call_gets_past_the_cap(call):
    async def protocol(node, channel):
        capped = CappedChannel(node, channel, 7)
        with pytest.raises(OutOfEnergy):  # noqa: PT012
            for _ in range(8):
                await call(capped)

    assert sr.run(nx.empty_graph(1), protocol).energy.max == 7


def test_a_capped_sender_still_hears_under_duplex():
    async def protocol(node, channel):
        return (await CappedChannel(node, channel, 1).transmit(node.input)).message

    result = sr.run(nx.path_graph(2), protocol, duplex=True, inputs={0: 5, 1: 6})
    assert [node.output for node in result.nodes.values()] == [6, 5]
