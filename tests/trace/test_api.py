import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import sleepradio as sr

VERSION_1 = Path(__file__).with_name("version-1.trace")


@pytest.fixture
def copy(tmp_path):
    return Path(shutil.copy(VERSION_1, tmp_path / "odd name?#%41.trace"))


def change(path, statement):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(statement)


def test_version_1_file_stays_readable_and_untouched(copy):
    with sr.open_trace(copy) as trace:
        assert (trace.complete, trace.rounds, trace.nodes) == (True, 9, ("a", "b", "c"))
        assert trace.graph().nodes["c"]["pos"] == (2, 0)
        assert trace.neighbours("b") == ["a", "c"]
        assert [tuple(row.values())[1:] for row in trace.rows(["b"])] == [
            (0, "listen", "message", (7, b"\x01"), 1, 0, False),
            (1, "listen", "silence", None, 2, 0, False),
            (2, "listen", "silence", None, 0, 0, True),
            (3, "listen", "silence", None, 1, 1, False),
            (4, "listen", "message", "c", 1, 0, False),
            (5, "transmit", None, 2, 0, 0, False),
        ]
        summary = trace.summary()
        assert (summary["b"].stages, summary["b"].output) == ({"survey": 6}, True)
        assert (summary["c"].ended, summary["c"].ended_at) == ("crash", 6)
    assert copy.read_bytes() == VERSION_1.read_bytes()


def test_version_1_file_takes_every_query_and_output(copy, tmp_path):
    with sr.open_trace(copy) as trace:
        assert "propagation" not in trace.info
        assert trace.why("b", 3).endswith("link loss dropped the transmission of a")
        assert "paths" not in trace.graph().graph
        assert len(trace.story("b")) > 3
        assert "<iframe" in trace._repr_html_()
        trace.export(tmp_path / "t.json")


def test_version_2_file_stays_readable(tmp_path):
    with sr.open_trace(shutil.copy(VERSION_1.with_name("version-2.trace"), tmp_path)) as trace:
        assert (trace.info["stopped"], trace.info["waiting"]) == ("quiet", {"b": 1})
        assert trace.why("b", 0) == (
            "transmitted frozenset({1, 2}) on frequency 1: a and c listened, but it has no link "
            "there; while sending, it received Hello(kind=Kind.PING, hops=2) from a at -60.0 dBm; "
            "a and c both transmitted; a was 10.0 dB stronger, and was received"
        )
        assert trace.why("b", 2**20).endswith("c transmitted, but was out of range")
        assert [node.tally.awake for node in trace.summary().values()] == [1001, 10**9, 2]
        assert trace.graph().graph["paths"] == {"c": [(0, 2, 0), (9, 20, 0)]}


def test_version_3_file_stays_readable(tmp_path):
    with sr.open_trace(shutil.copy(VERSION_1.with_name("version-3.trace"), tmp_path)) as trace:
        info, summary = trace.info, trace.summary()
        assert (info["stopped"], info["jammed_rounds"], info["radio"]["kbps"]) == ("stable", 1, 250)
        assert trace.neighbours("b") == ["a", "c"]
        assert trace.why("c", 0) == (
            "was woken, as it received 7; a and b sent the same message, and it was received"
        )
        assert "an adversary made noise" in trace.why("c", 1)
        assert trace.why("a", 3).endswith("an outage began in round 2, and lasted until round 4")
        assert trace.why("a", 4) == "transmitted 7: c listened, but was not in the network"
        assert [node.output for node in summary.values()] == ["sent", "sent", None]
        assert summary["a"].cost["bytes_sent"] == 2
        assert trace.graph().graph["links"]["b"]["c"] == {"pdr": {0: 1, 3: 0.5}}


def test_missing_file_is_reported_and_not_created(tmp_path):
    with pytest.raises(sr.TraceError, match="does not exist"):
        sr.open_trace(tmp_path / "t")
    with pytest.raises(sr.TraceError, match="is not a file"):
        sr.open_trace(tmp_path)
    assert not list(tmp_path.iterdir())


def test_foreign_files_are_refused(tmp_path):
    (tmp_path / "text").write_text("node,round\n" * 50)
    change(tmp_path / "database", "CREATE TABLE run (name, value)")
    for name in ("text", "database"):
        with pytest.raises(sr.TraceError, match="is not a sleepradio trace"):
            sr.open_trace(tmp_path / name)


