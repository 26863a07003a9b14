import gzip

import pytest

from sleepradio.topology import Limits

FOREVER = 2**63 - 1
TIMED = {"radius": 10, "round_seconds": 1}
JUMPS = TIMED | {"motion": "jumps"}

# In each, node 1 is within 10 of node 0 from second 20 to second 40.
NS2 = """\
# a comment
$ns_ at 0.0 "$node_(1) setdest 30.5 0 1.0"
$god_ set-dist 0 1 2
$node_(0) set X_ 0.0 ;# the sink
$node_(0) set Y_ 0.0
$node_(1) set X_ -30.0; $node_(1) set Y_ 0.0
"""
BONNMOTION = "0 0 0\n0.0 -30 0 60.0 30 0\n"
COOJA = "#node time(s) x y\n0 0.0 0 0\n1 0.0 -30 0\n1 20.0 10 0\n1 41.0 11 0\n"
ONE = "20.0 CONN p0 p1 up\n30 C M1 p0 p1 100\n41.0 conn p1 p0 DOWN\n"
CONTACTS = "40 0 1\n"


def up(graph):
    return {(u, v): graph.graph["links"][u][v]["up"] for u, v in graph.edges}


@pytest.mark.parametrize(
    ("content", "name", "options"),
    [
        (NS2, "scene.tcl", TIMED),
        (BONNMOTION, "a.movements", TIMED),
        (gzip.compress(BONNMOTION.encode(), mtime=0), "a.movements.gz", TIMED),
        (BONNMOTION, "renamed.txt", TIMED),
        ("#3D\n0 0 0 0\n0 0 0 -30 60 0 0 30\n", "renamed.txt", TIMED),
        (COOJA, "renamed.txt", TIMED),
        (COOJA.partition("\n")[2], "positions.dat", TIMED),
        ("Time (s);Y;X;Node\n0;0;0;0\n0;0;-30;1\n20;0;9,5;1\n40,5;0;11;1\n", "a.csv", JUMPS),
        (
            "0 a 0 0 0\n0 b 1 -30 0\n20 c 1 0 0\n41 d 1 11 0\n",
            "a",
            JUMPS | {"columns": "time,-,id,x,y"},
        ),
        (ONE, "trace.csv", {"round_seconds": 1}),
        ("40 0 1 5A 5B\n", "a.dat", {"round_seconds": 1, "format": "contacts"}),
    ],
    ids=range(11),
)
def test_a_moving_file_is_recognised(load, content, name, options):
    stop = 40 if "format" in options else 41
    assert up(load(content, name, **options)) == {(0, 1): [range(20, stop)]}
    assert load.note == ""


def test_fixed_positions_in_a_file_called_positions_stay_fixed(load):
    graph = load("1 0 0 0\n2 3 0 4\n3 9 9 9\n", "positions.dat", radius=5)
    assert list(graph.edges) == [(1, 2)]
    assert graph.nodes[2]["pos"] == (3, 0, 4)


def test_a_table_of_positions_over_time_may_name_its_nodes(load):
    graph = load("id,t,x,y\nbus,0,0,0\n7.0,0,50,0\n7,5,1,0\n", **TIMED)
    assert up(graph) == {("7", "bus"): [range(5, FOREVER)]}
    assert graph.graph["paths"]["7"] == [(0, 50, 0), (5, 50, 0), (5, 1, 0)]


def test_a_moving_graph_has_its_clock_places_and_paths(load):
    graph = load(BONNMOTION, "a.movements", radius=10, round_seconds=0.5, start=10)
    assert graph.graph["moving"] == {
        "start": 10,
        "round_seconds": 0.5,
        "rounds": 100,
        "seconds": 50,
        "contacts": 1,
        "missed_contacts": 0,
    }
    assert graph.graph["radius"] == 10
    assert dict(graph.nodes(data="pos")) == {0: (0, 0), 1: (-20, 0)}
    assert graph.graph["paths"][1] == [(-20, -30, 0), (100, 30, 0)]


def test_a_node_that_grazes_the_range_is_linked_for_that_moment(load):
    content = "0 0.1 0.3\n0 -0.9 0.4 2 1.1 0.4\n"
    assert up(load(content, "a.movements", radius=0.1, round_seconds=0.1)) == {
        (0, 1): [range(10, 11)]
    }


def test_ns2_heights_count_and_move(load):
    content = NS2.replace("30.5 0 1.0", "0 0 0 2").replace("-30.0", "0") + "$node_(1) set Z_ 30\n"
    assert up(load(content, **TIMED)) == {(0, 1): [range(10, FOREVER)]}


def test_without_rounds_a_file_gives_all_pairs_that_meet_and_says_so(load):
    graph = load("0 0 0\n0.1 -30 0 0.2 30 0\n0 99 99\n", "a.movements", radius=10)
    assert list(graph.edges) == [(0, 1)]
    assert not graph.graph.keys() & {"links", "moving", "radius"}
    assert "all pairs that ever meet" in load.note
    assert "--round-seconds" in load.note


