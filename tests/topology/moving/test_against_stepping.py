"""Each reader against a model that steps through the rounds in exact fractions.

Small whole and decimal numbers make ties common: a distance of just the radius, a jump at just the
time of a round, and both at once.
"""

import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sleepradio.topology import load_topology
from sleepradio.topology.moving import legs

FOREVER = 2**63 - 1
ROUNDS = 45

times = st.integers(0, 20).map(lambda k: Fraction(k, 10))
coordinates = st.integers(-5, 5)
radii = st.sampled_from([0, 1, 3, 5])
units = st.sampled_from([Fraction(1), Fraction(1, 10), Fraction(7, 100)])
epochs = st.sampled_from([0, 86_400, 1_700_000_000])
clocks = st.tuples(
    st.sampled_from([Fraction(1, 10), Fraction(1, 20), Fraction(3, 10), Fraction(1, 15)]),
    st.sampled_from([0, Fraction(7, 10), Fraction(-1, 5)]),
)


def text(number):
    return str(Decimal(number.numerator) / number.denominator)


def assert_links(graph, nodes, linked, clock):
    """``linked(time)`` gives the set of pairs. The last round is later than any change."""
    length, start = clock
    links = graph.graph["links"]
    assert sorted(graph) == sorted(links) == sorted(nodes)
    for *_, up in links.edges(data="up"):
        assert all(up)
        assert all(a.stop < b.start for a, b in itertools.pairwise(up))
    assert set(links.edges) == {*graph.edges, *((v, u) for u, v in graph.edges)}
    for number in [*range(ROUNDS), FOREVER - 1]:
        up = {(u, v) for u, v, up in links.edges(data="up") if any(number in r for r in up)}
        expected = linked(start + number * length)
        assert up == expected | {(v, u) for u, v in expected}, f"round {number}"


def within(places, radius):
    return {
        (u, v)
        for (u, here), (v, there) in itertools.combinations(enumerate(places), 2)
        if sum((a - b) ** 2 for a, b in zip(here, there, strict=True)) <= radius**2
    }


def timed(clock, epoch=0):
    return {"round_seconds": float(clock[0]), "start": float(clock[1] + epoch)}


def interpolate(path, time):
    for (before, here), (after, there) in itertools.pairwise(path):
        if before <= time < after:
            share = (time - before) / (after - before)
            return [a + (b - a) * share for a, b in zip(here, there, strict=True)]
    return path[0][1] if time < path[0][0] else path[-1][1]


def paths_in(axes):
    path = st.lists(st.tuples(times, st.tuples(*[coordinates] * axes)), min_size=1, max_size=5)
    return st.lists(path.map(lambda p: sorted(p, key=lambda w: w[0])), min_size=2, max_size=4)


@given(paths_in(2) | paths_in(3), radii, units, clocks, epochs, st.sampled_from([0, 5_000_000]))
@settings(max_examples=100)
def test_bonnmotion_equals_stepping(load, paths, radius, unit, clock, epoch, far):
    rows = [
        " ".join(
            text(x) for time, at in path for x in (time + epoch, *(c * unit + far for c in at))
        )
        for path in paths
    ]
    content = "#3D\n" * (len(paths[0][0][1]) == 3) + "\n".join(rows)
    graph = load(content, "a.movements", radius=float(radius * unit), **timed(clock, epoch))

    def linked(time):
        return within([interpolate(path, time) for path in paths], radius)

    assert_links(graph, range(len(paths)), linked, clock)


@given(paths_in(2), radii, units, clocks, epochs)
@settings(max_examples=40)
def test_cooja_positions_equal_stepping(load, paths, radius, unit, clock, epoch):
    rows = sorted(
        ((time, node, at) for node, path in enumerate(paths) for time, at in path),
        key=lambda row: -row[0],
    )
    content = "".join(
        f"{node} {text(time + epoch)} {text(x * unit)} {text(y * unit)}\n"
        for time, node, (x, y) in rows
    )
    options = {"radius": float(radius * unit), **timed(clock, epoch)}
    graph = load(content, format="cooja-positions", **options)

    def place(path, time):
        return [at for since, at in path if since <= max(time, path[0][0])][-1]

    def linked(time):
        return within([place(path, time) for path in paths], radius)

    assert_links(graph, range(len(paths)), linked, clock)


# Each node keeps to its own line, whose slope of 3 in 4 keeps all distances rational.
orders = st.lists(st.tuples(times, coordinates, st.sampled_from([None, 0, 3, 10, 30])), max_size=4)
lines = st.tuples(st.sampled_from([(5, 0), (0, 5), (3, 4), (4, -3)]), st.integers(-2, 2))


