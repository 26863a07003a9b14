import itertools
import math
import pickle
import random
import statistics

import pytest

from sleepradio.topology import Limits, TopologyError, is_random, load_topology
from sleepradio.topology.generators.waypoint import walk
from sleepradio.topology.moving.link_counts import link_counts


def up(graph):
    return list(graph.graph["links"].edges(data="up"))


def test_the_seed_alone_fixes_the_movement():
    spec = "waypoint:n=30,radius=0.2,speed=0.01,pause=5,rounds=200"
    assert is_random(spec)
    assert up(load_topology(spec, seed=4)) == up(load_topology(f"{spec},seed=4"))
    assert up(load_topology(spec, seed=4)) != up(load_topology(spec, seed=5))
    assert up(load_topology(spec)) == up(pickle.loads(pickle.dumps(load_topology(spec))))
    assert up(load_topology(spec))[0] == (0, 1, [range(7, 77)])


def test_more_rounds_continue_the_same_movement():
    short, long = (load_topology(f"waypoint:n=20,speed=0.02,rounds={r}") for r in (100, 300))
    assert link_counts(short) == [step for step in link_counts(long) if step[0] <= 100]


def test_nodes_keep_their_speed_and_pause():
    graph = load_topology("waypoint:n=5,speed=0.05,pause=3,rounds=200")
    for path in graph.graph["paths"].values():
        assert len(path) > 10
        for before, after in itertools.pairwise(path[1:]):
            distance = math.dist(before[1:], after[1:])
            assert after[0] - before[0] == pytest.approx(distance / 0.05 or 3)


@pytest.mark.parametrize("pause", [0, 5])
def test_nodes_start_as_they_will_be_spread_later(pause):
    """By their squared distance from the middle, to which moving nodes crowd."""
    draw = random.Random(0).random
    first, later = ([walk(draw, 0.1, pause, rounds) for _ in range(4000)] for rounds in (0, 40))
    squares = [[math.dist(p[-1][1:], (0.5, 0.5)) ** 2 for p in paths] for paths in (first, later)]
    error = math.sqrt(sum(map(statistics.variance, squares)) / 4000)
    assert abs(statistics.mean(squares[0]) - statistics.mean(squares[1])) < 4 * error


@pytest.mark.parametrize(
    ("spec", "limits", "cause"),
    [
        ("waypoint:n=100,rounds=1e15", None, "--limit waypoints="),
        ("waypoint:n=100000,radius=1", None, "--limit edges="),
        ("waypoint:n=50", Limits(changes=100), "--limit changes="),
        ("waypoint:n=5,speed=1e300", None, "speed is"),
        ("waypoint:n=5,speed=0,rounds=1e30", None, "rounds and pause"),
    ],
)
def test_what_is_too_large_is_refused(spec, limits, cause):
    with pytest.raises(TopologyError, match=cause):
        load_topology(spec, limits=limits)
