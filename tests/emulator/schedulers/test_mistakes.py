"""Mistakes never hang, and never pass silently."""

import asyncio
import traceback

import networkx as nx
import pytest
import trio

import sleepradio as sr

PAIR = nx.path_graph(["a", "b"])


def test_an_exception_arrives_with_label_round_and_the_users_traceback(scheduler):
    async def fragile(node, channel):
        await channel.sleep(3)
        if node.input:
            return 1 / 0
        while True:
            await channel.listen()

    with pytest.raises(sr.ProtocolError, match="node b, round 3: ZeroDivisionError") as caught:
        sr.run(PAIR, fragile, inputs={"b": True}, scheduler=scheduler)
    assert (caught.value.label, caught.value.round) == ("b", 3)
    assert traceback.extract_tb(caught.value.__cause__.__traceback__)[-1].line == "return 1 / 0"


def test_the_same_node_is_blamed_whatever_the_task_order(scheduler):
    async def broken(node, channel):
        await channel.listen()
        raise KeyError

    for _ in range(10):
        with pytest.raises(sr.ProtocolError, match="node 0, round 1"):
            sr.run(nx.path_graph(9), broken, scheduler=scheduler)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda channel: channel.sleep(-1), "past"),
        (lambda channel: channel.sleep(1.5), "whole number of rounds, not 1.5"),
        (lambda channel: channel.sleep_until(1), "round 1, which is in the past: it is now 2"),
        (lambda channel: channel.sleep_until(4.0), "whole number"),
        (lambda channel: channel.window(-2), "cannot last -2"),
        (lambda channel: channel.window(4, [1, 2], [2, 3]), "overlap at offset 2"),
        (lambda channel: channel.window(4, [4]), "offset 4 is out of range"),
        (lambda channel: channel.window(4, listen=[-1]), "offset -1 is out of range"),
        (lambda channel: channel.window(4, listen=[10**15]), "out of range"),
        (lambda channel: channel.window(4, listen=3), "iterable of whole numbers"),
        (lambda channel: channel.window(4, [0], message="x" * 99), "over the limit"),
        (lambda channel: channel.transmit([1]), "immutable.*list"),
        (lambda channel: channel.transmit((1, bytearray())), "immutable.*bytearray"),
    ],
)
def test_a_bad_radio_call_names_its_cause(scheduler, call, cause):
    async def protocol(node, channel):
        await channel.sleep(2)
        await call(channel)

    with pytest.raises(sr.ProtocolError, match=f"node a, round 2: RadioError: .*{cause}"):
        sr.run(PAIR, protocol, scheduler=scheduler)


async def forgets_to_await(node, channel):
    while True:
        channel.transmit()


async def forgets_its_last_await(node, channel):
    channel.listen()


async def changes_its_mind(node, channel):
    node.decide(True)
    node.decide(True)
    node.decide(False)


async def returns_another_decision(node, channel):
    node.decide(1)
    return 2


async def lets_no_time_pass(node, channel):
    while node.input:
        await channel.sleep(0)


@pytest.mark.parametrize(
    ("protocol", "cause"),
    [
        (forgets_to_await, "never awaited"),
        (forgets_its_last_await, "never awaited"),
        (changes_its_mind, "decided True, and now False"),
        (returns_another_decision, "decided 1, and now 2"),
        (lets_no_time_pass, "lets no time pass"),
    ],
)
def test_a_broken_protocol_gets_a_clear_error(scheduler, protocol, cause):
    with pytest.raises(sr.ProtocolError, match=cause):
        sr.run(PAIR, protocol, inputs={"a": True}, scheduler=scheduler)


@pytest.mark.parametrize("wrapped", [False, True])
def test_two_radio_calls_at_once_are_refused_in_their_round(wrapped):
    async def protocol(node, channel):
        async def nap():
            await channel.sleep(100)

        async with trio.open_nursery() as nursery:
            for _ in range(2):
                nursery.start_soon(nap if wrapped else channel.listen)

    with pytest.raises(sr.ProtocolError, match=r"round 0: .*two radio calls at once"):
        sr.run(PAIR, protocol, max_rounds=10)


def test_an_error_in_a_nodes_own_nursery_is_not_buried_in_groups():
    async def child():
        raise KeyError("inner")

    async def protocol(node, channel):
        async with trio.open_nursery() as nursery:
            nursery.start_soon(child)

    with pytest.raises(sr.ProtocolError, match="KeyError: 'inner'"):
        sr.run(PAIR, protocol)


def plain_function(node, channel):
    return True


def plain_function_that_transmits(node, channel):
    channel.transmit()
    channel.transmit()


def generator(node, channel):
    yield


async def async_generator(node, channel):
    yield


@pytest.mark.parametrize(
    "protocol", [plain_function, plain_function_that_transmits, generator, async_generator]
)
def test_a_protocol_that_is_not_async_is_refused(scheduler, protocol):
    with pytest.raises(sr.OptionError, match=f"{protocol.__name__} is not async"):
        sr.run(PAIR, protocol, scheduler=scheduler)


@pytest.mark.parametrize("wait", [trio.sleep, asyncio.sleep])
@pytest.mark.parametrize("seconds", [0, 1])
def test_direct_refuses_a_protocol_that_awaits_anything_else(wait, seconds):
    async def protocol(node, channel):
        await wait(seconds)

    with pytest.raises(sr.ProtocolError, match="may await only the channel"):
        sr.run(PAIR, protocol, scheduler="direct")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"graph": nx.DiGraph([(0, 1)])}, "directed"),
        ({"graph": "cycle:n=5"}, "must be a networkx.Graph"),
        ({"protocol": "mis-cd"}, r"protocols.get\('mis-cd'\)"),
        ({"protocol": sr.protocols.MisCD}, r"not its class: MisCD\(\)"),
        ({"protocol": lambda node: None}, r"must take \(node, channel\)"),
        ({"model": "nocd"}, "model must be one of cd, no-cd, beep, not 'nocd'"),
        ({"until": "ever"}, "until must be"),
        ({"scheduler": "fast"}, "scheduler must be"),
        ({"seed": 1.5}, "seed must be a whole number"),
        ({"n": 0}, "n must be at least 1"),
        ({"max_rounds": -1}, "max_rounds must be at least 0"),
        ({"inputs": {"z": 1}}, "names node 'z', which is not in the graph"),
        ({"inputs": [1, 2]}, "inputs must map"),
        ({"inputs": sr.Identifiers()}, "solve also takes ready-made inputs"),
        ({"faults": [0.1]}, "a fault is a Loss"),
    ],
)
def test_a_bad_option_names_its_cause(options, cause):
    with pytest.raises(sr.OptionError, match=cause):
        sr.run(**{"graph": PAIR, "protocol": sr.protocols.MisCD(), **options})


@pytest.mark.parametrize("bound", [{"n": 3}, {"max_degree": 2}])
def test_a_bound_below_the_true_value_runs_with_a_warning_at_the_callers_line(bound):
    with pytest.warns(sr.BoundWarning, match="below the true value") as caught:
        result = sr.run(nx.star_graph(5), sr.protocols.MisCD(), **bound)
    assert caught[0].filename == __file__
    assert {name: getattr(result, name) for name in bound} == bound


def test_a_node_that_asks_for_its_label_is_pointed_to_its_input(scheduler):
    async def curious(node, channel):
        return node.id

    with pytest.raises(sr.ProtocolError, match=r"no attribute 'id'.* arrives as node\.input"):
        sr.run(PAIR, curious, scheduler=scheduler)
