"""Rows of positions over time: who is there when, and how a node gets from row to row."""

import itertools
import math
import random

import pytest

from sleepradio.plots.contacts import plot_contacts
from sleepradio.topology import Limits

from .test_files import FOREVER, TIMED, up

# Node 1 passes node 0 at 1 m/s, and is within 10 of it from second 20 to second 40.
PASS = [(0, 0, 0, 0), (0, 1, -30, 0), (60, 0, 0, 0), (60, 1, 30, 0)]
DEGREE = 6_371_008.8 * math.pi / 180  # metres


def table(rows, header="time,id,x,y\n", separator=","):
    return header + "".join(separator.join(map(str, row)) + "\n" for row in rows)


def fcd(rows, top=""):
    steps = (
        f'<timestep time="{time}">'
        + "".join(f'<vehicle id="{v}" x="{x}" y="{y}" speed="1"/>' for _, v, x, y in some)
        + "</timestep>\n"
        for time, some in itertools.groupby(sorted(rows), key=lambda row: row[0])
    )
    return f'<?xml version="1.0"?>\n{top}<fcd-export>\n{"".join(steps)}</fcd-export>'


IN_DEGREES = [(time, v, 11 + x / DEGREE, y) for time, v, x, y in PASS]
DATED = [(f"2024-05-01T10:0{time // 60}:00Z", *rest) for time, *rest in IN_DEGREES]
GEO = '<!-- <configuration><fcd-output.geo value="true"/></configuration> -->\n'


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (table(PASS), {"motion": "straight"}),
        (table(PASS[::-1], "Time (s),vehicle_id,x,y\n"), {"motion": "straight"}),
        (table(PASS, "0 60 -30 30 0 0\n", " "), {}),
        (table(PASS, "0 60 -30 30 0 0 0 0\n", " "), {}),
        (fcd(PASS), {}),
        (fcd(PASS).replace('"60"', '"00:01:00"'), {}),
        (fcd(PASS).partition("\n")[2], {}),
        (fcd(IN_DEGREES, GEO), {}),
        (table(IN_DEGREES, "t,node,lon,lat\n"), {}),
        (table(PASS, "t;id;x;y\n", ";").replace("30", "30,000"), {"motion": "straight"}),
        (table(DATED, "timestamp,device,longitude,latitude\n"), {}),
        (table([(*row, *"abcdef") for row in DATED], "time,id,lon,lat,a,b,c,d,e,f\n"), {}),
        (
            table([(*row, *"abcdef") for row in DATED], ""),
            {"columns": "time,id,longitude,latitude"},
        ),
    ],
    ids=range(13),
)
def test_a_node_goes_straight_between_rows(load, content, options):
    graph = load(content, radius=10.001, round_seconds=1, **options)
    assert up(graph) == {(0, 1): [range(20, 41)]}
    assert load.note == ""


def random_rows(rng, scale=1):
    return [
        (time, node, rng.uniform(0, 30) * scale, rng.uniform(0, 30) * scale)
        for node in range(8)
        for time in sorted(rng.sample(range(3, 40), rng.randint(1, 5)))
    ]


def stepped_place(rows, time, motion, presence):
    if not rows[0][0] <= time <= rows[-1][0] and presence == "listed":
        return None
    here = next((row for row in reversed(rows) if row[0] <= time), rows[0])
    there = next((row for row in rows if row[0] > time), here)
    share = (time - here[0]) / (there[0] - here[0] or 1) * (motion == "straight")
    return [a + (b - a) * share for a, b in zip(here[2:], there[2:], strict=True)]


def assert_equals_stepping(graph, rows, motion, presence, is_near):
    links = graph.graph["links"]
    tracks = [[row for row in rows if row[1] == node] for node in range(8)]
    for now in range(90):
        places = [stepped_place(track, now / 2, motion, presence) for track in tracks]
        for u, v in itertools.combinations(range(8), 2):
            linked = links.has_edge(u, v) and any(now in span for span in links[u][v]["up"])
            assert linked == bool(places[u] and places[v] and is_near(places[u], places[v]))


@pytest.mark.parametrize("presence", ["listed", "always"])
@pytest.mark.parametrize("motion", ["straight", "jumps"])
def test_presence_and_motion_equal_stepping(load, motion, presence):
    for seed in range(10):
        rows = random_rows(random.Random(seed))
        graph = load(table(rows), radius=10, round_seconds=0.5, motion=motion, presence=presence)
        assert_equals_stepping(graph, rows, motion, presence, lambda a, b: math.dist(a, b) <= 10)


