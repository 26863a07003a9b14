"""Explanations and stories."""

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.trace.text import natural, spreadsheet_safe

STAR = nx.Graph([(5, 17), (5, 3), (5, 8)])
SEND, LISTEN = [("transmit", 1)], [("listen",)]
LOSS, JAM = sr.Loss(1), sr.Jammer([5])


@pytest.mark.parametrize("call", [("listen",), ("window", 3, (), [0, 1])])
@pytest.mark.parametrize(
    ("model", "senders", "faults", "words"),
    [
        ("cd", [], [], "heard silence: no neighbour transmitted"),
        ("cd", [17], [], "received 1 from 17"),
        ("cd", [3, 8, 17], [], "heard a collision: 3, 8 and 17 all transmitted"),
        (
            "no-cd",
            [3, 17],
            [],
            "heard silence: 3 and 17 both transmitted, and no-CD hides collisions",
        ),
        ("beep", [3], [], "heard a beep from 3"),
        ("beep", [3, 17], [], "heard a beep: 3 and 17 both transmitted, and beeps merge"),
        ("cd", [3, 17], [LOSS], "heard silence: link loss dropped the transmissions of 3 and 17"),
        ("cd", [], [JAM], "heard a collision: a jammer made noise, which sounds like a collision"),
        (
            "no-cd",
            [3],
            [JAM],
            "heard silence: a jammer made noise, which no-CD cannot tell from silence; "
            "it drowned the transmission of 3",
        ),
    ],
)
def test_why_tells_a_listener_the_truth(record, call, model, senders, faults, words):
    _, trace = record(STAR, {5: [call], **dict.fromkeys(senders, SEND)}, model=model, faults=faults)
    assert trace.why(5, 0) == f"listened and {words}"


def test_why_tells_a_sender_and_a_sleeper_what_they_could_not_see(record):
    graph = nx.Graph([*STAR.edges, (8, 3), (5, 9), (5, 10)])
    programs = {5: SEND, 8: SEND, 3: LISTEN, 17: LISTEN, 10: LISTEN, 9: [("sleep", 2)]}
    _, trace = record(graph, programs, faults=[sr.Jammer([10])])
    assert trace.why(5, 0) == (
        "transmitted 1: it reached 17; it collided with another at 3; "
        "a jammer drowned it at 10; 8 transmitted too"
    )
    assert trace.why(9, 0) == "slept: it missed the transmission of 5"
    assert trace.why(5, 1) == "did nothing: it had returned in round 1"
    _, trace = record(STAR, {5: SEND, 3: LISTEN}, faults=[LOSS])
    assert trace.why(5, 0) == "transmitted 1: link loss kept it from 3"


@pytest.mark.parametrize(
    ("fault", "round", "why", "line"),
    [
        (sr.Crash({5: 4}), 6, "was dead: it crashed in round 4", "4  crashed"),
        (sr.Battery(3), 3, "was dead: its battery ran flat in round 3", "3  ran its battery flat"),
        (
            sr.LateStart({5: 7}),
            6,
            "had not started: a late start held it back until round 7",
            "7  started late",
        ),
        (sr.LateStart({5: 70}), 6, "had not started: a late start held it back", "late start"),
        (LOSS, 0, "link loss dropped the transmission of 3", "1 transmission dropped by link loss"),
        (JAM, 1, "a jammer made noise, which sounds like a collision", "9 rounds jammed"),
    ],
)
def test_why_and_story_name_the_fault(record, fault, round, why, line):
    programs = {5: [("window", 9, (), range(9))], 3: SEND, 8: [("sleep", 10)]}
    _, trace = record(STAR, programs, faults=[fault], max_rounds=20)
    assert trace.why(5, round).endswith(why)
    assert any(line in told for told in trace.story(5))


@pytest.mark.parametrize("round", [-1, 2, 0.5])
def test_why_refuses_a_round_that_the_run_never_had(record, round):
    with pytest.raises(sr.TraceError, match="round"):
        record(STAR, {5: LISTEN})[1].why(5, round)


def test_story_joins_calls_that_are_alike(record):
    async def protocol(node, channel):
        for _ in range(40):
            await (channel.listen() if node.input else channel.sleep())
        if not node.input:
            await channel.transmit("hi")
            return
        node.note("patient", tries=40)
        await channel.window(10, [8, 9], range(5), until_heard=True)
        node.decide(True)
        await channel.sleep(100)

    _, trace = record(nx.path_graph(2), protocol, inputs={0: "ear"}, max_rounds=60)
    assert trace.story(0) == [
        "    0  started, with the input 'ear'",
        " 0:40  listened for 40 rounds, in which no neighbour transmitted",
        "   40  noted: patient (tries=40)",
        "40:50  window: transmitted 1 in 2 rounds, listened in 1 round (1 clear signal); "
        "in round 40 it received 'hi' from 1",
        "   50  decided True",
        "50:60  slept for 10 rounds",
        "   60  was still running when the run stopped",
    ]
    assert trace.story(1, range(50, 55)) == ["50  did nothing: it had returned in round 41"]


def test_long_story_is_folded_around_its_milestones(record):
    async def protocol(node, channel):
        for step in range(1000):
            node.note(f"step {step}")
            await channel.transmit()
            await channel.listen()
            if step == 500:
                node.decide("halfway")

    _, trace = record(nx.empty_graph(1), protocol)
    story = trace.story(0)
    assert len(story) < 80
    assert story[-9].split(None, 1) == ["1002", "decided 'halfway'"]
    assert story[-5].split(None, 1) == [
        "1004:1998",
        "... 994 calls and 497 notes folded: transmitted in 497 rounds, "
        "listened in 497 rounds (no neighbour transmitted)",
    ]
    assert len(trace.story(0, range(100), fold=False)) == 151


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(1)", " =1", "＝1"])
def test_formula_is_kept_from_spreadsheets(text):
    assert spreadsheet_safe(text) == "'" + text


def test_numbers_and_plain_text_are_left_alone_and_controls_are_spelt_out():
    plain = ["-3", "+1.5e3", "a=b", "Zürich", ""]
    assert list(map(spreadsheet_safe, plain)) == plain
    assert spreadsheet_safe("\t=1\r\x1b[2J") == r"\t=1\r\x1b[2J"


def test_labels_sort_as_people_count():
    labels = ["mote10", "10", "a", "mote9", "2"]
    assert sorted(labels, key=natural) == ["2", "10", "a", "mote9", "mote10"]
