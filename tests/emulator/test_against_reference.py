"""The real medium agrees with the plain one, on both schedulers, under every fault and air."""

import random
from operator import or_

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_medium import reference_run

import sleepradio as sr
from sleepradio.emulator.propagation.vectorised import LinkArrays, LossyLinkArrays
from sleepradio.emulator.recorder import Recorder

# Random positions may lie too far apart, and random links may have more channels than the run.
pytestmark = pytest.mark.filterwarnings("ignore:.*(no two nodes are linked|averages each link)")

MODELS = ["cd", "no-cd", "beep"]
HORIZON = 150
messages = st.sampled_from([1, 0, 7, "a", (2, b"x")])


@st.composite
def windows(draw):
    plan = draw(st.text("TLL.", max_size=14))
    transmit, listen = ({i for i, step in enumerate(plan) if step == kind} for kind in "TL")
    return ("window", len(plan), transmit, listen, draw(messages), draw(st.booleans()))


offsets = st.sets(st.integers(-1, 12), max_size=5) | st.builds(
    range, st.integers(-2, 5), st.integers(0, 25), st.integers(1, 4)
)
calls = st.one_of(
    st.tuples(st.just("transmit"), messages),
    st.just(("listen",)),
    st.tuples(st.just("sleep"), st.integers(0, 4)),
    windows(),
    windows(),
    st.tuples(
        st.just("receive"),
        st.none() | st.integers(-1, 14),
        st.just(()) | offsets,
        st.none() | offsets,
        messages,
    ),
)


@st.composite
def networks(draw):
    size = draw(st.integers(2, 6))
    graph = nx.complete_graph(size)
    graph.remove_edges_from(draw(st.sets(st.sampled_from(list(graph.edges)))))
    return graph, {v: draw(st.lists(calls, min_size=1, max_size=7)) for v in graph}


def reactive(graph, rng):
    """Each call draws, so that one call too many or too few changes all that follows."""

    def jam(round, senders):
        choices = [
            None,
            False,
            len(senders) == 1,
            [round % len(graph)],
            [v - 1 for v in senders if v],
        ]
        return rng.choice([*choices, 1 in senders.values()])

    return jam


spells = st.builds(
    lambda start, length: range(start, start + length), st.integers(0, 25), st.integers(0, 6)
)
timetables = st.dictionaries(st.integers(0, 1), st.integers(0, 20))
faults = st.fixed_dictionaries(
    {},
    optional={
        "loss": st.sampled_from([0.3, 0.5, 1]),
        "jam": st.tuples(
            st.sets(st.integers(0, 1)),
            st.sampled_from([0.4, 1]),
            st.sampled_from([range(3, 11), None, [1, 4, 5, 9]]),
            st.none(),
        ),
        "crash": timetables,
        "late": timetables,
        "battery": st.integers(0, 12),
    },
)
life_faults = st.fixed_dictionaries(
    {},
    optional={
        "outage": st.dictionaries(st.integers(0, 1), st.lists(spells, max_size=3)),
        "wake": st.dictionaries(st.integers(0, 1), st.none() | st.integers(0, 20)),
        "adversary": st.just(reactive),
        "together": st.just(True),
        "until": st.sampled_from(["stable:1", "stable:6"]),
    },
)


def plain(signal):
    return signal and (signal.kind, signal.message, signal.strength and round(signal.strength, 6))


def real_run(graph, programs, model, scheduler, air=None, trace=None, together=False, **options):
    logs = {v: [] for v in graph}

    async def follow(node, channel):
        logs[node.input].append(("start", plain(node.woken_by)))
        skip = False
        for name, *arguments in programs[node.input]:
            if skip:
                skip = False
                continue
            start = node.round
            if name == "receive":
                timeout, transmit, listen, message = arguments
                call = channel.receive(timeout, transmit=transmit, listen=listen, message=message)
            else:
                call = getattr(channel, name)(*arguments)
            signals = await call or {}
            if isinstance(signals, sr.Signal):
                signals = {node.round - start - 1: signals}
            assert list(signals) == sorted(signals)
            logs[node.input].append({at: plain(signal) for at, signal in signals.items()})
            node.report(len(signals))
            skip = bool(signals)

    kinds = {
        "loss": sr.Loss,
        "jam": lambda jam: sr.Jammer(*jam[:3], frequencies=jam[3], together=together),
        "crash": sr.Crash,
        "late": sr.LateStart,
        "battery": sr.Battery,
        "outage": sr.Outage,
        "wake": lambda starts: sr.LateStart(starts, wake=True),
        "adversary": sr.Adversary,
    }
    faults = [kinds[kind](options.pop(kind)) for kind in list(options) if kind in kinds]
    result = sr.run(
        graph,
        follow,
        model=model,
        inputs={v: v for v in graph},
        scheduler=scheduler,
        faults=faults,
        propagation=air,
        trace=trace,
        **options,
    )
    fields = ("transmits", "listens", "finished_at", "died_at", "output", "history")
    fields += ("received", "bytes_sent", "bytes_received") if options.get("radio") else ()
    return result, {
        v: {"log": logs[v], **{name: getattr(node, name) for name in fields}}
        for v, node in result.nodes.items()
    }


