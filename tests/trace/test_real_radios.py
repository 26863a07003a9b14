"""Concurrent transmissions, joules, links that change and nodes that leave, in a trace."""

import networkx as nx
import pytest

import sleepradio as sr

STAR = nx.star_graph([5, 3, 8, 17])


def sending(*messages):
    steps = ([("transmit", message)] for message in messages)
    return {5: [("listen",)], **dict(zip((3, 8, 17), steps, strict=False))}


def test_equal_messages_are_told_as_one(record):
    _, trace = record(STAR, sending(1, 1, 1), concurrent=True)
    assert trace.explain(5, 0) == [
        "In round 0, node 5 listened and received 1; "
        "3, 8 and 17 sent the same message, and it was received."
    ]
    assert trace.why(8, 0) == "transmitted 1: it reached 5"
    (row,) = trace.rows([5])
    assert [row[name] for name in ("arrivals", "source", "outcome", "joined")] == [
        3,
        None,
        "decoded",
        3,
    ]


def test_different_messages_still_collide(record):
    _, trace = record(STAR, sending(1, 1, 2), concurrent=True)
    assert trace.why(5, 0).endswith("3, 8 and 17 all transmitted, and not all the same")
    (row,) = trace.rows([5])
    assert (row["outcome"], row["joined"]) == ("collided", None)


@pytest.mark.parametrize(
    ("pdr", "third", "cause", "words"),
    [
        (1, -70, "captured", "3 and 8 sent the same message, and it was received, being 13.0 dB"),
        (1, -58, "uncaptured", "same message, which was the strongest, but its margin was 1.0 dB"),
        (1e-9, -70, "garbled", "which was 13.0 dB stronger, but was garbled on each link"),
    ],
)
def test_joined_transmissions_share_a_cause_that_counts_once(record, pdr, third, cause, words):
    links = nx.Graph([(3, 5), (8, 5), (17, 5, {"rssi": third})])
    for sender in (3, 8):
        links[sender][5].update(pdr=pdr, rssi=-60)
    air = sr.Links(links, capture_db=3)
    _, trace = record(STAR, sending(1, 1, 2), concurrent=True, propagation=air)
    assert words in trace.why(5, 0)
    assert trace.summary()["5"].air[cause] == 1
    (row,) = trace.rows([5])
    assert (row["outcome"], row["joined"]) == (cause, 2 if cause == "captured" else None)


@pytest.mark.parametrize("air", ["graph", "disk:edge_pdr=0.3", "sinr"])
def test_rows_and_words_agree_with_the_signals_of_a_concurrent_run(record, air):
    async def protocol(node, channel):
        for _ in range(10):
            sends = node.rng.randrange(3)
            await channel.window(3, [sends], {0, 1, 2} - {sends}, node.rng.random() < 0.8)

    options = {"concurrent": True, "propagation": air, "faults": [sr.Loss(0.2)]}
    _, trace = record(sr.load_topology("udg:n=8,degree=5"), protocol, **options)
    rows = [row for row in trace.rows() if row["action"] == "listen"]
    assert {None, 1, 2} <= {row["joined"] for row in rows}
    for row in rows:
        assert (row["signal"] == "message") == (row["outcome"] == "decoded") == bool(row["joined"])
        together = "the same message, and it was received" in trace.why(row["node"], row["round"])
        assert together == ((row["joined"] or 0) > 1)


def test_each_nodes_joules_and_frames_are_those_of_the_result(record):
    radio = sr.Radio.parse("cc2420-tsch")
    result, trace = record(STAR, sending("hello"), radio=radio)
    assert sr.Radio(**trace.info["radio"]).use(result) == (uses := radio.use(result))
    for label, node in result.nodes.items():
        assert trace.summary()[str(label)].cost == {
            "joules": uses[label].joules,
            "duty_cycle": uses[label].duty_cycle,
            "received": node.received,
            "bytes_sent": node.bytes_sent,
            "bytes_received": node.bytes_received,
        }
    assert trace.summary()["5"].cost["bytes_received"] == 5
    assert trace.summary(rounds=range(1, 2))["5"].cost == {}


def test_a_radios_caveat_is_given_once_and_kept(record):
    with pytest.warns(sr.FrameWarning) as caught:
        _, trace = record(STAR, sending("hello"), radio="cc2420:kbps=1")
    assert len(caught) == 1
    assert trace.info["radio_notes"] == [str(caught[0].message)]


def test_a_link_that_changes_is_stored_by_its_changes(record):
    changing = {"pdr": {0: 1.0, 10**12: 1e-9}, "rssi": {0: -60.0, 5: -70.0}}
    air = sr.Links(nx.DiGraph([(0, 1, changing), (1, 0)]))
    rounds = (4, 5, 10**12)
    programs = {
        v: [step for r in rounds for step in (("sleep_until", r), call, ("sleep", 0))]
        for v, call in enumerate([("transmit", 1), ("listen",)])
    }
    _, trace = record(nx.path_graph(2), programs, propagation=air)
    assert trace.graph().graph["links"]["0"]["1"] == changing
    ends = ["at -60.0 dBm", "at -70.0 dBm", "on a link that delivers 1e-07%"]
    assert all(trace.why(1, r).endswith(end) for r, end in zip(rounds, ends, strict=True))
    assert trace.path.stat().st_size < 50_000


def test_a_node_outside_its_rows_is_not_in_the_network(record, leaving):
    programs = {"a": [("transmit", 1)] * 6, "b": [("window", 6, (), range(6))]}
    _, trace = record(leaving, programs, propagation="links")
    assert [trace.why("b", r).partition(": ")[2] for r in (1, 2, 4, 5)] == [
        "it was not in the network; a transmitted", "", "",
        "it was not in the network; a transmitted",
    ]  # fmt: skip
    assert trace.why("a", 5) == "transmitted 1: b listened, but was not in the network"
    assert trace.graph().graph["moving"] == {"presence": "listed"}
