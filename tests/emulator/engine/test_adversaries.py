"""An adversary is asked after the nodes have chosen, in just the rounds in which one is awake."""

import networkx as nx
import pytest

import sleepradio as sr

FAR = 10**12


def run(protocol, jams=(), *, faults=(), **options):
    asked = []

    def jam(round, senders):
        asked.append((round, dict(senders)))
        return round in jams

    faults = [sr.Adversary(lambda graph, rng: jam), *faults]
    return sr.run(nx.path_graph(2), protocol, inputs={0: True}, faults=faults, **options), asked


def test_it_is_asked_once_in_each_awake_round_of_any_call_and_never_in_sleep():
    async def protocol(node, channel):
        if node.input:
            await channel.window(6, transmit=[1, 4], message="window")
            await channel.receive(FAR, transmit=[2], listen=[FAR - 1], message="receive")
        else:
            await channel.window(9, listen=[0, 1, 2, 3], until_heard=True)
            await channel.window(5)
            await channel.transmit("single")

    assert run(protocol)[1] == [
        (0, {}),
        (1, {0: "window"}),
        (4, {0: "window"}),
        (8, {0: "receive"}),
        (14, {1: "single"}),
        (FAR + 5, {}),
    ]


@pytest.mark.parametrize(("model", "ending"), [("cd", ("done", 51)), ("no-cd", ("quiet", 0))])
def test_endless_waits_go_on_only_if_they_could_hear_its_noise(model, ending):
    async def protocol(node, channel):
        await channel.receive()

    result, _ = run(protocol, [50], model=model)
    assert (result.stopped, result.rounds) == ending


def test_a_node_that_waits_to_be_woken_is_not_awake_but_hears_its_noise():
    async def protocol(node, channel):
        if node.input:
            await channel.window(9, listen=[5])
        return node.woken_by

    result, asked = run(protocol, range(9), faults=[sr.LateStart({1: None}, wake=True)])
    assert asked == [(5, {})]
    assert (result.nodes[1].started_at, result.nodes[1].output.kind) == (6, "collision")


@pytest.mark.parametrize("answer", [[False, False], {0: False, 1: True}])
def test_a_truth_value_for_each_node_is_not_taken_for_labels(answer):
    async def listens(node, channel):
        await channel.listen()

    adversary = sr.Adversary(lambda graph, rng: lambda round, senders: answer)
    with pytest.raises(sr.FaultError, match="return a collection of labels"):
        sr.run(nx.path_graph(2), listens, faults=[adversary])