def assert_agreement(graph, programs, model, max_rounds=None, **options):
    """A quiet run equals the loop up to its end, after which the loop hears nothing, for ever."""
    for scheduler, trace in (("trio", None), ("direct", None), ("direct", Tally())):
        result, nodes = real_run(
            graph, programs, model, scheduler, max_rounds=max_rounds, trace=trace, **options
        )
        if scheduler == "trio":
            limit = result.rounds if result.stopped == "quiet" else max_rounds
            *expected, ups = reference_run(graph, programs, model, max_rounds=limit, **options)
        assert [result.rounds, nodes] == expected
    for round, up in enumerate(ups[:HORIZON]):
        assert {v for v, node in result.at(round).nodes.items() if node.died_at is None} == up
    assert trace.awake == {v: (n["transmits"], n["listens"]) for v, n in nodes.items()}
    if result.stopped == "quiet":
        horizon = result.rounds + HORIZON
        end, later, _ = reference_run(graph, programs, model, max_rounds=horizon, **options)
        assert end == horizon
        assert [node["log"] for node in later.values()] == [node["log"] for node in nodes.values()]
    return result


class Tally(Recorder):
    """Adds up what it is told, and insists that a node's calls follow each other without a gap."""

    def begin(self, setup):
        self.awake = dict.fromkeys(range(len(setup.network.labels)), (0, 0))
        self.clock = {}

    def started(self, node, round):
        self.clock[node] = round

    def add(self, node, start, length, transmits, listens):
        assert start == self.clock[node]
        self.clock[node] += length
        self.awake[node] = (self.awake[node][0] + transmits, self.awake[node][1] + listens)

    def slept(self, node, start, length):
        self.add(node, start, length, 0, 0)

    def waited(self, node, start, length):
        self.add(node, start, length, 0, length)

    def transmitted(self, node, round, *_):
        self.add(node, round, 1, 1, 0)

    def listened(self, node, round, *_):
        self.add(node, round, 1, 0, 1)

    def window(self, node, start, length, sent, listened, *_):
        self.add(node, start, length, sent.bit_count(), listened.bit_count())


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=80)
@given(networks(), st.none() | st.integers(0, 30), st.booleans())
def test_any_program_behaves_as_its_plain_loop(model, network, max_rounds, duplex):
    assert_agreement(*network, model, max_rounds=max_rounds, duplex=duplex)


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=80)
@given(
    networks(),
    st.builds(or_, faults, life_faults),
    st.integers(0, 5),
    st.none() | st.integers(0, 30),
)
def test_any_program_behaves_as_its_plain_loop_under_faults(model, network, faults, seed, limit):
    assert_agreement(*network, model, seed=seed, max_rounds=limit, **faults)


@pytest.mark.parametrize("model", MODELS)
def test_many_listeners_hear_what_the_plain_medium_says(model, monkeypatch):
    rng, sizes, hear = random.Random(0), [], LinkArrays.hear
    monkeypatch.setattr(
        LinkArrays, "hear", lambda *given: sizes.append(len(given[1])) or hear(*given)
    )
    graph = nx.fast_gnp_random_graph(2100, 0.01, seed=0)
    graph.add_nodes_from(range(2100, 2110))
    programs = {
        v: [("transmit", v) if rng.random() < p else ("listen",) for p in (0, 0.05, 0.02, 0.3)]
        for v in graph
    }
    assert_agreement(graph, programs, model)
    assert len(sizes) >= 6


