"""Explanations and stories."""

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.base.text import natural, spreadsheet_safe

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


def links(*edges, **settings):
    return {"propagation": sr.Links(nx.DiGraph([(u, 5, data) for u, data in edges]), **settings)}


LOUD, QUIET = (3, {"rssi": -60}), (17, {"rssi": -66.2})
HOPS = {5: [("tune", 2)], 17: [("tune", [4, 2])]}


@pytest.mark.parametrize("call", [("listen",), ("window", 3, (), [0, 1]), ("receive", 2)])
@pytest.mark.parametrize(
    ("senders", "options", "heard", "sent"),
    [
        (
            [3, 17],
            links(LOUD, QUIET, capture_db=3),
            "and received 1 from 3 at -60.0 dBm; 3 and 17 both transmitted; "
            "3 was 6.2 dB stronger, and was received",
            [
                "at 5 it was 6.2 dB stronger than the rest, and was received",
                "another was stronger at 5",
            ],
        ),
        (
            [3, 17],
            links(LOUD, (17, {"rssi": -62.96}), capture_db=3),
            "and heard a collision: 3 and 17 both transmitted; "
            "3 was the strongest, but its margin was 2.96 dB, below 3",
            ["it collided with another at 5"] * 2,
        ),
        (
            [3, 17],
            links((3, {"rssi": -60, "pdr": 0}), QUIET, capture_db=3),
            "and heard a collision: 3 and 17 both transmitted; "
            "3 was 6.2 dB stronger, but was garbled, on a link that delivers 0%",
            ["it was garbled at 5 (PDR 0%)", "another was stronger at 5"],
        ),
        (
            [17],
            links((17, {"pdr": 0.001})),
            "and heard a collision: 17 transmitted, but was garbled, on a link that delivers 0.1%",
            ["it was garbled at 5 (PDR 0.1%)"],
        ),
        (
            [17],
            links((17, {"pdr": 0.001}), lost="silence"),
            "and heard silence: 17 transmitted, but faded away, on a link that delivers 0.1%",
            ["it faded away before 5 (PDR 0.1%)"],
        ),
        (
            [3, 17],
            links((17, {"up": [range(1, 9)]})),
            "and heard silence: 17 transmitted, but was out of range; "
            "3 transmitted, but has no link to it",
            ["5 listened, but it has no link there", "5 listened, but was out of range"],
        ),
        (
            [17],
            {"frequencies": 5},
            "on frequency 2 and heard silence: 17 transmitted on frequency 4, and it listened on 2",
            ["5 listened on frequency 2"],
        ),
        (  # powers of 8/1 and 8/1.7 over a noise of 1
            [3, 17],
            {"propagation": sr.Sinr(alpha=2, reach=2, radius=1)},
            "and heard a collision: 3 and 17 both transmitted; "
            "3 was the strongest sender, but the SINR was 1.4, below 2",
            ["at 5 the SINR was 1.4, below 2", "it collided with another at 5"],
        ),
        (
            [3, 8],
            {"propagation": sr.Sinr(alpha=2, reach=2, radius=1)},
            "and received 1 from 3 at 9.0 dB over the noise; the SINR was 5.3; "
            "8 transmitted, but was out of range",
            ["it reached 5 (SINR 5.3)", "5 listened, but was out of range"],
        ),
    ],
)
def test_why_explains_the_air_from_both_sides(record, call, senders, options, heard, sent):
    graph = STAR.copy()
    nx.set_node_attributes(graph, {5: (0, 0), 3: (1, 0), 17: (-(1.7**0.5), 0), 8: (0, 4)}, "pos")
    programs = {5: [call], **dict.fromkeys(senders, SEND)}
    if "frequencies" in options:
        programs = {v: HOPS[v] + calls for v, calls in programs.items()}
    _, trace = record(graph, programs, **options)
    assert trace.why(5, 0) == f"listened {heard}"
    assert [trace.why(v, 0).split(": ")[1] for v in senders] == sent


def test_why_and_story_say_what_a_duplex_sender_heard(record):
    programs = {5: [*SEND, ("skipped",), *SEND], 3: [("transmit", 7)], 17: LISTEN}
    _, trace = record(STAR, programs, duplex=True)
    words = "transmitted 1: it reached 3 and 17; while sending, it received 7 from 3"
    assert trace.why(5, 0) == words
    assert trace.story(5)[1:3] == [f"0  {words}", "1  " + trace.why(5, 1)]
    assert trace.why(5, 1).endswith("while sending, it heard silence: no neighbour transmitted")
    assert trace.summary()["5"].tally == (2, 0, 0, 0, 0, 0)


def test_sleeper_misses_nothing_over_a_link_that_is_down(record):
    _, trace = record(STAR, {5: [("sleep", 2)], 3: SEND * 2}, **links((3, {"up": [range(1, 2)]})))
    assert trace.why(5, 0) == "slept: it missed nothing"
    assert trace.why(5, 1) == "slept: it missed the transmission of 3"


def test_quiet_run_says_who_waited(record):
    result, trace = record(STAR, {5: [("sleep", 3), ("receive",)], 3: [("sleep", 9)]})
    assert trace.info["waiting"] == {"5": result.waiting[5]} == {"5": 3}
    assert trace.story(5)[-2:] == [
        "3:9  waited, listening, for 6 rounds, in which no neighbour transmitted",
        "  9  had waited since round 3, and nothing could reach it any more",
    ]


@pytest.mark.parametrize("round", [-1, 2, 0.5, pytest.param(10**5000, id="huge")])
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
