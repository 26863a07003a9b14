"""A single-hop network gives what a clique gives, at a cost that follows the calls."""

import sys

import pytest
from emulator.test_against_reference import MODELS, Tally, calls, faults, life_faults, real_run
from hypothesis import given, settings
from hypothesis import strategies as st

import sleepradio as sr
from sleepradio.emulator.calls import crowd

tunes = st.tuples(st.just("tune"), st.lists(st.integers(0, 1), min_size=1, max_size=3))
radios = st.fixed_dictionaries(
    {}, optional={"duplex": st.just(True), "concurrent": st.just(True), "frequencies": st.just(2)}
)


@settings(max_examples=70, deadline=None)
@given(st.data(), st.sampled_from(MODELS), st.booleans(), st.sampled_from([1, 5, 4096]))
def test_every_call_gives_what_it_gives_on_a_clique(data, model, is_plain, stretch):
    options = {} if is_plain else data.draw(radios) | data.draw(faults) | data.draw(life_faults)
    steps = calls | tunes if "frequencies" in options else calls
    size = data.draw(st.integers(2, 6))
    programs = {v: data.draw(st.lists(steps, min_size=1, max_size=7)) for v in range(size)}
    options["max_rounds"] = 150 if {"adversary", "jam", "until"} & options.keys() else None

    def run(kind, trace=None):
        graph = sr.load_topology(f"{kind}:n={size}")
        return real_run(graph, programs, model, "direct", trace=trace, **options)

    expected = run("clique")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(crowd, "_SHORT_STRETCH", stretch)
        assert run("single-hop") == run("single-hop", Tally()) == expected


async def single_rounds(node, channel):
    for _ in range(3):
        await (channel.transmit() if node.rng.random() < 0.5 else channel.listen())


async def own_slots(node, channel):
    heard = await channel.window(node.n, [node.input], [(node.input + 1) % node.n], node.input)
    return [signal.message for signal in heard.values()]


async def staggered_windows(node, channel):
    await channel.sleep(node.input)
    return bool(await channel.window(node.n, [0], range(1, node.n)))


async def own_turns(node, channel):
    await channel.receive(node.n + 1, transmit=[node.input + 1], listen=[node.input])


async def waiting_through_clashes(node, channel):
    if node.input % 2:
        await channel.receive()
    else:
        await channel.sleep(node.input // 4)
        await channel.transmit()


async def one_sink(node, channel):
    if node.input:
        await channel.window(node.n, [node.input])
    for turn in range(0 if node.input else node.n - 1):
        await (channel.receive() if turn % 2 else channel.listen())


def steps_taken(protocol, nodes, **options):
    """The lines of Python that a checked run takes, which unlike its time never vary."""
    count, before = 0, sys.gettrace()

    def counting(*_):
        nonlocal count
        count += 1
        return counting

    sys.settrace(counting)
    try:
        graph = f"single-hop:n={nodes}"
        sr.solve(graph, protocol, inputs="identifiers", n="exact", scheduler="direct", **options)
    finally:
        sys.settrace(before)
    return count


@pytest.mark.parametrize(
    ("protocol", "options"),
    [
        (single_rounds, {"duplex": True, "concurrent": True}),
        (single_rounds, {"faults": [sr.Loss(0.5)]}),
        (own_slots, {}),
        (own_slots, {"frequencies": 2}),
        (staggered_windows, {}),
        (own_turns, {}),
        (waiting_through_clashes, {"model": "no-cd"}),
        (one_sink, {}),
    ],
)
def test_four_times_the_nodes_take_four_times_the_steps(protocol, options):
    steps_taken(protocol, 4, **options)  # which imports all that is needed
    assert steps_taken(protocol, 400, **options) < 4.4 * steps_taken(protocol, 100, **options)


def test_a_lone_waiting_sender_costs_nothing_for_its_rounds():
    async def beacon(node, channel):
        if node.input:
            await channel.receive(10**15, transmit=range(0, 10**15, 2))

    assert sr.run(sr.load_topology("single-hop:n=3"), beacon, inputs={0: 1}).rounds == 10**15


@pytest.mark.parametrize("options", [{}, {"faults": [sr.Loss(0.3)]}])
def test_a_trace_tells_what_that_of_a_clique_tells(tmp_path, options):
    traces = []
    for kind in ("clique", "single-hop"):
        protocol = single_rounds if options else own_slots
        path = tmp_path / kind
        sr.solve(f"{kind}:n=6", protocol, inputs="identifiers", n="exact", trace=path, **options)
        with sr.open_trace(path) as trace:
            traces.append((list(trace.rows()), trace.story(1)))
    assert traces[0] == traces[1]
