"""Outputs that change: ``report``, ``history``, ``result.at`` and ``until="stable:R"``."""

import json
import pickle
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pytest

import sleepradio as sr


def reporting(*steps, then=None):
    """A protocol that reports each (round, value), and returns ``then``."""

    async def protocol(node, channel):
        for round, value in steps:
            await channel.sleep_until(round)
            node.report(value)
        return then

    return protocol


def alone(protocol, **options):
    return sr.run(nx.empty_graph(1), protocol, **options)


@pytest.mark.parametrize(
    ("steps", "decision", "history"),
    [
        ([(0, "a"), (3, "a"), (5, "b")], None, ((0, "a"), (5, "b"))),
        ([(2, "a"), (2, "b")], None, ((2, "b"),)),
        ([(0, "a"), (4, "b"), (4, "a")], None, ((0, "a"),)),
        ([(0, None), (1, False), (2, None)], None, ((1, False), (2, None))),
        ([(0, "a"), (4, "b")], "c", ((0, "a"), (4, "c"))),
        ([(0, "a"), (4, "a")], "a", ((0, "a"),)),
        ([], "a", ((0, "a"),)),
    ],
)
def test_a_history_has_each_rounds_last_change(steps, decision, history, scheduler):
    result = alone(reporting(*steps, then=decision), scheduler=scheduler)
    node = result.nodes[0]
    assert (node.history, node.output, result.reported) == (history, history[-1][1], bool(steps))
    assert (node.decided_at is None) == (decision is None)


def test_after_deciding_a_node_may_report_only_its_decision():
    async def protocol(node, channel):
        node.decide(1)
        node.report(1)
        await channel.sleep()
        node.report(2)

    with pytest.raises(sr.ProtocolError, match=r"round 1.*decided 1, and now reports 2"):
        alone(protocol)


@pytest.mark.parametrize("kind", [list, np.array])
def test_a_value_that_is_changed_in_place_does_not_rewrite_the_history(kind):
    async def protocol(node, channel):
        counts = kind([0, 0])
        for step in (1, 0, 1):
            counts[0] += step
            node.report(counts)
            await channel.sleep()

    history = alone(protocol).nodes[0].history
    assert [(round, list(value)) for round, value in history] == [(0, [1, 0]), (2, [2, 0])]


def test_a_subroutine_keeps_its_reports_inside_and_returns_the_last():
    async def protocol(node, channel):
        return "got", await sr.subroutine(reporting((0, "a"), (2, "b")), node, channel, rounds=4)

    result = alone(protocol)
    assert (result.nodes[0].history, result.reported) == (((4, ("got", "b")),), False)


def test_a_node_class_without_report_still_works_until_it_is_asked_to():
    class Own(sr.Node):
        round = awake = 0
        decide = note = print

    assert Own().woken_by is None
    with pytest.raises(sr.RadioError, match="Own cannot report: give it a report method"):
        Own().report(1)


def test_a_result_at_a_round_has_the_outputs_and_the_deaths_of_that_round():
    protocol = reporting((0, "a"), (5, "b"), (20, "c"))
    faults = ["late:1@3", "crash:2@6", "outage:3@4:8"]
    result = sr.run(nx.empty_graph(4), protocol, faults=faults)

    def state(round):
        nodes = result.at(round).nodes.values()
        return [(node.output, node.died_at, node.died_of) for node in nodes]

    up_a, up_b = ("a", None, None), ("b", None, None)
    assert state(2) == [up_a, (None, 0, "late"), up_a, up_a]
    assert state(5) == [up_b, up_a, up_b, (None, 4, "outage")]
    assert state(8) == [up_b, up_b, ("b", 6, "crash"), up_a]
    assert dict(result.at(result.rounds).nodes) == dict(result.nodes)
    assert (result.round, result.at(5).round) == (None, 5)
    assert dict(result.at(8).at(5).nodes) == dict(result.at(5).nodes)
    assert pickle.loads(pickle.dumps(result.at(5))) == result.at(5)


