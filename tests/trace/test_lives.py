"""Reports, outages, waking by a signal, and adversaries, in a trace."""

import json
import random
from collections import Counter

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.trace.format.events import Tally

LIFE = [("note", "", {"stage": "s"}), ("listen",), ("report", "a"), ("sleep", 3), ("report", "b")]


@pytest.fixture(scope="module")
def restarting(record):
    faults = [sr.Outage({0: [range(2, 5), range(12, 12)], 1: range(6, 99)})]
    return record(nx.path_graph(2), {0: LIFE, 1: LIFE}, faults=faults, max_rounds=14)


@pytest.fixture(scope="module")
def waking(record):
    programs = {0: [("sleep", 4), ("transmit", 7), ("sleep", 5)], 1: [("listen",)]}
    faults = [sr.LateStart({1: None, 2: None, 3: 6}, wake=True)]
    return record(nx.path_graph(4), programs, faults=faults)


def test_story_tells_each_life(restarting):
    story = [line.split(None, 1) for line in restarting[1].story(0, range(1, 13))]
    assert [f"{at} {words.split(',')[0]}" for at, words in story if "noted" not in words] == [
        "1 reported 'a'",
        "1 slept for 1 round",
        "2 went down",
        "5 came back up",
        "5 started afresh",
        "5 listened and heard silence: no neighbour transmitted",
        "6 reported 'a'",
        "6:9 slept for 3 rounds",
        "9 reported 'b'",
        "9 returned",
        "12 went down",
        "12 came back up",
        "12 started afresh",
        "12 listened and heard silence: no neighbour transmitted",
    ]


def test_why_knows_which_life_a_round_belongs_to(restarting):
    _, trace = restarting
    assert trace.why(0, 4) == "was down: an outage began in round 2, and lasted until round 5"
    assert trace.why(0, 11) == "did nothing: it had returned in round 9"
    assert trace.why(1, 14) == "was down: an outage began in round 6"
    assert trace.explain(0, 6)[1:] == [
        "It restarted in round 5, so its own clock read 1.",
        "It reported 'a' as that round began.",
        "It was last awake in round 5, when it listened and heard silence: "
        "no neighbour transmitted.",
    ]


def test_summary_of_any_rounds_ends_with_the_outputs_of_the_result(restarting):
    result, trace = restarting
    for round in range(result.rounds + 1):
        summary = trace.summary(rounds=range(round + 1))
        for label, node in result.at(round).nodes.items():
            own = summary[str(label)]
            assert (own.output, own.ended == "outage") == (node.output, node.died_at is not None)
    whole = trace.summary()["0"]
    assert (whole.outages, whole.reports, whole.reported_at) == (2, 4, 13)
    assert whole.stages == {"s": result.nodes[0].awake}


def test_a_new_life_begins_on_frequency_0(record):
    async def protocol(node, channel):
        await channel.listen()
        await channel.tune(1)
        await channel.listen()

    _, trace = record(
        nx.empty_graph(1), protocol, frequencies=2, faults=[sr.Outage({0: range(3, 4)})]
    )
    assert [row["frequency"] for row in trace.rows()] == [0, 1, 0, 1]


def test_long_story_folds_reports_but_keeps_the_last(record):
    steps = [step for value in range(200) for step in (("report", value), ("sleep", 1))]
    story = record(nx.empty_graph(1), {0: [*steps, *[("listen",), ("sleep", 1)] * 9]})[1].story(0)
    assert len(story) < 60
    assert any("reports folded" in line for line in story)
    assert any(line.endswith("reported 199") for line in story)


def test_waking_is_explained_and_costs_nothing(waking):
    result, trace = waking
    waited = "had not started: it waited for a signal to wake it"
    assert [trace.why(1, 3), trace.why(2, 9)] == [waited + ", until round 5", waited]
    assert trace.why(1, 4) == "was woken, as it received 7 from 0"
    assert trace.why(0, 4) == "transmitted 7: it reached 1; it woke 1"
    assert trace.why(3, 5) == waited + ", until round 6"
    (wake,) = (event for event in trace.events(1) if event.kind == "wake")
    assert wake.signals == {0: sr.Signal(sr.SignalKind.MESSAGE, 7)}
    summary = trace.summary()
    assert (summary["1"].tally, summary["1"].woken_at) == (Tally(listens=1), 4)
    assert [node.dormant for node in summary.values()] == [False, False, True, False]
    assert len(list(trace.rows())) == sum(node.awake for node in result.nodes.values())


