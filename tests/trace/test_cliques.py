"""A complete graph, which a trace stores as a flag."""

import shutil
import sqlite3
from contextlib import closing

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.trace import api
from sleepradio.trace.explain import why


async def chatter(node, channel):
    for _ in range(12):
        await channel.tune(node.rng.randrange(2))
        await (channel.transmit(1) if node.rng.random() < 0.3 else channel.listen())
    await channel.window(4, [node.rng.randrange(3)], [3], 2)
    await channel.window(2, *node.rng.choice([([0], [1]), ([], [0])]), 3)


def changed(trace, path, script):
    with closing(sqlite3.connect(shutil.copy(trace.path, path))) as db:
        db.executescript(script)
    return sr.open_trace(path)


@pytest.mark.parametrize("complete", [True, False])
def test_a_clique_gives_the_answers_of_its_listed_edges(record, tmp_path, monkeypatch, complete):
    monkeypatch.setattr(why, "_MOST_TO_ASK", 0)
    options = {"frequencies": 2, "duplex": True, "faults": [sr.Loss(0.2)]}
    _, trace = record(nx.complete_graph(6), chatter, **options)
    cut = """DELETE FROM run WHERE name = 'stopped';
        UPDATE batches SET records = substr(records, 1, instr(records, ',\n[7,1,') - 1) || ']'
        WHERE node = 2 AND instr(records, '[7,1,');"""
    listing = """UPDATE run SET value = 'false' WHERE name = 'clique'; UPDATE nodes SET neighbours =
        (SELECT json_group_array(node) FROM nodes AS other WHERE other.node != nodes.node);"""
    flagged = changed(trace, tmp_path / "flagged", "" if complete else cut)
    listed = changed(trace, tmp_path / "listed", listing + ("" if complete else cut))
    assert (flagged.info["clique"], listed.info["clique"]) == (True, False)
    assert (rows := list(flagged.rows())) == list(listed.rows())
    assert any(row["senders"] is None for row in rows) != complete
    assert list(flagged.rows([3])) == list(listed.rows([3]))
    assert nx.utils.edges_equal(flagged.graph().edges, listed.graph().edges)
    for node in flagged.nodes:
        assert flagged.neighbours(node) == listed.neighbours(node)
        assert flagged.story(node) == listed.story(node)


def test_a_clique_takes_no_room_for_its_edges(record):
    _, trace = record(nx.complete_graph(300), {})
    assert trace.path.stat().st_size < 80_000
    assert trace.info["edges"] == 44_850


def test_a_graph_that_lacks_one_edge_is_listed(record):
    graph = nx.complete_graph(4)
    graph.remove_edge(0, 1)
    graph.add_edge(2, 2)
    assert record(graph, {})[1].neighbours(0) == ["2", "3"]


def test_a_clique_too_large_to_build_is_refused_at_once(record, monkeypatch):
    monkeypatch.setattr(api, "_MOST_CLIQUE_EDGES", 5)
    with pytest.raises(sr.TraceError, match="clique with 6 edges"):
        record(nx.complete_graph(4), {})[1].graph()
