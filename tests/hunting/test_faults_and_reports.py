from pathlib import Path

import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app

FOES = """
CALLS = []

def always(graph, rng):
    return lambda round, senders: True

def after_the_first_run(graph, rng):
    CALLS.append(1)
    return lambda round, senders: len(CALLS) > 1

def in_the_first_run(graph, rng):
    CALLS.append(1)
    return lambda round, senders: len(CALLS) == 1

def broken(graph, rng):
    return lambda round, senders: 1 / 0

def second_is_late(graph, rng):
    return {v: 1 for v in list(graph)[1:2]}
"""


@pytest.fixture(autouse=True)
def foes(folder):
    Path("foes.py").write_text(FOES)


async def expects_silence(node, channel):
    assert not await channel.listen()


@sr.declare(problem="mis", until="stable:20000")
async def joins_late(node, channel):
    """Joins in round 5, whatever its neighbours do, and never returns."""
    node.report(False)
    await channel.sleep(5)
    node.report(True)
    while True:
        await channel.sleep(5000)


def jams(graph, rng):
    return lambda round, senders: True


def marks_its_graph(graph, rng):
    assert "mark" not in graph.nodes[0]
    graph.nodes[0]["mark"] = True
    return {}


def test_an_adversary_given_as_an_object_is_repeated_by_a_call(quick):
    found = quick(expects_silence, faults=[sr.Adversary(jams), "loss:p=0.5"], runs=20)
    assert "faults=[sr.Adversary(jams), 'loss:p=0.5']" in found.command
    with pytest.raises(sr.ProtocolError):
        eval(found.command)
    assert quick("mis-cd", faults=[sr.Adversary(jams)], runs=20).command.startswith("sr.solve")


def test_a_faults_function_in_a_file_is_named_in_the_command(quick):
    found = quick("mis-cd", faults=["late:foes.py:second_is_late"], runs=100)
    assert (found.edges, found.starts) == ([(0, 1)], {0: 0, 1: 1})
    assert CliRunner().invoke(app, found.command.split()[1:]).exit_code == 1


def test_no_run_sees_what_a_faults_function_did_in_another(quick):
    assert not quick(expects_silence, faults=["adversary:foes.py:after_the_first_run"], runs=30)
    assert not quick(expects_silence, check=None, faults=[sr.Crash(marks_its_graph)], runs=30)
    assert not quick("mis-cd", faults=[sr.Crash(marks_its_graph)], runs=10, max_nodes=1)


def test_the_explained_run_starts_afresh_too(quick):
    found = quick(expects_silence, faults=["adversary:foes.py:in_the_first_run"], runs=10)
    assert found.kind == "raised"
    assert "did not fail again" not in str(found)


@pytest.mark.parametrize("maximize", [None, "rounds"])
def test_an_adversary_that_raises_is_no_find(quick, maximize):
    with pytest.raises(sr.FaultError, match=r"ZeroDivisionError.*with seed \d+ on graph:n=1"):
        quick("mis-cd", faults=["adversary:foes.py:broken"], maximize=maximize)


def test_out_does_not_replace_an_adversarys_file(quick):
    Path("out").mkdir()
    Path("out/graph.json").symlink_to("../foes.py")
    with pytest.raises(sr.OptionError, match=r"graph\.json"):
        quick("mis-cd", faults=["adversary:foes.py:always"], out="out", overwrite=True)
    assert Path("foes.py").read_text() == FOES


def test_jammed_rounds_can_be_maximized(quick):
    found = quick(joins_late, faults=[sr.Adversary(jams)], maximize="jammed_rounds", runs=20)
    assert found.value.value == 0
    found = quick("mis-cd", faults=[sr.Adversary(jams)], maximize="jammed_rounds", runs=20)
    assert found.value.value > 0


def test_a_node_that_came_back_is_not_reported_dead(quick):
    found = quick("mis-cd", faults=["outage:0@3:5"], runs=100)
    assert (found.outages, found.deaths) == ({0: [(3, 5)]}, {})
    assert "down      node 0 from round 3 until 5" in str(found)


def test_a_reporting_protocol_is_explained_at_its_last_report(quick):
    found = quick(joins_late, runs=100)
    assert (found.kind, found.edges, found.timeline) == ("invalid", [(0, 1)], "never valid")
    assert found.why[0].startswith("In round 5,")
    assert "20,000 rounds without a change" in str(found)
    assert "settled_at" not in str(found)


def test_settled_at_can_be_maximized_with_a_caveat_for_runs_that_never_settle(quick):
    found = quick(joins_late, maximize="settled_at", runs=100, max_nodes=3)
    assert (found.value.value, found.edges) == (5, [])
    assert "settled_at" in found.caveats[0]


async def two_equal_senders(node, channel):
    if node.input:
        await channel.transmit(7)
    else:
        assert (await channel.listen()).kind != "collision"


def test_concurrent_reaches_the_runs_and_their_repeat(quick):
    options = {"inputs": {0: True, 1: True}, "max_nodes": 3, "runs": 40}
    assert quick(two_equal_senders, **options).nodes == 3
    assert not quick(two_equal_senders, concurrent=True, **options)
    found = quick(expects_silence, concurrent=True, faults=["jam:p=1"], runs=10)
    assert "concurrent=True" in found.command


@pytest.mark.slow
def test_workers_give_the_same_find_under_an_adversary_and_late_starts(quick):
    options = {"faults": ["adversary:foes.py:after_the_first_run"], "max_start": 9}
    assert quick("mis-cd", jobs=2, **options).to_dict() == quick("mis-cd", **options).to_dict()


def test_a_report_says_which_runs_went_beyond_the_search(quick):
    found = quick("mis-cd", max_start=100)
    runs = found.effort.runs
    assert f"{runs['searching']:,} searching, {runs['shrinking']:,} shrinking and" in str(found)


def test_the_progress_names_the_first_runs_which_are_long_if_outputs_never_settle(quick):
    said = []
    quick("mis-cd", runs=1, progress=lambda now: said.append(str(now)))
    assert "--max-rounds skips them" in said[0]
