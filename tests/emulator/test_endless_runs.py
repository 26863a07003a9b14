"""A run that may never stop says so while it goes on."""

import networkx as nx
import pytest

import sleepradio as sr


def wavers(times):
    async def protocol(node, channel):
        for turn in range(times):
            node.report(turn)
            await channel.sleep(500)
        await channel.receive()

    return protocol


def test_outputs_that_keep_changing_get_one_warning():
    with pytest.warns(RuntimeWarning, match="may never stop as stable:600") as caught:
        result = sr.run(nx.empty_graph(1), wavers(40), until="stable:600")
    assert (len(caught), result.stopped) == (1, "stable")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("times", "options"),
    [
        (40, {"max_rounds": 10**6}),
        (3, {"faults": ["late:0@1000000"]}),
        (3, {"faults": ["late:0@1000000,wake=true"]}),
        (3, {"faults": ["outage:0@5:1000000"]}),
    ],
)
def test_a_limit_or_a_late_fault_is_no_cause_for_a_warning(times, options):
    result = sr.run(nx.empty_graph(1), wavers(times), until="stable:600", **options)
    assert result.stopped == "stable"


def test_a_long_wait_for_an_adversary_gets_one_warning():
    async def waits(node, channel):
        await channel.receive(listen=range(0, 10**9, 1000))

    late_jammer = sr.Adversary(lambda graph, rng: lambda round, senders: round == 15_000)
    with pytest.warns(RuntimeWarning, match="adversary might yet jam") as caught:
        result = sr.run(nx.empty_graph(1), waits, faults=[late_jammer])
    assert (len(caught), result.rounds) == (1, 15_001)


def test_a_subroutine_that_is_written_never_to_return_gets_a_warning():
    async def caller(node, channel):
        await sr.subroutine(sr.declare(until="stable:9")(wavers(1)), node, channel, rounds=5)

    with pytest.warns(sr.ModelWarning, match="never cut short") as caught:
        sr.run(nx.empty_graph(2), caller)
    assert len(caught) == 1
