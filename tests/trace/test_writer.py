import math
import shutil
import signal
import sqlite3
import subprocess
import sys
import tracemalloc
from contextlib import closing

import networkx as nx
import pytest
import trio

import sleepradio as sr
from sleepradio.trace import batches, writer

PAIR = nx.path_graph(2)


def kinds(trace, node):
    return [(event.kind, event.round, event.length) for event in trace.events(node)]


def listener(rounds, then=None):
    async def protocol(node, channel):
        for _ in range(rounds):
            await channel.listen()
        if then:
            then()

    return protocol


def test_file_stands_alone(record):
    graph = nx.Graph([("a", "b"), ("b", "c")])
    graph.add_node("a", pos=(1.5, -2))
    protocol = sr.protocols.get("mis-cd", C=5)
    result, trace = record(graph, protocol, seed=7, faults=[sr.Loss(0.1)])
    assert nx.utils.graphs_equal(trace.graph(), nx.Graph(graph, geographic=False))
    assert trace.complete
    assert trace.rounds == result.rounds
    expected = {"protocol": "mis-cd", "seed": 7, "model": "cd", "faults": ["loss:p=0.1"]}
    expected.update(parameters=result.parameters, version=sr.__version__, stopped="done")
    assert {name: trace.info[name] for name in expected} == expected


def test_every_call_is_one_record_however_long(record):
    window = ("window", 10**9, [0, 9], range(10, 500), "hi")
    program = [("note", "hello", {"x": 1}), ("sleep", 10**12), ("decide", 5), window]
    _, trace = record(PAIR, {0: program, 1: [("sleep", 10**12 + 20), ("transmit", 8)]})
    start, note, sleep, decide, window, end = trace.events(0)
    assert (start.kind, end.kind, end.value) == ("start", "end", "returned")
    assert (note.value, note.fields, sleep.length) == ("hello", {"x": 1}, 10**12)
    assert (window.round, window.length, window.value) == (10**12, 10**9, "hi")
    assert (window.transmits, window.listens) == ({0, 9}, set(range(10, 500)))
    assert window.signals == {20: sr.Signal("message", 8)}
    assert (decide.value, decide.round, end.round) == (5, 10**12, 10**12 + 10**9)


def test_rounds_beyond_64_bits_keep_their_order(record):
    program = [("sleep", 2**63 - 1), ("transmit", 1), ("sleep", 10**30), ("listen",)]
    _, trace = record(PAIR, {0: program})
    assert [row["round"] for row in trace.rows()] == [2**63 - 1, 2**63 + 10**30]
    assert [row["action"] for row in trace.rows(rounds=slice(2**63, None))] == ["listen"]
    assert trace.why(0, 2**63 + 10**30) == "listened and heard silence: no neighbour transmitted"


def test_every_kind_of_message_comes_back_exactly(record):
    messages = [0, True, -3, 1.0, math.inf, "", 'é",\n\ud800', b"\0\xff", (), (1, ("a", b"b"))]
    messages.append(1 << 20_000)
    programs = {0: [("transmit", m) for m in messages], 1: [("window", 11, (), range(11))]}
    _, trace = record(PAIR, programs, message_bits=None)
    for node in PAIR:
        found = [row["message"] for row in trace.rows([node])]
        assert found == messages
        assert list(map(type, found)) == list(map(type, messages))
    assert trace.why(1, 10).startswith("listened and received 0x1000")


def test_note_is_a_snapshot_and_never_breaks_the_run(record):
    class Broken:
        def __repr__(self):
            raise RuntimeError

    async def protocol(node, channel):
        seen, loop = [1], []
        loop.append(loop)
        node.note("odd", seen=seen, loop=loop, broken=Broken())
        seen.append(2)
        for value in (1, True, 1.0):
            node.note("alike", value=value)

    odd, *alike = (e.fields for e in record(PAIR, protocol)[1].events(0) if e.kind == "note")
    assert odd == {"seen": [1], "loop": ["<list in itself>"], "broken": "<Broken>"}
    assert [type(fields["value"]) for fields in alike] == [int, bool, float]