@pytest.mark.parametrize("lost", ["noise", "silence"])
def test_many_listeners_on_lossy_links_hear_what_the_plain_medium_says(lost, monkeypatch):
    rng, rounds, hear = random.Random(0), [], LossyLinkArrays.hear_in
    monkeypatch.setattr(LossyLinkArrays, "hear_in", lambda *x: rounds.append(x[1]) or hear(*x))
    graph, links = nx.empty_graph(300), nx.gnp_random_graph(300, 0.03, rng, directed=True)
    for _, _, data in links.edges(data=True):
        data["pdr"] = rng.choices([0, 0.3, 0.9, 1], k=2)
    programs = {
        v: [("tune", [v % 2, 1 - v % 2])]
        + [("transmit", v) if rng.random() < p else ("listen",) for p in (0, 0.2, 0.1, 0.5)]
        for v in graph
    }
    air = sr.Links(links, lost=lost)
    assert_agreement(graph, programs, "cd", frequencies=2, duplex=True, air=air)
    assert len(rounds) >= 8


def random_window(rng, length):
    plan = rng.choices("TL.", weights=[1, 4, 3], k=length)
    transmit, listen = ({i for i, step in enumerate(plan) if step == kind} for kind in "TL")
    return ("window", length, transmit, listen, rng.randrange(9), rng.random() < 0.3)


