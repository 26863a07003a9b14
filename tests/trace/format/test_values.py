import dataclasses
import enum
import json
import pickle

import attrs
import networkx as nx
import numpy as np
import pytest

PAIR = nx.path_graph(2)
Kind = enum.Enum("Kind", "PING PONG")
Level = enum.IntEnum("Level", "LOW HIGH")
Word = enum.StrEnum("Word", "YES")
Right = enum.Flag("Right", "READ WRITE")


@dataclasses.dataclass(frozen=True)
class Hello:
    kind: object
    hops: object = 2


@attrs.frozen
class Ack:
    of: object


@pytest.mark.parametrize(
    ("message", "words"),
    [
        (None, "None"),
        (np.True_, "True"),
        (np.uint8(7), "7"),
        (np.float32(0.5), "0.5"),
        (np.longdouble(2), "2.0"),
        (np.float64("inf"), "inf"),
        (Kind.PING, "Kind.PING"),
        (Level.HIGH, "Level.HIGH"),
        (Word.YES, "Word.YES"),
        (Right.READ | Right.WRITE, "Right.READ|WRITE"),
        (frozenset({10, 9, "a"}), "frozenset({9, 10, 'a'})"),
        (frozenset(), "frozenset()"),
        (Hello(Kind.PONG), "Hello(kind=Kind.PONG, hops=2)"),
        (
            (Ack(frozenset([Hello(None, b"x")])),),
            "(Ack(of=frozenset({Hello(kind=None, hops=b'x')})),)",
        ),
    ],
)
def test_message_is_shown_readably_everywhere(record, tmp_path, message, words):
    programs = {0: [("transmit", message)], 1: [("window", 1, (), [0])]}
    _, trace = record(PAIR, programs, message_bits=None)
    assert trace.why(0, 0) == f"transmitted {words}: it reached 1"
    assert trace.why(1, 0) == f"listened and received {words} from 0"
    for name in ("t.csv", "t.jsonl", "t.json"):
        trace.export(tmp_path / name)
    assert message is None or words in (tmp_path / "t.csv").read_text()
    rows = list(trace.rows())
    assert repr(pickle.loads(pickle.dumps(rows))[0]["message"]) == repr(rows[0]["message"])


def test_values_come_back_as_data_that_needs_no_class(record, tmp_path):
    messages = [Level.HIGH, Word.YES, frozenset({(1, 2)}), Hello(Kind.PING)]
    _, trace = record(PAIR, {0: [("transmit", m) for m in messages]}, message_bits=None)
    *simple, hello = (row["message"] for row in trace.rows())
    assert simple == messages[:3]
    assert not isinstance(hello, Hello)
    assert hello.fields == {"kind": "Kind.PING", "hops": 2}
    trace.export(tmp_path / "t.jsonl")
    assert [json.loads(x)["message"] for x in (tmp_path / "t.jsonl").read_text().splitlines()] == [
        2,
        "yes",
        {"frozenset": [[1, 2]]},
        {"class": "Hello", "fields": {"kind": {"enum": "Kind.PING"}, "hops": 2}},
    ]


def awkward_values():
    loop, knot, deep = [], Hello(None), ()
    loop.append((loop, 10**5000))
    object.__setattr__(knot, "kind", (knot,))
    for _ in range(5000):
        deep = (deep,)
    return [10**5000, {10**5000: [10**5000]}, loop, knot, deep, frozenset([1j, print, 10**5000])]


@pytest.mark.parametrize("which", range(6))
def test_huge_or_cyclic_value_breaks_nothing(record, tmp_path, which):
    async def protocol(node, channel):
        node.note("odd", stage=node.input, status=node.input)
        await channel.listen()
        return node.input

    _, trace = record(nx.empty_graph(1), protocol, inputs={0: awkward_values()[which]})
    assert "decided" in trace.story(0)[-2]
    assert trace.summary()["0"].tally.listens == 1
    assert len(trace.explain(0, 1)) == 3
    trace.export(tmp_path / "t.json")
    trace.write_html(tmp_path / "t.html")
