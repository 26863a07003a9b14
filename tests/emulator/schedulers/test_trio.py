"""Living with trio, asyncio and Ctrl-C."""

import asyncio
import signal

import networkx as nx
import pytest
import trio

import sleepradio as sr

GRAPH = nx.cycle_graph(12)
MIS = sr.protocols.MisCD()


async def endless(node, channel):
    while True:
        await channel.listen()


async def test_each_node_is_a_task_of_its_own():
    async def protocol(node, channel):
        await channel.listen()
        return trio.lowlevel.current_task()

    result = await sr.emulate(GRAPH, protocol)
    assert len({node.output for node in result.nodes.values()}) == len(GRAPH)


async def test_a_node_that_awaits_other_things_only_delays_the_barrier(autojump_clock):
    class Dawdling(sr.ForwardingChannel):
        async def listen(self):
            await trio.sleep(1)
            return await super().listen()

    async def protocol(node, channel):
        return await MIS(node, Dawdling(channel) if node.input else channel)

    slow = await sr.emulate(GRAPH, protocol, inputs={0: True, 5: True})
    assert trio.current_time() > 0
    assert slow.nodes[0].output is not None
    assert [n.awake for n in slow.nodes.values()] == [
        n.awake for n in (await sr.emulate(GRAPH, MIS)).nodes.values()
    ]


async def test_a_barrier_that_is_held_for_long_is_reported(autojump_clock, caplog):
    async def protocol(node, channel):
        await channel.sleep(4)
        if node.input:
            await trio.sleep_forever()

    with trio.move_on_after(100):
        await sr.emulate(GRAPH, protocol, inputs={7: True})
    assert "round 4 is waiting for node 7," in caplog.text


async def test_a_cancelled_call_takes_its_rounds_and_then_raises():
    async def protocol(node, channel):
        if not node.input:
            return len(await channel.window(6, listen=range(6)))
        with trio.CancelScope() as scope:
            scope.cancel()
            await channel.window(5, transmit=[1, 4])
            return "not cancelled"
        await channel.transmit()
        return (scope.cancelled_caught, node.round, node.awake)

    result = await sr.emulate(nx.path_graph(2), protocol, inputs={0: True})
    assert [node.output for node in result.nodes.values()] == [(True, 6, 3), 3]


async def test_an_outer_cancel_scope_stops_a_run(scheduler):
    with trio.move_on_after(0.02) as scope:
        await sr.emulate(GRAPH, endless, scheduler=scheduler)
    assert scope.cancelled_caught


async def test_a_shielded_node_cannot_outlive_the_run():
    async def protocol(node, channel):
        with trio.CancelScope(shield=True):
            await endless(node, channel)

    assert (await sr.emulate(GRAPH, protocol, max_rounds=3)).energy.max == 3


async def test_runs_side_by_side_do_not_disturb_each_other(scheduler):
    results = {}

    async def one(seed):
        results[seed] = await sr.emulate(GRAPH, MIS, seed=seed, scheduler=scheduler)

    async with trio.open_nursery() as nursery:
        for seed in range(3):
            nursery.start_soon(one, seed)
    assert results == {seed: await sr.emulate(GRAPH, MIS, seed=seed) for seed in range(3)}


async def test_run_inside_trio_points_to_emulate():
    with pytest.raises(sr.OptionError, match="emulate"):
        sr.run(GRAPH, MIS)


def test_run_works_inside_an_asyncio_loop_and_leaves_its_signals_alone():
    async def cell():
        arrived = asyncio.Event()
        asyncio.get_running_loop().add_signal_handler(signal.SIGUSR1, arrived.set)
        result = sr.run(GRAPH, MIS)
        signal.raise_signal(signal.SIGUSR1)
        await asyncio.wait_for(arrived.wait(), 10)
        return result

    assert asyncio.run(cell()) == sr.run(GRAPH, MIS)


@pytest.mark.parametrize("where", ["node", "coordinator"])
def test_ctrl_c_arrives_as_a_bare_keyboard_interrupt(scheduler, where):
    async def protocol(node, channel):
        await channel.sleep(3)
        if node.input and where == "node":
            signal.raise_signal(signal.SIGINT)
        await endless(node, channel)

    def progress(_):
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            sr.run(GRAPH, protocol, inputs={3: True}, scheduler=scheduler, progress=progress)
    finally:
        signal.signal(signal.SIGINT, previous)
