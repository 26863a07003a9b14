"""The real medium agrees with the plain one, on both schedulers and under every fault."""

import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_medium import reference_run

import sleepradio as sr
from sleepradio.emulator.crowd import Crowd

MODELS = ["cd", "no-cd", "beep"]
messages = st.sampled_from([1, 0, 7, "a", (2, b"x")])


@st.composite
def windows(draw):
    plan = draw(st.text("TLL.", max_size=14))
    transmit, listen = ({i for i, step in enumerate(plan) if step == kind} for kind in "TL")
    return ("window", len(plan), transmit, listen, draw(messages), draw(st.booleans()))


calls = st.one_of(
    st.tuples(st.just("transmit"), messages),
    st.just(("listen",)),
    st.tuples(st.just("sleep"), st.integers(0, 4)),
    windows(),
    windows(),
)


@st.composite
def networks(draw):
    size = draw(st.integers(2, 6))
    graph = nx.complete_graph(size)
    graph.remove_edges_from(draw(st.sets(st.sampled_from(list(graph.edges)))))
    return graph, {v: draw(st.lists(calls, min_size=1, max_size=7)) for v in graph}


timetables = st.dictionaries(st.integers(0, 1), st.integers(0, 20))
faults = st.fixed_dictionaries(
    {},
    optional={
        "loss": st.sampled_from([0.3, 0.5, 1]),
        "jam": st.tuples(
            st.sets(st.integers(0, 1)),
            st.sampled_from([0.4, 1]),
            st.sampled_from([range(3, 11), range(1000), [1, 4, 5, 9]]),
        ),
        "crash": timetables,
        "late": timetables,
        "battery": st.integers(0, 12),
    },
)


def real_run(graph, programs, model, scheduler, seed=0, max_rounds=None, **faults):
    logs = {v: [] for v in graph}

    async def follow(node, channel):
        skip = False
        for name, *arguments in programs[node.input]:
            if skip:
                skip = False
                continue
            reply = await getattr(channel, name)(*arguments)
            signals = ({0: reply} if reply else {}) if name == "listen" else reply or {}
            assert list(signals) == sorted(signals)
            logs[node.input].append({at: (s.kind, s.message) for at, s in signals.items()})
            skip = bool(signals)

    kinds = {"loss": sr.Loss, "crash": sr.Crash, "late": sr.LateStart, "battery": sr.Battery}
    result = sr.run(
        graph,
        follow,
        model=model,
        seed=seed,
        inputs={v: v for v in graph},
        max_rounds=max_rounds,
        scheduler=scheduler,
        faults=[sr.Jammer(*v) if kind == "jam" else kinds[kind](v) for kind, v in faults.items()],
    )
    fields = ("transmits", "listens", "finished_at", "died_at")
    return result.rounds, {
        v: {"log": logs[v], **{name: getattr(node, name) for name in fields}}
        for v, node in result.nodes.items()
    }


def assert_agreement(graph, programs, model, **options):
    expected = reference_run(graph, programs, model, **options)
    for scheduler in ("trio", "direct"):
        assert real_run(graph, programs, model, scheduler, **options) == expected


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=120)
@given(networks(), st.none() | st.integers(0, 30))
def test_any_program_behaves_as_its_plain_loop(model, network, max_rounds):
    assert_agreement(*network, model, max_rounds=max_rounds)


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=120)
@given(networks(), faults, st.integers(0, 5), st.none() | st.integers(0, 30))
def test_any_program_behaves_as_its_plain_loop_under_faults(model, network, faults, seed, limit):
    assert_agreement(*network, model, seed=seed, max_rounds=limit, **faults)


@pytest.mark.parametrize("model", MODELS)
def test_a_crowd_of_listeners_hears_what_the_plain_medium_says(model, monkeypatch):
    rng, sizes, sole_senders = random.Random(0), [], Crowd.sole_senders
    monkeypatch.setattr(
        Crowd, "sole_senders", lambda *given: sizes.append(len(given[1])) or sole_senders(*given)
    )
    monkeypatch.setattr("sleepradio.emulator.crowd._BATCH", 800)
    graph = nx.fast_gnp_random_graph(2100, 0.01, seed=0)
    graph.add_nodes_from(range(2100, 2110))
    programs = {
        v: [("transmit", v) if rng.random() < p else ("listen",) for p in (0, 0.05, 0.02, 0.3)]
        for v in graph
    }
    assert_agreement(graph, programs, model)
    assert len(sizes) >= 6


def random_window(rng, length):
    plan = rng.choices("TL.", weights=[1, 4, 3], k=length)
    transmit, listen = ({i for i, step in enumerate(plan) if step == kind} for kind in "TL")
    return ("window", length, transmit, listen, rng.randrange(9), rng.random() < 0.3)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(6))
def test_long_windows_beside_short_calls_behave_as_their_plain_loops(model, seed):
    """Large enough for the folding by halves, hubs' neighbour sets and several hash blocks."""
    rng = random.Random(seed)
    graph = nx.wheel_graph(40) if seed % 3 == 0 else nx.complete_graph(5)
    short = [("transmit", 3), ("listen",), ("sleep", 2), ("sleep", 5)]
    programs = {
        v: [random_window(rng, rng.randrange(300, 700)) for _ in range(3)]
        if v < 2
        else [rng.choice([*short, random_window(rng, 5)]) for _ in range(200)]
        for v in graph
    }
    faults = {
        "loss": 0.3,
        "jam": ({0, 2}, 0.2, range(100, 900)),
        "battery": 300,
        "crash": {1: 333},
        "late": {0: 17},
    }
    assert_agreement(graph, programs, model, seed=seed, **(faults if seed % 2 else {}))
