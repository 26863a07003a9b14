import json
import shlex
from pathlib import Path
from random import Random

import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app
from sleepradio.hunting.graphs.small_graph import SmallGraph
from sleepradio.hunting.graphs.space import Space


def invoked(command):
    return CliRunner().invoke(app, shlex.split(command)[1:], catch_exceptions=False)


async def idle(node, channel):
    await channel.sleep(1)
    return True


def no_gap_of_seven(graph, result):
    ends = {v: node.finished_at for v, node in result.nodes.items()}
    return [f"{u} and {v} are far apart" for u, v in graph.edges if abs(ends[u] - ends[v]) >= 7]


def test_mis_cd_fails_on_one_edge_whose_nodes_start_one_round_apart(quick):
    found = quick("mis-cd", max_start=100)
    assert (found.edges, sorted(found.wake_ups)) == ([(0, 1)], [0, 1])
    assert found.starts == dict(enumerate(found.wake_ups))
    assert "woke up   node 0 in round" in str(found)
    document = json.loads(json.dumps(found.to_dict()))
    assert (document["wake_ups"], document["tried"]["max_start"]) == (found.wake_ups, 100)
    for command in (found.command, found.first_find.command):
        assert invoked(command).exit_code == 1


@pytest.mark.parametrize("seed", range(3))
def test_wake_up_rounds_shrink_to_the_least_that_fail(quick, seed):
    found = quick(idle, check=no_gap_of_seven, max_start=10**6, min_nodes=3, seed=seed)
    assert (len(found.edges), sorted(found.wake_ups)) == (1, [0, 0, 7])
    assert not eval(found.command)


def test_no_node_wakes_up_after_max_start(quick):
    assert not quick(idle, check=no_gap_of_seven, max_start=6, runs=100)


@pytest.mark.parametrize("placed", [False, True])
def test_drawn_and_mutated_graphs_have_a_start_for_each_node(placed):
    space, rng, late = Space(1, 12, placed=placed, max_start=9), Random(0), 0
    for _ in range(30):
        graph = space.drawn(rng, rng.randint(1, 12))
        for _ in range(10):
            graph = space.mutated(rng, graph) or graph
            if graph.starts:
                late += 1
                assert (len(graph.starts), min(graph.starts)) == (len(graph), 0)
                assert max(graph.starts) <= 9
    assert late > 150


def test_a_node_keeps_its_start_when_others_are_removed():
    graph = SmallGraph.of(3, [(0, 1), (1, 2)]).starting([0, 9, 4])
    assert graph.induced([1, 2]).starts == (5, 0)
    assert graph.edited(drop=[(0, 1)]).starts == (0, 9, 4)


def test_a_failure_that_needs_no_late_start_ends_without_any(quick):
    found = quick(idle, check="mis", max_start=50)
    assert (found.edges, found.wake_ups, found.starts) == ([(0, 1)], [], {})
    assert "late" not in found.command
    assert "needs none of the wake-up rounds" in str(found)


def test_a_late_start_does_not_make_a_run_endless(quick):
    assert not quick(idle, max_start=10**9, runs=50)


def test_maximizing_searches_the_wake_up_rounds(quick):
    found = quick(idle, maximize="rounds", max_start=5, max_nodes=3)
    assert (max(found.wake_ups), found.value.value) == (5, 6)
    assert "woke up" in str(found)
    assert eval(found.command).result.rounds == 6


@pytest.mark.slow
@pytest.mark.parametrize("propagation", ["graph", "disk"])
def test_the_files_hold_the_wake_up_rounds(quick, propagation):
    found = quick("mis-cd", max_start=3, runs=30, out="out", propagation=propagation)
    assert "wake_up" in Path(found.files[0]).read_text()
    assert invoked(found.command).exit_code == 1
    with sr.open_trace("out/run.trace") as trace:
        late = found.wake_ups.index(1)
        assert "start" in " ".join(trace.explain(late, 0))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"max_start": -1}, "at least 0"),
        ({"max_start": True}, "whole number"),
        ({"max_start": 10**400}, "at most"),
        ({"max_start": 50, "max_rounds": 50}, "raise max_rounds"),
    ],
)
def test_a_bad_max_start_is_refused(quick, options, words):
    with pytest.raises(sr.OptionError, match=words):
        quick(idle, **options)
