"""Outages, and starts by a signal. The reference medium holds their effect on each call."""

import networkx as nx

import sleepradio as sr


def test_after_an_outage_a_node_starts_afresh_and_its_energy_adds_up(scheduler):
    lives = []

    async def protocol(node, channel):
        lives.append((node.round, node.awake, node.input, node.rng.random()))
        node.decide(len(lives))
        await channel.window(30, listen=range(30))

    outage = sr.Outage({0: [range(10, 25), range(100, 100)]})
    options = {"inputs": {0: "x"}, "faults": [outage], "scheduler": scheduler}
    result = sr.run(nx.empty_graph(1), protocol, **options)
    node = result.nodes[0]
    assert [life[:3] for life in lives] == [(0, 0, "x")] * 3
    assert len({life[3] for life in lives}) == 3
    assert node.history == ((0, 1), (10, None), (25, 2), (100, 3))
    assert (node.awake, node.started_at, node.died_at, node.finished_at) == (70, 0, None, 130)
    assert [(outage.start, outage.stop) for outage in node.outages] == [(10, 25), (100, 100)]


def test_a_node_that_is_down_at_the_end_has_died_of_its_outage():
    async def protocol(node, channel):
        return True

    node = sr.run(nx.empty_graph(1), protocol, faults=["outage:0@5:50"], max_rounds=20).nodes[0]
    assert (node.output, node.died_at, node.died_of, node.outages) == (None, 5, "outage", ())


def test_the_code_of_an_earlier_life_is_unwound_but_changes_nothing(scheduler):
    unwound = []

    async def protocol(node, channel):
        try:
            await channel.sleep(10)
        finally:
            unwound.append(True)
            node.report(len(unwound))

    result = sr.run(nx.empty_graph(1), protocol, faults=["outage:0@5:6"], scheduler=scheduler)
    assert (result.nodes[0].history, len(unwound)) == (((16, 1),), 2)


def test_until_decided_waits_for_the_outages_to_come():
    async def protocol(node, channel):
        await channel.sleep(2)
        node.decide(True)
        await channel.sleep(1000)

    result = sr.run(nx.empty_graph(1), protocol, faults=["outage:0@50:60"], until="decided")
    assert (result.stopped, result.rounds) == ("decided", 62)


def test_a_random_outage_takes_its_share_for_its_length():
    async def protocol(node, channel):
        await channel.sleep(100)

    faults = ["outage:share=0.25,rounds=10:14,length=7"]
    nodes = sr.run(nx.empty_graph(200), protocol, faults=faults).nodes.values()
    outages = [outage for node in nodes for outage in node.outages]
    assert len(outages) == 50
    assert set(outages) == {range(start, start + 7) for start in range(10, 14)}


async def pass_it_on(node, channel):
    await channel.transmit("up")
    return node.woken_by or "by the clock"


def test_a_signal_starts_a_node_in_the_next_round_for_free(scheduler):
    late = sr.LateStart({0: 10**12, 1: None, 2: 10**13}, wake=True)
    result = sr.run(nx.path_graph(3), pass_it_on, faults=[late], scheduler=scheduler)
    nodes = result.nodes.values()
    assert [node.started_at - 10**12 for node in nodes] == [0, 1, 2]
    assert [node.output for node in nodes] == ["by the clock", *[sr.Signal("message", "up")] * 2]
    assert [node.awake for node in nodes] == [1, 1, 1]


def test_a_node_that_no_signal_reaches_never_starts_and_the_result_says_so():
    result = sr.run(nx.empty_graph(2), pass_it_on, faults=["late:1@never"])
    assert (result.stopped, result.rounds, result.nodes[1].started_at) == ("quiet", 1, None)
    assert result.notes == ("some nodes were never woken, so their code did not run",)