def test_gps_tracks_equal_stepping_in_metres(load):
    def is_near(a, b):  # at 60 degrees north, a degree of longitude is half as long
        return math.hypot((a[0] - b[0]) / 2, a[1] - b[1]) * DEGREE <= 10

    for seed in range(5):
        rows = [(*row[:3], 60 + row[3]) for row in random_rows(random.Random(seed), 1 / DEGREE)]
        graph = load(table(rows, "time,id,lon,lat\n"), radius=10, round_seconds=0.5)
        assert_equals_stepping(graph, rows, "straight", "listed", is_near)
        assert graph.graph["geographic"]


def test_a_long_leg_follows_the_ground_also_across_the_date_line(load):
    rows = [(0, 0, 180, 0), (1000, 0, 180, 0), (0, 1, 179, 0), (1000, 1, -179, 0)]
    graph = load(table(rows, "time,id,lon,lat\n"), radius=250, round_seconds=1)
    assert up(graph) == {(0, 1): [range(499, 502)]}  # 222 m a round, where a chord is 970 m deep


def test_a_listed_nodes_path_spans_its_presence(load):
    graph = load(fcd([(0, "a", 0, 0), (9, "a", 1, 0), (5, "b", 3, 0), (20, "b", 3, 0)]), **TIMED)
    assert up(graph) == {("a", "b"): [range(5, 10)]}
    assert graph.graph["moving"]["presence"] == "listed"
    assert graph.graph["paths"]["b"] == [(5, 3, 0), (20, 3, 0)]


def test_a_person_is_not_the_vehicle_with_its_id(load):
    content = fcd([(0, 7, 0, 0)]).replace("</timestep>", '<person id="7" x="1" y="0"/></timestep>')
    assert load.edges(content, **TIMED) == "7-person 7"


SUMO_NS2 = "".join(
    f"$node_({node}) set X_ 0\n$node_({node}) set Y_ 0\n"
    f'$ns_ at {time} "$node_({node}) setdest 0 0 0"\n'
    f'$ns_ at {time + 1} "$node_({node}) setdest 4 0 2"\n'
    for node, time in enumerate([0, 50])
)
LATE = table([(0, 0, 0, 0), (3, 0, 4, 0), (50, 1, 0, 0), (53, 1, 4, 0)])


@pytest.mark.parametrize(
    "content", [SUMO_NS2, LATE, "0 53 0 4 0 0\n" + LATE.partition("\n")[2].replace(",", " ")]
)
def test_nodes_that_seem_to_enter_and_leave_are_told(load, content):
    assert up(load(content, **TIMED)) == {(0, 1): [range(FOREVER)]}
    assert "--presence listed" in load.note
    for presence, edges in (("listed", "0 1"), ("always", "0-1")):
        assert load.edges(content, presence=presence, **TIMED) == edges
        assert load.note == ""


def test_a_listed_ns2_node_stays_until_it_arrives_and_one_without_moves_throughout(load):
    graph = load(SUMO_NS2 + "$node_(2) set X_ 1\n$node_(2) set Y_ 1\n", presence="listed", **TIMED)
    assert up(graph) == {(0, 2): [range(4)], (1, 2): [range(50, 54)]}


def test_a_vehicle_that_leaves_sumo_at_a_crawl_does_not_linger(load):
    content = SUMO_NS2 + '$ns_ at 2 "$node_(0) setdest 9 0 0.01"'
    assert load.edges(content, presence="listed", **TIMED) == "0 1"


def test_the_plot_counts_and_marks_only_the_nodes_that_are_present(load):
    rows = [(0, 0, 0, 0), (3, 0, 1, 0), (8, 1, 2, 0), (30, 1, 2, 0), (20, 2, 5, 0), (24, 2, 5, 0)]
    _, places, *_, presence = plot_contacts(load(fcd(rows), start=5, **TIMED)).axes
    counts, rounds, _ = presence.patches[0].get_data()
    assert (counts.tolist(), rounds.tolist()) == ([0, 1, 2, 1], [0, 3, 15, 20, 26])
    dots = {marks.get_label(): marks.get_offsets().tolist() for marks in places.collections}
    assert dots["enters later"] == [[2, 0], [5, 0]]
    assert "present" not in dots


