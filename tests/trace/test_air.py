"""Under every propagation, with hopping, duplex and faults, a trace says what really happened."""

import re
from collections import Counter, defaultdict

import pytest
import reference_medium as reference

from sleepradio.emulator.draws import random_mask

# Random positions may lie too far apart.
pytestmark = pytest.mark.filterwarnings("ignore:.*no two nodes are linked")


def spied_rounds(monkeypatch, arguments, rounds):
    """From the plain medium: {round: {node: (action, message, signal, frequency)}}."""
    truth, plain_rounds = defaultdict(dict), reference.plain_rounds
    owners = {id(program): v for v, program in arguments["programs"].items()}

    def spy(program, node):
        v, code, signal = owners[id(program)], plain_rounds(program, node), None
        for clock in range(rounds + 1):
            try:
                name, *message = code.send(signal)
            except StopIteration:
                return
            hops = node.get("hops", [0])
            signal = yield (name, *message)
            if name != "sleep":
                step = (name, *(message or [None]), signal, hops[clock % len(hops)])
                truth[clock + arguments.get("late", {}).get(v, 0)][v] = step

    with monkeypatch.context() as patch:
        patch.setattr(reference, "plain_rounds", spy)
        reference.reference_run(**arguments | {"max_rounds": rounds})
    return truth


def verdict(v, now, steps, graph, air, seed, frequencies, loss=0, jam=None, **_):
    """None, a clash, "jammed", or the sender and its strength."""
    frequency = steps[v][3]
    aimed = (
        jam and v in jam[0] and now in (jam[2] or [now]) and frequency in (jam[3] or [frequency])
    )
    if aimed and random_mask(f"{seed}/jam/1/'{v}'", jam[1], now, 1):
        return "jammed"
    senders = [
        u
        for u, (action, _, _, theirs) in steps.items()
        if u != v and action == "transmit" and theirs == frequency
        if not random_mask(f"{seed}/loss/1/'{u}'/'{v}'", loss, now, 1)
    ]
    if air is None:
        return reference.by_graph(graph, v, senders)
    if air.kind == "sinr":
        return reference.by_sinr(air, graph, v, senders)
    return reference.by_links(air, v, senders, now, seed, frequency, frequencies)


def nodes_in(words):
    figures = r"\(.*?\)|(frequency|listened on|below|delivers) \d+|\d+\.\d+"
    return set(map(int, re.findall(r"\d", re.sub(figures, "", words))))


def check_hearing(trace, row, steps, arguments):
    v, now = int(row["node"]), row["round"]
    kind, message, strength = steps[v][2] or ("silence", None, None)
    columns = (
        ("signal", "message") if steps[v][0] == "listen" else ("overheard", "overheard_message")
    )
    assert [row[name] for name in columns] == [kind, message]
    assert row.get("strength") == pytest.approx(strength, abs=1e-6)

    truth = verdict(v, now, steps, **arguments)
    source = str(truth[0]) if isinstance(truth, tuple) else None
    assert row.get("source", source) == source
    assert row.get("jammed", False) == (truth == "jammed")
    words = trace.why(v, now).split("while sending")[-1]
    assert (re.findall(r" from (\d)", words) or [None]) == [source]
    assert ("jammer" in words) == (truth == "jammed")
    for u in arguments["graph"][v]:
        if u in steps and steps[u][0] == "transmit":
            assert u in nodes_in(words.replace(f"received {message}", ""))
            clauses = trace.why(u, now).split("while sending")[0].split(": ")[1].split("; ")
            reached = nodes_in("".join(c for c in clauses if "reached" in c or "received" in c))
            assert (v in reached) == (source == str(u))
    return row.get("outcome")


@pytest.mark.parametrize(
    ("kind", "outcomes"),
    [
        ("graph", "decoded collided jammed"),
        ("links", "decoded collided jammed garbled captured uncaptured"),
        ("sinr", "decoded drowned jammed"),
    ],
)
def test_trace_agrees_with_the_plain_medium_in_every_round(kind, outcomes, random_run, monkeypatch):
    seen = Counter()
    for seed in range(25):
        arguments, result, trace = random_run(kind, seed)
        truth = spied_rounds(monkeypatch, arguments, result.rounds)
        rows = list(trace.rows())
        assert [(row["round"], int(row["node"])) for row in rows] == sorted(
            (now, v) for now, steps in truth.items() for v in steps
        )
        for row in rows:
            v, steps = int(row["node"]), truth[row["round"]]
            action, message, _, frequency = steps[v]
            assert (row["action"], row.get("frequency", 0)) == (action, frequency)
            near = [u for u in arguments["graph"][v] if u in steps and steps[u][0] == "transmit"]
            assert row["senders"] == len(near)
            assert action == "listen" or (row["signal"], row["message"]) == (None, message)
            if action == "listen" or row.get("overheard"):
                seen[check_hearing(trace, row, steps, arguments)] += 1
        for label, node in trace.summary().items():
            assert node.tally[:2] == (
                result.nodes[int(label)].transmits,
                result.nodes[int(label)].listens,
            )
        air = sum((Counter(node.air) for node in trace.summary().values()), Counter())
        told = Counter(row.get("outcome") for row in rows if row["action"] == "listen")
        assert [air["garbled"], air["drowned"]] == [told["garbled"], told["drowned"]]
        trace.close()
    assert seen.keys() == {None, *outcomes.split()}


@pytest.mark.parametrize("kind", ["graph", "links", "sinr"])
def test_any_part_of_a_trace_has_the_same_rows_and_every_output_takes_it(
    kind, random_run, tmp_path
):
    for seed in range(8):
        _, result, trace = random_run(kind, seed)
        rows, cut = list(trace.rows()), result.rounds // 3
        assert [*trace.rows(rounds=range(cut)), *trace.rows(rounds=slice(cut, None))] == rows
        assert list(trace.rows([1])) == [row for row in rows if row["node"] == "1"]
        assert all(trace.story(node) for node in trace.nodes)
        for suffix in ("csv", "jsonl", "json"):
            trace.export(tmp_path / f"{seed}.{suffix}")
        assert (tmp_path / f"{seed}.jsonl").read_text().count("\n") == len(rows)