def random_call(rng, frequencies, longest=12):
    def some():
        listed = rng.sample(range(longest), rng.randrange(longest // 2))
        return rng.choice([listed, range(rng.randrange(4), 2 * longest, rng.randint(1, 5))])

    timeout = rng.choice([None, rng.randrange(longest), rng.randrange(longest)])
    return rng.choice(
        [
            ("transmit", rng.randrange(9)),
            ("listen",),
            ("sleep", rng.randrange(4)),
            ("tune", rng.choices(range(frequencies), k=rng.randint(1, 3))),
            random_window(rng, rng.randrange(longest)),
            random_window(rng, rng.randrange(longest)),
            ("receive", timeout, rng.choice([(), some()]), rng.choice([None, some()]), 5),
        ]
    )


def random_air(rng, kind, graph, frequencies, span=40):
    def one_or_each(choices):
        return rng.choice([rng.choice(choices), rng.choices(choices, k=max(2, frequencies))])

    def steady_or_changing(choices):
        if rng.random() < 0.8:
            return one_or_each(choices)
        return {round: one_or_each(choices) for round in rng.sample(range(span), 3)}

    if kind == "sinr":  # on a lattice, which makes exact ties
        spots = rng.sample([(x, y) for x in range(7) for y in range(7)], len(graph))
        nx.set_node_attributes(graph, dict(zip(graph, spots, strict=True)), "pos")
        return sr.Sinr(
            alpha=rng.choice([2, 3]),
            beta=rng.choice([1, 2]),
            reach=rng.choice([1, 1.25]),
            sense=rng.choice([None, 0.5, 2]),
            radius=rng.choice([2, 4]),
        )
    if kind == "links":
        links = nx.gnp_random_graph(len(graph), 0.8, rng, directed=rng.random() < 0.7)
        for _, _, data in links.edges(data=True):
            starts = rng.sample(range(span), rng.randrange(5))
            for name, value, chance in (
                ("pdr", steady_or_changing([0, 0.3, 0.8, 1]), 0.6),
                ("rssi", steady_or_changing([-60, -63, -66, -70, -85.5]), 0.9),
                ("up", [range(start, start + rng.randrange(span // 3)) for start in starts], 0.3),
            ):
                if rng.random() < chance:
                    data[name] = value
        lost, capture_db = rng.choice(["noise", "silence"]), rng.choice([None, 1, 3, 3])
        return sr.Links(links, lost=lost, capture_db=capture_db)
    return None


def check_a_random_run(kind, seed, messages=None, **options):
    rng = random.Random(f"{kind}{seed}")
    graph = nx.gnp_random_graph(rng.randint(2, 7), 0.7, rng)
    frequencies = rng.choice([1, 1, 2, 3])
    programs = {v: [random_call(rng, frequencies) for _ in range(8)] for v in graph}
    for program in programs.values() if messages else ():
        for at, call in enumerate(program):
            if place := {"transmit": 1, "window": 4, "receive": 4}.get(call[0]):
                program[at] = (*call[:place], rng.choice(messages), *call[place + 1 :])
    jam_rounds = rng.choice([None, range(5, 30), [2, 9, 10, 33]])
    faults = {
        "loss": 0.3,
        "jam": ({0, 1}, rng.choice([0.05, 0.4, 1]), jam_rounds, rng.choice([None, [0]])),
        "crash": {rng.randrange(2): rng.randrange(40)},
        "late": {v: rng.randrange(9) for v in graph},
        "battery": rng.randrange(30),
    }
    return assert_agreement(
        graph,
        programs,
        rng.choice(MODELS),
        seed=seed,
        max_rounds=rng.choice([None, None, rng.randrange(60)]),
        duplex=rng.random() < 0.4,
        frequencies=frequencies,
        air=random_air(rng, kind, graph, frequencies),
        **{name: fault for name, fault in faults.items() if rng.random() < 0.25},
        **options,
    )


@pytest.mark.parametrize("kind", ["graph", "links", "sinr"])
def test_all_calls_options_and_faults_compose_under_each_propagation(kind):
    endings = {check_a_random_run(kind, seed).stopped for seed in range(150)}
    assert endings == {"done", "max_rounds", "quiet"}


def random_lives(rng):
    """Faults on the first two nodes, which every graph has, crowded so that they often meet."""

    def outages():
        starts = rng.choices(range(25), k=rng.randrange(4))
        return [range(start, start + rng.choice([0, 0, 1, 3, 9])) for start in starts]

    options = {
        "wake": {v: rng.choice([None, rng.randrange(20)]) for v in range(rng.randint(1, 2))},
        "adversary": reactive,
        "together": True,
        "until": f"stable:{rng.randint(1, 15)}",
        "concurrent": True,
        "radio": "cc2420-tsch",
    }
    chosen = {name: value for name, value in options.items() if rng.random() < 0.4}
    return {"outage": {0: outages(), 1: outages()}, **chosen}


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 500), marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", ["graph", "links", "sinr"])
def test_outages_wake_ups_and_adversaries_compose_with_all_else(kind, seeds):
    results = [check_a_random_run(kind, s, **random_lives(random.Random(s))) for s in seeds]
    assert {result.stopped for result in results} == {"done", "max_rounds", "quiet", "stable"}


@pytest.mark.parametrize("concurrent", [False, True])
@pytest.mark.parametrize("kind", ["graph", "links", "sinr"])
def test_equal_messages_and_counts_of_frames_compose_with_all_else(kind, concurrent):
    for seed in range(40):
        messages = [1, 1, 1, 1, True, 1.0, "abc"]
        check_a_random_run(kind, seed, messages, concurrent=concurrent, radio="cc2420-tsch")


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(6))
def test_long_windows_beside_short_calls_behave_as_their_plain_loops(model, seed):
    """Large enough for the folding by halves, hubs' neighbour sets and several hash blocks."""
    rng = random.Random(seed)
    graph = nx.wheel_graph(40) if seed % 3 == 0 else nx.complete_graph(5)
    short = [("transmit", 3), ("listen",), ("sleep", 2), ("sleep", 5), ("receive", 4, [1], None, 2)]
    programs = {
        v: [random_window(rng, rng.randrange(300, 700)) for _ in range(3)]
        if v < 2
        else [rng.choice([*short, random_window(rng, 5)]) for _ in range(200)]
        for v in graph
    }
    faults = {
        "loss": 0.3,
        "jam": ({0, 2}, 0.2, range(100, 900), None),
        "battery": 300,
        "crash": {1: 333},
        "late": {0: 17},
    }
    assert_agreement(graph, programs, model, seed=seed, **(faults if seed % 2 else {}))


@pytest.mark.parametrize("kind", ["graph", "links", "sinr"])
@pytest.mark.parametrize("seed", range(2))
def test_long_calls_behave_as_their_plain_loops_while_hopping(kind, seed, monkeypatch):
    """Large enough for numpy's draws, a sender's search in bytes, and SINR in several batches."""
    monkeypatch.setattr("sleepradio.emulator.propagation.sinr_rule._MOST_CELLS", 4)
    rng = random.Random(seed)
    graph = nx.complete_graph(5)
    sparse = ("window", 5000, {3, 2500, 4200, 4999}, (), 4, False)
    programs = {
        v: [("tune", rng.choices([0, 1], k=3)), *(random_call(rng, 2, 900) for _ in range(6))]
        for v in graph
    }
    programs[0] = [sparse]
    programs[1] = [("receive", None, (), None, 1)] * 40 + [("sleep", 1)]
    programs[2][1:1] = [random_window(rng, 900), ("sleep", 0), random_window(rng, 900)]
    air = random_air(rng, kind, graph, 2, span=3000)
    assert_agreement(graph, programs, "cd", max_rounds=5100, frequencies=2, air=air)