@given(
    st.lists(st.tuples(lines, coordinates, orders), min_size=2, max_size=4), radii, clocks, epochs
)
@settings(max_examples=100)
def test_ns2_equals_stepping(load, nodes, radius, clock, epoch):
    def point(line, along):
        (across, up), offset = line
        return Fraction(across, 5) * along + offset, Fraction(up, 5) * along

    rows = []
    for node, (line, first, some) in enumerate(nodes):
        for time, along, speed in some:
            x, y = map(text, point(line, along))
            words = (
                [f"set X_ {x}", f"set Y_ {y}"] if speed is None else [f"setdest {x} {y} {speed}"]
            )
            rows += [f'$ns_ at {text(time + epoch)} "$node_({node}) {word}"' for word in words]
        x, y = map(text, point(line, first))
        rows += [f"$node_({node}) set X_ {x}", f"$node_({node}) set Y_ {y}"]
    graph = load("\n".join(rows), radius=radius, **timed(clock, epoch))

    def place(line, along, some, time):
        now, goal, speed = 0, along, 0
        past = sorted((order for order in some if order[0] <= time), key=lambda order: order[0])
        for then, new_goal, new_speed in [*past, (time, 0, 0)]:
            step = speed * (then - now)
            along += max(-step, min(step, goal - along))
            now, goal, speed = then, new_goal, new_speed or 0
            along = goal if new_speed is None else along
        return point(line, along)

    def linked(time):
        return within([place(*node, time) for node in nodes], radius)

    assert_links(graph, range(len(nodes)), linked, clock)


hosts = st.integers(0, 3)


@given(st.lists(st.tuples(times, hosts, hosts, st.booleans()), min_size=1), clocks, epochs)
@settings(max_examples=40)
def test_one_events_equal_stepping(load, events, clock, epoch):
    events.sort(key=lambda event: event[0])
    content = "".join(
        f"{text(time + epoch)} CONN p{u} p{v} {'up' if up else 'DOWN'}\n{epoch} C M1 p0 p1 9\n"
        for time, u, v, up in events
    )

    def linked(now):
        state = {(min(u, v), max(u, v)): up for time, u, v, up in events if time <= now and u != v}
        return {pair for pair, up in state.items() if up}

    nodes = {0, 1, *(node for event in events for node in event[1:3])}  # 0 and 1 have a message
    assert_links(load(content, **timed(clock, epoch)), nodes, linked, clock)


@given(st.lists(st.tuples(st.integers(0, 20), hosts, hosts), min_size=1), clocks, epochs)
@settings(max_examples=40)
def test_contacts_equal_stepping(load, rows, clock, epoch):
    clock = 100 * clock[0], 100 * clock[1]
    content = "".join(f"{10 * time + epoch} {u} {v}\n" for time, u, v in rows)

    def linked(now):
        return {(u, v) for time, u, v in rows if 10 * time - 20 <= now < 10 * time and u != v}

    graph = load(content, format="contacts", **timed(clock, epoch))
    assert_links(graph, {node for row in rows for node in row[1:]}, linked, clock)


def test_microsecond_rounds_over_days_change_in_the_very_round(load):
    draw = random.Random(1)
    paths = [
        [
            (Fraction(time, 1000), [Fraction(draw.randrange(10**6), 1000) for _ in "xy"])
            for time in sorted(draw.sample(range(3 * 86_400_000), 12))
        ]
        for _ in range(8)
    ]
    epoch = 1_700_000_000
    rows = (" ".join(text(x) for t, at in path for x in (t + epoch, *at)) for path in paths)
    graph = load("\n".join(rows), "a.movements", radius=200, round_seconds=1e-6, start=epoch)
    checked = 0
    for u, v, up in graph.graph["links"].edges(data="up"):
        for change in {end for r in up for end in (r.start, r.stop)} - {0, FOREVER}:
            for number in (change - 1, change):
                places = [interpolate(paths[w], Fraction(number, 10**6)) for w in (u, v)]
                assert bool(within(places, 200)) == any(number in r for r in up)
                checked += 1
    assert checked > 400


@pytest.mark.parametrize("settings", ["speed=0.01", "speed=0.3,pause=7.5", "speed=0"])
def test_a_generated_network_links_the_nodes_that_its_paths_bring_in_range(settings):
    graph = load_topology(f"waypoint:n=300,radius=0.05,rounds=40,{settings}", seed=3)
    up = np.zeros((42, 300, 300), bool)
    for u, v, ranges in graph.graph["links"].edges(data="up"):
        for r in ranges:
            up[r.start : r.stop, u, v] = True
    paths = [np.array(path).T for path in graph.graph["paths"].values()]
    x, y = (np.array([np.interp(range(42), p[0], p[k]) for p in paths]).T for k in (1, 2))
    near = np.hypot(x[:, :, None] - x[:, None], y[:, :, None] - y[:, None]) <= 0.05
    assert np.array_equal(up, near & ~np.eye(300, dtype=bool))


@pytest.mark.parametrize("radius", [0, 1, 5])
def test_halving_space_and_time_loses_no_contact(load, monkeypatch, radius):
    draw = random.Random(radius)

    def waypoints(count):
        moments = sorted(draw.choices(range(40), k=count))
        return " ".join(f"{t} {draw.randrange(16)} {draw.randrange(16)} {t % 2}" for t in moments)

    content = "#3D\n" + "\n".join(waypoints(draw.choice([1, 2, 9])) for _ in range(50))
    found = []
    for few in (math.inf, 24):
        monkeypatch.setattr(legs, "_FEW", few)
        graph = load(content, "a.movements", radius=radius, round_seconds=0.25)
        found.append(list(graph.graph["links"].edges(data="up")))
    assert found[0]
    assert found[0] == found[1]