@pytest.mark.parametrize("size", [0, 7, 60, 100, 4096, 10_000, -4096, -1])
def test_truncated_file_is_refused(copy, size):
    copy.write_bytes(copy.read_bytes()[:size])
    with pytest.raises(sr.TraceError, match="truncated" if size else "is empty"):
        sr.open_trace(copy)


def test_newer_format_asks_for_an_upgrade(copy):
    change(copy, "PRAGMA user_version = 4")
    with pytest.raises(sr.TraceError, match=r"format 4, which is newer.*upgrade"):
        sr.open_trace(copy)


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE batches SET records = substr(records, 1, 40)",
        "DELETE FROM run WHERE name = 'model'",
        "DELETE FROM nodes WHERE node = 2",
        "DROP TABLE batches",
    ],
)
def test_damage_inside_the_file_is_one_clear_error(copy, damage):
    change(copy, damage)
    with pytest.raises(sr.TraceError, match="damaged"):
        list(sr.open_trace(copy).rows())


def test_closed_trace_says_so(copy):
    with sr.open_trace(copy) as trace:
        pass
    with pytest.raises(sr.TraceError, match="has been closed"):
        trace.story("a")


def test_nodes_are_found_by_label_or_by_text(record):
    graph = nx.Graph([(1, "1"), ("1", (0, 2)), ((0, 2), "mote12")])
    _, trace = record(graph, {1: [("transmit", 5)], (0, 2): [("listen",)]})
    assert trace.neighbours(1) == ["1 (str)"]
    assert trace.neighbours("1") == trace.neighbours("1 (str)") == ["1 (int)", "(0, 2)"]
    assert list(trace.events((0, 2))) == list(trace.events("(0, 2)"))
    assert list(trace.summary("mote12")) == ["mote12"]
    with pytest.raises(sr.TraceError, match=r"no node 'mote2' in .*did you mean 'mote12'"):
        trace.events("mote2")
    with pytest.raises(sr.TraceError, match=r"no node '9' in .*it has 1 \(int\), "):
        trace.rows([9])


@pytest.mark.parametrize("rounds", [(0, 5), 3, range(0, 9, 2), range(5, 2), slice(-3, None)])
def test_unclear_rounds_are_refused(copy, rounds):
    with pytest.raises(sr.TraceError, match="rounds"):
        sr.open_trace(copy).rows(rounds=rounds)


def test_call_is_cut_to_the_range(copy):
    trace = sr.open_trace(copy)
    (window,) = trace.events("b", range(3, 5))
    assert (window.kind, window.round, window.length) == ("window", 3, 2)
    assert window.signals == {1: sr.Signal("message", "c")}
    assert not list(trace.events("b", range(3, 3)))


def test_pandas_takes_the_rows_directly(record):
    result, trace = record(nx.cycle_graph(9), sr.protocols.get("mis-cd"))
    table = pd.DataFrame(trace.rows())
    assert list(table) == ["node", "round", "action", "signal", "message", "senders"]
    awake = {str(label): node.awake for label, node in result.nodes.items()}
    assert table.groupby("node").size().to_dict() == awake


def test_energy_is_booked_under_the_latest_stage_even_if_noted_before_the_range(record):
    program = [
        ("listen",),
        ("note", "", {"stage": "a"}),
        ("window", 10, [0, 9], [5]),
        ("note", "no change", {}),
        ("transmit", 1),
        ("note", "", {"stage": "b"}),
        ("listen",),
    ]
    _, trace = record(nx.empty_graph(1), {0: program})
    assert trace.summary()["0"].stages == {"(no stage)": 1, "a": 4, "b": 1}
    assert trace.summary(rounds=range(6, 11))["0"].stages == {"a": 2}


def test_a_traces_graph_can_be_written_and_its_links_follow_new_labels(tmp_path):
    links = nx.DiGraph([("a", "b"), ("b", "a"), ("b", "c"), ("c", "b"), ("a", "c", {"pdr": 0.5})])
    protocol = sr.protocols.MisCD()
    sr.run(nx.path_graph("abc"), protocol, propagation=sr.Links(links), trace=tmp_path / "t")
    with sr.open_trace(tmp_path / "t") as trace:
        graph = trace.graph()
    nx.write_graphml(graph, tmp_path / "g")
    assert nx.utils.edges_equal(nx.read_graphml(tmp_path / "g").edges, graph.edges)
    result = sr.run(nx.relabel_nodes(graph, {"a": "c", "c": "a"}), protocol, propagation="links")
    assert result.links_up(0) - {("a", "b"), ("b", "a"), ("b", "c"), ("c", "b")} == {("c", "a")}