def test_an_ns2_node_that_waits_before_it_moves_raises_no_doubt(load):
    load(SUMO_NS2.replace("setdest 0 0 0", "setdest 1 0 1"), **TIMED)
    assert load.note == ""


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (table(PASS), "--motion straight"),
        ("time,id,lat,lon\n0,a,48,11\n1,a,,\n2,a,48,11\n", "1 row without a position, from line 3"),
        ("time,id,lat,lon\n0,a,48,11\n1,a,0,0\n", "1 row at latitude and longitude 0"),
        ("time,id,lat,lon\n0,1,48,11\n1,2,48,11\n", "only one row"),
        ("time,id,x,y\n0,Ann,0,0\n0,ann,0,0\n", '"Ann" and "ann"'),
        ("time;id;x;y\n0;a;1.250;0\n", '"1.250"'),
        (fcd(IN_DEGREES), "if they are degrees"),
        (table(IN_DEGREES), "name latitude and longitude"),
        ("time,id,lat,lon\n1714557600000,a,48,11\n", "in milliseconds"),
        ("0 0 0 10 100 0\n500 0 0 510 100 0\n", '"1" only from 500 to 510 s'),
        (fcd([*PASS, (30, 0, 0, 0)]), '"1" between 0 and 60 s'),
        (fcd(PASS).replace("</timestep>", '</timestep><timestep time="9"/>', 1), "kept 2 nodes"),
    ],
    ids=range(12),
)
def test_what_the_rows_may_mean_otherwise_is_told(load, content, note):
    load(content, **TIMED)
    assert note in load.note


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("time,id,lat,lon\n0,a,148,11\n", {}, "line 2: latitude 148"),
        ("time,id,lat,lon\n0,a,48,\n", {}, 'line 2: longitude is ""'),
        ("time,id,lat,lon\n0,a,0,0\n9,a,0,180\n", {}, "opposite side"),
        ("time,trip_id,bus_id,lat,lon\n0,1,2,48,11\n", {}, "--columns"),
        (table(PASS), {"columns": "time,id,x,latitude"}, "--columns names id, time"),
        (table(PASS), {"motion": "curved"}, "expected straight or jumps"),
        (table(PASS), {"contact_seconds": 1}, "--contact-seconds does not apply"),
        (SUMO_NS2, {"motion": "jumps"}, "--motion does not apply"),
        (fcd(PASS).replace(' y="0"', "", 1), {}, "line 3: a <vehicle> has no y"),
        (fcd(PASS)[:-5], {}, "cut short"),
        (fcd([]), {}, "has no positions"),
        (fcd(PASS), {"limits": Limits(waypoints=3)}, "--limit waypoints"),
        ("0 1 2 3\n", {"format": "one-movement"}, "line 1: expected MIN_TIME"),
    ],
    ids=range(13),
)
def test_bad_tracks_name_their_cause(load, content, options, message):
    assert message in load.error(content, **TIMED, **options)


def test_tracks_without_rounds_join_nodes_and_not_rows(load):
    assert load.edges(table(DATED, "time,id,lon,lat\n"), radius=11) == "0-1"
    assert "--round-seconds" in load.note


def test_a_log_of_nodes_that_never_move_stays_fixed(load):
    graph = load("time,id,lat,lon\n0,a,48,11\n0,b,48,11.0001\n9,a,48,11\n", radius=10)
    assert graph.nodes["a"]["pos"] == (11, 48)


def test_rows_with_times_and_no_known_node_are_told_and_refused_if_crowded(load):
    rows = [(k, k % 3, 48 + k / 1e7, 11) for k in range(500)]
    load(table(rows[:9], "time,animal,lat,lon\n"), radius=50)
    assert "if the rows are tracks" in load.note
    assert "--round-seconds" in load.error(table(rows, "time,animal,lat,lon\n"), radius=50)


def test_a_crowd_is_refused_before_its_pairs_are_listed(load, monkeypatch):
    monkeypatch.delattr("sleepradio.topology.moving.crossings._spans")
    assert "--limit" in load.error("0 0 0 10 0 0\n" * 200, limits=Limits(edges=999), **TIMED)
    gathering = "".join(f"0 {99 * k} 0 5 0 0 9 {99 * k} 0\n" for k in range(200))
    assert "--limit" in load.error(gathering, limits=Limits(edges=999), **TIMED)