def test_note_from_a_second_task_does_not_hide_the_call_around_it(record, monkeypatch):
    monkeypatch.setattr(batches, "_LONGEST_BATCH", 2)
    halfway = trio.Event()

    async def protocol(node, channel):
        async def remark():
            await halfway.wait()
            node.note("meanwhile")

        if node.input:
            await channel.sleep(5)
            halfway.set()
            await trio.sleep(0.01)
            return
        node.note("first")
        async with trio.open_nursery() as nursery:
            nursery.start_soon(remark)
            await channel.window(10, transmit=range(10))

    _, trace = record(PAIR, protocol, inputs={1: True}, scheduler="trio")
    assert ("note", 5, 0) in kinds(trace, 0)
    assert [row["round"] for row in trace.rows(rounds=range(3))] == [0, 1, 2]
    assert trace.why(0, 2).startswith("transmitted 1")


def test_events_view_gives_sql_one_row_a_record(record):
    _, trace = record(PAIR, {0: [("sleep", 3), ("transmit", "a")]})
    query = "SELECT round, length, kind, detail FROM events WHERE node = 0 AND length > 0"
    with closing(sqlite3.connect(trace.path)) as db:
        assert db.execute(query).fetchall() == [
            (0, 3, "sleep", None),
            (3, 1, "transmit", '["1","0","0","0","a",[]]'),
        ]


def test_existing_file_is_replaced_only_on_request(tmp_path):
    path = tmp_path / "run.trace"
    path.write_text("precious")
    with pytest.raises(sr.TraceError, match="exists already"):
        sr.run(PAIR, listener(1), trace=path)
    with pytest.raises(sr.OptionError, match="not in the graph"):
        sr.run(PAIR, listener(1), trace=path, overwrite=True, faults=[sr.Crash({9: 1})])
    assert path.read_text() == "precious"
    sr.run(PAIR, listener(1), trace=path, overwrite=True)
    assert sr.open_trace(path).complete
    assert list(tmp_path.iterdir()) == [path]


def test_old_trace_outlives_a_new_one_that_does_not_open(tmp_path):
    class Cramped(writer.TraceWriter):
        def _describe(self, setup):
            self._db.execute("PRAGMA max_page_count = 1")
            super()._describe(setup)

    path, graph = tmp_path / "run.trace", nx.path_graph(1000)
    sr.run(PAIR, listener(1), trace=path)
    old = path.read_bytes()
    with pytest.raises(sr.TraceError, match="disk is full"):
        sr.run(graph, listener(1), trace=Cramped(path, graph, overwrite=True))
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], old)


@pytest.mark.parametrize(("name", "cause"), [("no/run.trace", "no folder"), (".", "is a folder")])
def test_unusable_path_is_refused_before_the_run(tmp_path, name, cause):
    with pytest.raises(sr.TraceError, match=cause):
        sr.run(PAIR, listener(1, pytest.fail), trace=tmp_path / name, overwrite=True)


@pytest.mark.parametrize(
    ("error", "raised"), [(ValueError, sr.ProtocolError), (KeyboardInterrupt, KeyboardInterrupt)]
)
def test_broken_off_run_opens_and_says_so(tmp_path, scheduler, error, raised):
    def fail():
        raise error

    with pytest.raises(raised):
        sr.run(PAIR, listener(3, fail), trace=tmp_path / "t", scheduler=scheduler)
    trace = sr.open_trace(tmp_path / "t")
    assert not trace.complete
    assert error.__name__ in trace.info["error"]
    assert len(list(trace.rows())) == 6
    assert "incomplete" in trace.story(0)[-1]


def test_senders_are_unknown_beside_a_window_that_ctrl_c_left_open(tmp_path):
    async def protocol(node, channel):
        if node.input:
            await channel.window(100, transmit=range(100), message=4)
        await channel.listen()
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sr.run(PAIR, protocol, inputs={1: True}, trace=tmp_path / "t", scheduler="direct")
    trace = sr.open_trace(tmp_path / "t")
    assert [(row["message"], row["senders"]) for row in trace.rows()] == [(4, None)]
    assert trace.why(0, 0) == "listened and received 4; nothing is recorded here of 1"
    assert trace.why(1, 0) == "is not recorded: the trace is incomplete"