def test_chrome_trace_marks_lives_and_wakings(restarting, waking, tmp_path):
    def instants(trace, name):
        trace.export(path := tmp_path / name)
        entries = json.loads(path.read_text())["traceEvents"]
        return {(entry["cat"], entry["ts"]) for entry in entries if entry["ph"] == "i"}

    assert {("report", 1), ("end", 2), ("restart", 5)} <= instants(restarting[1], "a.json")
    assert {("dormant", 0), ("wake", 4), ("start", 5)} <= instants(waking[1], "b.json")


@pytest.mark.parametrize("call", [[("listen",), ("listen",)], [("window", 3, (), range(3))]])
def test_an_adversarys_noise_is_told_from_a_jammers(record, call):
    faults = [
        sr.Adversary(lambda graph, rng: lambda round, senders: round == 0),
        sr.Jammer([1], 1, range(1, 2), together=True),
    ]
    programs = {0: [("transmit", 7), ("transmit", 8)], 1: call}
    result, trace = record(nx.path_graph(2), programs, faults=faults, model="no-cd")
    assert "an adversary made noise" in trace.why(1, 0)
    assert "a jammer made noise" in trace.why(1, 1)
    assert trace.why(0, 0) == "transmitted 7: an adversary drowned it at 1"
    assert trace.why(0, 1) == "transmitted 8: a jammer drowned it at 1"
    noise = [(row["jammed"], row["adversary"]) for row in trace.rows([1], range(2))]
    assert noise == [(True, True), (True, False)]
    node = trace.summary()["1"]
    assert (node.tally.jammed, node.adversary) == (2, 1)
    assert trace.info["jammed_rounds"] == result.jammed_rounds == 1
    assert "together=true" in trace.info["faults"][1]


async def restless(node, channel):
    for _ in range(node.rng.randrange(9)):
        node.report(node.rng.choice([0, 1, None]))
        length = node.rng.randrange(1, 5)
        calls = [
            lambda: channel.transmit(node.rng.randrange(2)),
            channel.listen,
            lambda length=length: channel.window(length + 1, [length], range(length), 1),
            lambda length=length: channel.receive(length),
        ]
        await node.rng.choice(calls)()
    return node.rng.choice([None, 1])


@pytest.mark.parametrize("seed", range(12))
def test_trace_agrees_with_the_result_in_every_round_of_any_lives(record, seed):
    rng, graph = random.Random(seed), nx.gnp_random_graph(5, 0.6, seed)
    ends = {v: sorted(rng.sample(range(25), 3)) for v in rng.sample(range(5), 3)}
    faults = [
        sr.Outage({v: [range(a, b), range(c, c + seed % 3)] for v, (a, b, c) in ends.items()}),
        sr.LateStart({v: rng.choice([None, 0, 3, 9]) for v in range(1, 5)}, wake=True),
        sr.Crash({rng.randrange(5): rng.randrange(30)}),
        sr.Battery(rng.randrange(5, 30)),
        sr.Adversary(lambda graph, rng: lambda round, senders: rng.random() < 0.1),
        sr.Loss(0.2),
    ]
    faults = [fault for fault in faults if rng.random() < 0.8]
    options = {"model": rng.choice(["cd", "no-cd"]), "concurrent": rng.random() < 0.5}
    scheduler = rng.choice(["trio", "direct"])
    result, trace = record(graph, restless, faults=faults, scheduler=scheduler, **options)
    awake = Counter(row["node"] for row in trace.rows())
    assert [awake[str(v)] for v in graph] == [node.awake for node in result.nodes.values()]
    for round in range(result.rounds + 1):
        summary = trace.summary(rounds=range(round + 1))
        for label, node in result.at(round).nodes.items():
            assert summary[str(label)].output == node.output
            down = trace.why(label, round).startswith(("was d", "was woken", "had not started"))
            assert down == (node.died_at is not None)
    assert all(trace.story(label) for label in graph)
    assert all(node.adversary == node.tally.jammed for node in summary.values())