@pytest.mark.parametrize("round", [-1, 6, 1.5, True])
def test_a_round_that_the_run_does_not_have_is_refused(round):
    with pytest.raises(sr.OptionError, match="round"):
        alone(reporting((5, "a"))).at(round)


def test_json_has_a_history_and_outages_only_where_they_say_something():
    def fields(protocol, *faults):
        return json.loads(json.dumps(alone(protocol, faults=faults).to_dict()))["nodes"]["0"]

    assert not fields(reporting(then="a")).keys() & {"history", "outages", "received"}
    node = fields(reporting((1, "a")), "outage:0@3:5")
    assert (node["history"], node["outages"]) == ([[1, "a"], [3, None], [6, "a"]], [[3, 5]])


async def settles(node, channel):
    node.report("a")
    await channel.sleep(7)
    node.report("b")
    await channel.receive()


@pytest.mark.parametrize(
    ("faults", "rounds"),
    [
        ([], 17),
        (["late:0@100"], 117),
        (["crash:0@100"], 110),
        (["outage:0@100:200"], 217),
        (["late:0@100,wake=true"], 117),
        (["late:0@never"], 17),
        (["late:0@100", "crash:0@30"], 40),
        (["late:0@5", "battery:awake=8"], 20),
    ],
)
def test_a_run_is_stable_after_its_last_change_once_no_fault_is_to_come(faults, rounds, scheduler):
    graph = nx.empty_graph(2)
    result = sr.run(graph, settles, until="stable:10", faults=faults, scheduler=scheduler)
    stopped = "done" if "battery:awake=8" in faults else "stable"
    assert (result.stopped, result.rounds) == (stopped, rounds)


def test_a_report_that_is_undone_in_its_round_is_no_change():
    async def protocol(node, channel):
        while True:
            node.report(False)
            node.report(True)
            await channel.listen()

    assert alone(protocol, until="stable:5", max_rounds=50).rounds == 5


def test_a_long_stable_stretch_costs_nothing():
    assert alone(settles, until=f"stable:{10**15}").rounds == 10**15 + 7


def test_a_protocols_own_until_gives_way_to_the_runs():
    protocol = reporting((0, "a"), (100, "a"))
    protocol.until = "stable:10"
    assert (alone(protocol).rounds, alone(protocol, until="done").rounds) == (10, 100)


def test_a_parameter_that_happens_to_be_called_until_is_no_stopping_rule():
    protocol = reporting((100, "a"))
    protocol.until = 10
    assert alone(protocol).stopped == "done"


@pytest.mark.parametrize("until", ["stable", "stable:", "stable:0", "stable:1.5", "quiet", 5])
def test_a_bad_until_is_refused(until):
    with pytest.raises(sr.OptionError, match="stable:R"):
        alone(settles, until=until)


@dataclass
class HasItsOwnParameters:
    until: str = "decided"
    concurrent: bool = True

    async def __call__(self, node, channel):
        node.decide(True)
        await channel.sleep(3)


def test_parameters_called_until_and_concurrent_declare_nothing_and_get_a_note():
    result = sr.run(nx.empty_graph(1), HasItsOwnParameters())
    assert (result.stopped, result.concurrent) == ("done", False)
    assert [note.split("=")[0] for note in result.notes] == ["until", "concurrent"]
    assert not sr.run(nx.empty_graph(1), HasItsOwnParameters(), until="done", concurrent=True).notes


def test_a_check_of_a_run_that_reported_is_that_of_its_end():
    async def joins(node, channel):
        node.report(True)

    graph, faults = nx.empty_graph(2), ["late:1@never"]
    result = sr.run(graph, joins, faults=faults)
    check = sr.check_mis(graph, result)
    assert check == sr.check_mis(graph, result.at(result.rounds))
    assert check.notes == ("the verdict leaves out nodes that had not started by the end",)
    assert sr.solve(graph, joins, check="mis", faults=faults).notes.count(check.note) == 1


def test_reporting_nan_again_is_no_change():
    async def has_no_estimate(node, channel):
        for _ in range(3):
            node.report(float("nan"))
            await channel.sleep(1)

    assert len(sr.run(nx.empty_graph(1), has_no_estimate).nodes[0].history) == 1