@pytest.mark.parametrize("step", ["commit", "executemany"])
def test_ctrl_c_inside_a_write_neither_loses_nor_repeats_a_record(tmp_path, monkeypatch, step):
    calls = []

    def interrupted(self, *arguments):
        getattr(sqlite3.Connection, step)(self, *arguments)
        calls.append(step)
        if len(calls) == 6:
            raise KeyboardInterrupt

    factory, connect = type("Db", (sqlite3.Connection,), {step: interrupted}), sqlite3.connect
    with monkeypatch.context() as patch:
        patch.setattr(batches, "_FLUSH_SECONDS", 0)
        patch.setattr(sqlite3, "connect", lambda *a, **k: connect(*a, factory=factory, **k))
        with pytest.raises(KeyboardInterrupt):
            sr.run(nx.empty_graph(1), listener(50), trace=tmp_path / "t", scheduler="direct")
    trace = sr.open_trace(tmp_path / "t")
    assert [row["round"] for row in trace.rows()] == list(range(trace.rounds + 1))


KILLED_IN_A_WRITE = """
import os, signal, sys, networkx as nx, sleepradio as sr
from sleepradio.trace.batches import Batches

def rows(self, real=Batches._rows):
    yield from real(self)
    if self._written > 30:  # enough for SQLite to spill an unfinished write into the file
        yield from [(0, 0, 0, 1, "x" * 10**6)] * 10
        os.kill(os.getpid(), signal.SIGKILL)

async def forever(node, channel):
    while True:
        await channel.listen()

Batches._rows = rows
sr.run(nx.path_graph(2), forever, trace=sys.argv[1], scheduler="direct")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_run_killed_in_the_middle_of_a_write_opens_with_what_was_written(tmp_path):
    child = subprocess.run([sys.executable, "-c", KILLED_IN_A_WRITE, tmp_path / "t"], timeout=60)
    assert child.returncode == -signal.SIGKILL
    assert (tmp_path / "t-journal").exists()
    for name in ("t", "t-journal"):
        shutil.copy(tmp_path / name, tmp_path / f"replaced-{name}")
    sr.run(PAIR, listener(3), trace=tmp_path / "replaced-t", overwrite=True)
    assert len(list(sr.open_trace(tmp_path / "replaced-t").rows())) == 6
    trace = sr.open_trace(tmp_path / "t")
    assert not trace.complete
    rounds = [row["round"] for row in trace.rows([0])]
    assert rounds == list(range(len(rounds)))
    assert len(rounds) > 1000


def test_trace_can_be_read_while_it_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_FLUSH_SECONDS", 0)
    glimpses = []

    async def protocol(node, channel):
        await listener(5)(node, channel)
        glimpses.append(rows := sr.open_trace(tmp_path / "t").rows())
        next(rows)  # a reader that stops halfway must not hold the writer up
        await listener(5)(node, channel)

    sr.run(nx.empty_graph(1), protocol, trace=tmp_path / "t")
    assert len(list(glimpses[0])) == 4
    assert len(list(sr.open_trace(tmp_path / "t").rows())) == 10


def test_full_disk_costs_the_trace_its_end_but_not_the_run_its_result(tmp_path):
    class Cramped(writer.TraceWriter):
        def begin(self, setup):
            super().begin(setup)
            self._db.execute("PRAGMA max_page_count = 100")

    with pytest.warns(UserWarning, match="could not be finished: database or disk is full"):
        result = sr.run(
            PAIR, listener(10_000), trace=Cramped(tmp_path / "t", PAIR), scheduler="direct"
        )
    assert result.energy.total == 20_000
    trace = sr.open_trace(tmp_path / "t")
    assert not trace.complete
    assert 0 < trace.records < 20_000


def test_memory_does_not_grow_with_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "_LEAST_BUFFER", 20_000)
    monkeypatch.setattr(writer, "_MOST_REMEMBERED_NOTES", 100)

    def peak(rounds):
        async def protocol(node, channel):
            for round in range(rounds):
                node.note("all different", round=round)
                await channel.transmit(round)

        tracemalloc.start()
        try:
            sr.run(PAIR, protocol, trace=tmp_path / str(rounds), scheduler="direct")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(1_200) * 1.5 > peak(5_000)
