import gc
import json
import pickle
import weakref

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.emulator.calls.signals import size_in_bits

MIS = sr.protocols.MisCD()


@pytest.mark.parametrize(
    ("model", "senders", "expected"),
    [
        ("cd", 0, ("silence", None)),
        ("cd", 1, ("message", "hi")),
        ("cd", 2, ("collision", None)),
        ("no-cd", 0, ("silence", None)),
        ("no-cd", 1, ("message", "hi")),
        ("no-cd", 3, ("silence", None)),
        ("beep", 0, ("silence", None)),
        ("beep", 1, ("beep", None)),
        ("beep", 2, ("beep", None)),
    ],
)
def test_a_listener_hears_what_the_model_table_says(model, senders, expected):
    async def protocol(node, channel):
        return await (channel.listen() if node.input else channel.transmit("hi"))

    signal = sr.run(nx.star_graph(senders), protocol, model=model, inputs={0: 1}).nodes[0].output
    assert (signal.kind, signal.message) == expected
    assert bool(signal) == (signal.kind != "silence")


def test_sleep_of_any_length_is_free(scheduler):
    async def protocol(node, channel):
        await channel.transmit()
        await channel.sleep(10**30)
        await channel.sleep(0)
        await channel.sleep_until(node.round)
        await channel.window(10**15, listen=[0])
        return (node.round, node.awake)

    result = sr.run(nx.path_graph(2), protocol, scheduler=scheduler)
    assert result.nodes[0].output == (result.rounds, 2) == (1 + 10**30 + 10**15, 2)
    assert result.energy == sr.Energy(max=2, mean=2.0, total=4)


async def decides_then_listens(node, channel):
    await channel.sleep(node.input)
    node.decide("yes")
    await channel.window(100, listen=range(100))


@pytest.mark.parametrize(
    ("options", "stopped", "rounds", "awake"),
    [
        ({}, "done", 107, [100, 100]),
        ({"until": "decided"}, "decided", 7, [5, 0]),
        ({"max_rounds": 10}, "max_rounds", 10, [8, 3]),
        ({"max_rounds": 107}, "done", 107, [100, 100]),
        ({"max_rounds": 0}, "max_rounds", 0, [0, 0]),
    ],
)
def test_nothing_counts_after_the_clock_stops(scheduler, options, stopped, rounds, awake):
    graph = nx.path_graph(2)
    result = sr.run(
        graph, decides_then_listens, inputs={0: 2, 1: 7}, scheduler=scheduler, **options
    )
    assert (result.stopped, result.rounds) == (stopped, rounds)
    assert [node.awake for node in result.nodes.values()] == awake


def test_code_that_unwinds_after_the_stop_changes_nothing(scheduler):
    unwound = []

    async def protocol(node, channel):
        try:
            await channel.sleep(50)
        finally:
            unwound.append(node.round)
            node.decide("late")
            await channel.transmit()

    result = sr.run(nx.path_graph(2), protocol, max_rounds=5, scheduler=scheduler)
    assert unwound == [5, 5]
    assert (result.nodes[0].output, result.energy.total) == (None, 0)


def test_nodes_share_one_channel_and_know_only_the_bounds(scheduler):
    async def protocol(node, channel):
        return (id(channel), node.n, node.max_degree, *(n for n in dir(node) if n[0] != "_"))

    result = sr.run(nx.star_graph(3), protocol, scheduler=scheduler)
    ((_, n, max_degree, *names),) = {node.output for node in result.nodes.values()}
    assert (n, max_degree) == (result.n, result.max_degree) == (64, 3)
    known = "awake decide frequencies input max_degree n note report rng round woken_by"
    assert " ".join(names) == known


def test_an_empty_graph_runs_for_no_rounds(scheduler):
    result = sr.run(nx.Graph(), MIS, scheduler=scheduler)
    assert (result.rounds, result.energy, len(result.nodes)) == (0, sr.Energy(0, 0.0, 0), 0)
    assert sr.check_mis(nx.Graph(), result).valid


def test_self_loops_and_parallel_edges_make_no_difference():
    messy = nx.MultiGraph([(0, 1), (0, 1), (1, 2), (1, 1), (3, 3)])
    clean = nx.Graph([(0, 1), (1, 2)])
    clean.add_node(3)
    result = sr.run(messy, MIS)
    assert result == sr.run(clean, MIS)
    assert sr.check_mis(messy, result).valid


def test_labels_that_read_alike_get_different_random_bits():
    labels = [1, "1", "1 (int)", (1, "a"), frozenset("ab"), 2.5, b"x", object(), object(), ""]
    graph = nx.complete_graph(labels)
    result = sr.run(graph, MIS)
    assert sr.check_mis(graph, result).valid
    assert len(result.to_dict()["nodes"]) == len(labels)


@pytest.mark.parametrize(
    ("message", "bits"),
    [(0, 1), (True, 1), (255, 8), (-255, 9), (0.5, 64), ("é", 16), (b"ab", 16), ((3, ("a",)), 10)],
)
def test_a_message_takes_its_documented_bits(message, bits):
    assert size_in_bits(message) == bits


def test_the_message_limit_is_16_log_n_unless_lifted():
    async def protocol(node, channel):
        await channel.transmit(2**node.input - 1)

    def run(bits, **options):
        return sr.run(nx.empty_graph(1), protocol, inputs={0: bits}, **options).rounds

    assert run(96) == run(160, n=1024) == run(5000, message_bits=None) == 1
    with pytest.raises(sr.ProtocolError, match="97 bits is over the limit of 96"):
        run(97)


def test_a_result_is_frozen_and_survives_json_and_pickle():
    async def protocol(node, channel):
        return (float("nan"), b"x", {2, 1})

    result = sr.run(nx.path_graph(2), protocol)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    with pytest.raises(AttributeError):
        result.rounds = 1
    with pytest.raises(TypeError):
        result.nodes[0] = None


def test_cycles_that_a_protocol_makes_are_collected_during_the_run(scheduler):
    class Knot:
        pass

    alive = weakref.WeakSet()

    async def protocol(node, channel):
        for _ in range(30_000):
            knot = Knot()
            knot.loop = knot
            alive.add(knot)
        return len(alive)

    before = gc.get_threshold()
    result = sr.run(nx.empty_graph(["only"]), protocol, scheduler=scheduler)
    sr.run(nx.empty_graph(500), MIS, scheduler=scheduler)
    assert result.nodes["only"].output < 10_000
    assert gc.get_threshold() == before
