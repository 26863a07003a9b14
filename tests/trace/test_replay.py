"""A trace is the truth about its run, for any program, model, fault and scheduler."""

import csv
import json
from collections import Counter, defaultdict

import networkx as nx
import pytest
from emulator.test_against_reference import MODELS, faults, networks
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_medium import CLASH, by_graph, perceive

import sleepradio as sr
from sleepradio.emulator.draws import random_mask

KINDS = {"loss": sr.Loss, "crash": sr.Crash, "late": sr.LateStart, "battery": sr.Battery}
models = st.sampled_from(MODELS)
limits = st.none() | st.integers(0, 30)


def built(faults):
    return [sr.Jammer(*v[:3]) if kind == "jam" else KINDS[kind](v) for kind, v in faults.items()]


def replay(graph, model, rows, loss=0, jam=((), 0, ()), **_):
    """Work each row out anew, from the graph, the rows' transmissions and the faults' dice."""
    sent = defaultdict(dict)
    for row in rows:
        if row["action"] == "transmit":
            sent[row["round"]][int(row["node"])] = row["message"]
    for row in rows:
        v, now = int(row["node"]), row["round"]
        senders = [u for u in graph[v] if u in sent[now]]
        assert row["senders"] == len(senders)
        if row["action"] == "transmit":
            assert row["signal"] is None
            continue
        arrived = [u for u in senders if not random_mask(f"0/loss/1/'{u}'/'{v}'", loss, now, 1)]
        noise = bool(
            v in jam[0]
            and now in (jam[2] or [now])
            and random_mask(f"0/jam/1/'{v}'", jam[1], now, 1)
        )
        expected = perceive(model, CLASH if noise else by_graph(graph, v, arrived), sent[now])
        assert (row["signal"], row["message"]) == (expected or ("silence", None))[:2]
        assert row.get("lost", 0) == len(senders) - len(arrived)
        assert row.get("jammed", False) == noise


def assert_same_energy(result, rows):
    counts = Counter((row["node"], row["action"]) for row in rows)
    for label, node in result.nodes.items():
        assert counts[str(label), "transmit"] == node.transmits
        assert counts[str(label), "listen"] == node.listens


def exported_rows(trace):
    path = trace.path.with_suffix(".jsonl")
    trace.export(path)
    return [json.loads(line) for line in path.read_text().splitlines()]


@settings(max_examples=120)
@given(networks(), models, faults, limits)
def test_export_of_any_program_replays_against_the_graph(record, network, model, faults, limit):
    graph, programs = network
    result, trace = record(graph, programs, model=model, faults=built(faults), max_rounds=limit)
    rows = exported_rows(trace)
    replay(graph, model, rows, **faults)
    assert_same_energy(result, rows)
    assert [row["round"] for row in rows] == sorted(row["round"] for row in rows)
    for label, node in trace.summary().items():
        truth = result.nodes[int(label)]
        assert node.tally[:2] == (truth.transmits, truth.listens)
        assert node.ended_at == (truth.finished_at if truth.died_at is None else truth.died_at)


@settings(max_examples=60)
@given(networks(), models, faults, limits)
def test_both_schedulers_give_the_same_trace(record, network, model, faults, limit):
    options = {"model": model, "faults": built(faults), "max_rounds": limit}
    (result, one), (_, other) = (
        record(*network, scheduler=scheduler, **options) for scheduler in ("trio", "direct")
    )
    assert one.info == other.info
    for label in result.nodes:
        assert list(one.events(label)) == list(other.events(label))


@settings(max_examples=50)
@given(networks(), models, faults, st.integers(0, 25))
def test_two_half_open_ranges_add_up_to_the_whole(record, network, model, faults, cut):
    _, trace = record(*network, model=model, faults=built(faults))
    halves, rows = (range(cut), slice(cut, None)), list(trace.rows())
    assert [row for half in halves for row in trace.rows(rounds=half)] == rows
    assert list(trace.rows([1])) == [row for row in rows if row["node"] == "1"]
    early, late = (trace.summary(rounds=half)["1"].tally for half in halves)
    assert tuple(map(sum, zip(early, late, strict=True))) == trace.summary()["1"].tally
    instants = [event for half in halves for event in trace.events(1, half) if not event.length]
    assert instants == [event for event in trace.events(1) if not event.length]


@pytest.mark.parametrize("name", ["mis-cd", "mis-no-cd", "mis-davies"])
def test_built_in_protocols_replay_and_are_not_changed_by_tracing(record, name):
    graph, protocol = sr.load_topology("udg:n=14,degree=5"), sr.protocols.get(name, "tight")
    result, trace = record(graph, protocol, until="decided", scheduler="trio")
    assert result.to_dict() == sr.run(graph, protocol, until="decided").to_dict()
    rows = exported_rows(trace)
    assert {"silence", "message"} <= {row["signal"] for row in rows}
    replay(graph, result.model, rows)
    trace.export(table := trace.path.with_suffix(".csv"))
    assert_same_energy(result, csv.DictReader(table.read_text().splitlines()))
    _, direct = record(graph, protocol, until="decided")
    assert all(list(trace.events(v)) == list(direct.events(v)) for v in graph)


def test_long_window_keeps_each_of_many_different_messages(record):
    programs = {0: [("window", 700, (), range(700))], 1: [("transmit", i) for i in range(700)]}
    _, trace = record(nx.path_graph(2), programs)
    assert [row["message"] for row in trace.rows([0])] == list(range(700))
    assert [row["message"] for row in trace.rows([0], range(300, 303))] == [300, 301, 302]
    assert trace.why(0, 512) == "listened and received 512 from 1"
