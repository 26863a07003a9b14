"""Contacts with a start and an end or a stated length, their dates, and the ONE's events."""

import pytest

from .test_files import FOREVER, up

ROUNDS = {"round_seconds": 1}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("source,target,start,end\n1,2,0,30\n", {}),
        ("start,end,node_a,node_b\n0,30,1,2\n", {}),
        ("start_time,end_time,mote,peer\n0,30,1,2\n", {}),
        ("id1,id2,from,to,kind\n1,2,0,30,bt\n", {}),
        ("src;dst;start;end\n1;2;0;29,5\n", {}),
        ("1 2 0 30 1 0\n", {"columns": "source,target,start,end"}),
        ("src,dst,start,end\n1,2,5,9\n2,1,0,20\n1,2,20,30\n1,2,21,22\n", {}),
        ("src,dst,start,end\n1,2,2024-05-31 23:59:50,2024-06-01 00:00:20\n", {}),
        ("src,dst,start,end\n1,2,2024-05-01T10:00:00+02:00,2024-05-01T08:00:29.5Z\n", {}),
        ("src;dst;start;end\n1;2;31.05.2024 9:00;31.05.2024 09:00:30\n", {}),
        ("time,src,dst\n15,1,2\n30,1,2\n", {"contact_seconds": 15}),
        ("time,src,dst\n2024/5/1 10:00:00,1,2\n", {"contact_seconds": 30}),
    ],
    ids=range(12),
)
def test_a_contact_lasts_from_its_start_to_just_before_its_end(load, content, options):
    assert up(load(content, **ROUNDS, **options)) == {(1, 2): [range(30)]}


@pytest.mark.parametrize("end", ["", "-1", "-1.0"])
def test_an_empty_or_negative_end_never_comes(load, end):
    graph = load(f"src,dst,start,end\n1,2,5,{end}\n1,2,7,9\n", **ROUNDS)
    assert up(graph) == {(1, 2): [range(5, FOREVER)]}


def test_an_instant_holds_only_a_round_that_falls_on_it(load):
    graph = load("src,dst,start,end\n1,2,4,4\n1,3,5,5\n", round_seconds=2)
    assert up(graph) == {(1, 2): [range(2, 3)]}
    assert graph.graph["moving"]["missed_contacts"] == 1


def test_the_reading_gives_the_date_of_time_0(load):
    graph = load("time,src,dst\n2024-05-01 10:00:40,1,2\n2024-05-01 10:00:20,1,3\n", **ROUNDS)
    assert graph.graph["reading"].endswith("Time 0 is 2024-05-01 10:00:00.")
    assert up(graph) == {(1, 2): [range(20, 40)], (1, 3): [range(20)]}


@pytest.mark.parametrize(
    "content", ["start,end,time\n1,2,20\n", "when,from,to,class_a,class_b\n20,1,2,5,6\n"]
)
def test_start_and_end_beside_a_time_are_nodes(load, content):
    assert up(load(content, **ROUNDS)) == {(1, 2): [range(20)]}


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("src,dst,start,end\n1,2,9,5\n", {}, 'line 2: the contact ends at "5", before'),
        ("src,dst,start,end\n1,2,0,5\n1,2,9\n", {}, "line 3: end is missing"),
        ("src,dst,start,end\n1,2,0,5\n", {"contact_seconds": 5}, "--contact-seconds does not"),
        ("src,dst,start,end\n1,2,0,5\n", {"presence": "listed"}, "--presence does not"),
        ("mote,room,peer,start,end\n1,7,2,0,5\n", {}, "--columns=source,target,start,end"),
        ("1 40 100 400 1\n1 31 150 150 1\n2 57 230 900 1\n", {}, "=source,target,start,end"),
        ("1 2 3\n", {"columns": "source,target,start"}, "both start and end"),
        ("time,src,dst\n01/02/2024 10:00,1,2\n", {}, "a date with the year first"),
        ("time,src,dst\n2024-02-30,1,2\n", {}, "which is no date"),
        ("time,src,dst\n2024-02-03,1,2\n20,1,2\n", {}, "write all times alike"),
        ("time,src,dst\n2024-02-03 10:00Z,1,2\n2024-02-03 10:00,1,2\n", {}, "without a time zone"),
    ],
    ids=range(11),
)
def test_bad_contacts_name_their_cause(load, content, options, message):
    assert message in load.error(content, **ROUNDS, **options)


def test_a_link_of_the_one_is_up_while_any_interface_is(load):
    events = "0 CONN 0 1 up bt\n5 CONN 1 0 up wifi\n10 CONN 0 1 down bt\n20 CONN 0 1 down wifi\n"
    assert up(load(events, **ROUNDS)) == {(0, 1): [range(20)]}
    assert up(load("0 CONN 0 1 up bt\n9 CONN 0 1 down\n", **ROUNDS)) == {(0, 1): [range(9)]}


@pytest.mark.parametrize(
    "messages", ["0 C M9 p1 p5 100\n0 DR M8 p4\n", "0 C p1 M9\n0 S p1 p5 M9\n0 DR p4 M8\n"]
)
def test_hosts_that_only_messages_name_come_last(load, messages):
    assert list(load(messages + "1 CONN p0 p1 up\n", **ROUNDS)) == [0, 1, 5, 4]