def test_without_rounds_pairs_that_meet_before_time_0_count_too(load):
    assert load.edges("-20 1 2\n0 2 3\n20 3 4\n", format="contacts") == "1-2 2-3 3-4"


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        (
            "0 1 2\n20 2 3\n",
            {"round_seconds": 1, "format": "contacts"},
            "keep it, give --start -20",
        ),
        (ONE, {"round_seconds": 100}, "left out 1 of 1 contact, too short"),
        (ONE, {"round_seconds": 1, "start": 50}, "its last time is 41 s, before --start"),
        ("1700000000.5 CONN 1 2 up\n", {"round_seconds": 1}, "give --start 1700000000.5"),
        ("1 CONN p1 c1 up\n", {"round_seconds": 1}, '"p1" and "c1" for one node'),
        (ONE + "50 CONM 0 1 up\n", {"round_seconds": 1}, "1 unknown event, from line 4"),
        ("1 CONN 1 2 up a\n2 CONN 1 2 up b\n3 CONN 1 2 up\n", {"round_seconds": 1}, 'for "a"'),
        ("1 0 1\n2 0 1\n", {"round_seconds": 1, "format": "contacts"}, "1 s apart"),
        (NS2 + "$ns_ run\n", TIMED, "1 other Tcl command, from line 7"),
        (NS2 + "$node_(7) set X_ 99\n", TIMED, "unset X_ or Y_ of 1 node, such as 7"),
    ],
    ids=range(10),
)
def test_what_was_assumed_is_told(load, content, options, note):
    load(content, **options)
    assert note in load.note


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (NS2, {"round_seconds": 1}, "give --radius"),
        (NS2, TIMED | {"threshold": 1}, "--threshold does not apply"),
        (NS2 + "$node_($i) set X_ 1\n", TIMED, 'line 7: the node is "$i"'),
        (NS2 + "$node_(1) set X_ [expr 2]\n", TIMED, 'line 7: X_ is "[expr 2]"'),
        (NS2 + '$ns_ at 1 "$node_(1) setdest 1 2', TIMED, "line 7: expected $node_(I)"),
        (NS2 + '$ns_ at 1 "$node_(1) setdest 1 2 -3"', TIMED, "line 7: the speed is -3"),
        (NS2 + '$ns_ at 1 "$node_(1) setdest 1 2 3 0"', TIMED, "line 7: setdest has four"),
        (NS2 + '$ns_ at nan "$node_(1) set X_ 1"', TIMED, 'line 7: the time is "nan"'),
        (NS2 + "$node_(1) random-motion 1", TIMED, "line 7: expected"),
        (BONNMOTION + "0 1 2 3\n", TIMED | {"format": "bonnmotion"}, "line 3: has 4 numbers"),
        (BONNMOTION + "5 0 0 4 1 1\n", TIMED | {"format": "bonnmotion"}, "line 3: the time goes"),
        (COOJA + "1 50 2\n", TIMED, "line 6: expected id time x y"),
        (COOJA + "1 50 n/a 2\n", TIMED, 'line 6: x is "n/a"'),
        ("0 0 1 1\n0 1 2 2\n1 0 3 3\n", TIMED, "--columns id,time,x,y"),
        ("id,time,x,y\n1,n/a,0,0\n", TIMED, 'line 2: the time is "n/a"'),
        (COOJA + "#N/A 50 1 2\n", TIMED, "line 6: starts with the spreadsheet error"),
        ("id,x,y\n1,0,0\n", TIMED, "--round-seconds does not apply"),
        (ONE, TIMED, "--radius does not apply"),
        (ONE + "50 CONN 0 1 sideways\n", {"round_seconds": 1}, "line 4: expected TIME CONN"),
        (ONE + "soon CONN 0 1 up\n", {"round_seconds": 1}, 'line 4: the time is "soon"'),
        (ONE, {"round_seconds": 0}, "--round-seconds is 0"),
        ("1700000000 CONN 0 1 up\n", {"round_seconds": 1e-9}, "give --start 1700000000"),
        ("graph [ node [ id 1 ] ]", {"round_seconds": 1}, "--round-seconds does not apply"),
    ],
    ids=range(23),
)
def test_bad_input_names_its_line_and_cause(load, content, options, message):
    assert message in load.error(content, **options)


@pytest.mark.parametrize(
    ("limit", "needed", "content", "options"),
    [
        ("waypoints", 3, BONNMOTION, TIMED),
        ("waypoints", 4, COOJA, TIMED),
        ("waypoints", 2, NS2 + '$ns_ at 70 "$node_(1) set X_ 1"', TIMED),
        ("changes", 2, BONNMOTION, TIMED),
        ("changes", 2, ONE, {"round_seconds": 1}),
        ("changes", 2, CONTACTS, {"round_seconds": 1, "format": "contacts"}),
        ("nodes", 2, NS2, TIMED),
        ("edges", 3, BONNMOTION + "0 1 1\n", TIMED),
    ],
    ids=range(8),
)
def test_a_limit_is_exact_and_can_be_raised(load, limit, needed, content, options):
    low, enough = (Limits(**{limit: value}) for value in (needed - 1, needed))
    assert f"--limit {limit}=" in load.error(content, limits=low, **options)
    assert load(content, limits=enough, **options)


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        ("time_ms,a,b\n20,1,2\n", {}, '"time_ms" for seconds'),
        ("id,Time (min),x,y\n0,0,0,0\n1,0,5,0\n", {"radius": 10}, '"Time (min)" for seconds'),
        ("time,a,b,duration\n20,1,2,400\n", {}, "how long it lasts"),
        ("1 2 20 400\n1 3 40 100\n", {"columns": "source,target,time"}, "how long it lasts"),
        ("20 400 2 1\n40 100 3 1\n60 900 3 2\n", {}, "--columns=start,end,source,target"),
    ],
)
def test_times_that_may_mean_something_else_are_told(load, content, options, note):
    load(content, round_seconds=1, **options)
    assert note in load.note
