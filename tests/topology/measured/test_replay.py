"""One channel of measured links, their replay in time, and what has no rows."""

import pytest

from sleepradio.topology.measured.delivery import delivery

HEADER = '{"channels": [11, 12, 13]}\ndatetime,src,dst,channel,mean_rssi,pdr\n'
ROWS = """2020-01-01T10:00:00,1,2,11,-60,1
2020-01-01T10:00:00,2,1,11,-60,1
2020-01-01T10:00:30,1,2,12,-80,0.25
2020-01-01T10:00:30,2,1,12,-80,0.25
2020-01-01T10:00:10,1,2,11,-70,0.5
2020-01-01T10:00:30,3,1,12,-80,1
2020-01-01T10:01:00,1,2,,,0.75
"""
K7 = HEADER + ROWS


def test_a_channel_keeps_its_own_rows_and_those_for_all_and_every_node(load):
    assert load.edges(K7, threshold=0.7, channel=11) == "1-2 3"
    assert load.edges(K7, threshold=0.7, channel=12) == "1 2 3"
    links = load(K7, threshold=0.7, channel=11).graph["links"]
    assert links[1][2] == {"pdr": 0.75, "rssi": -65}
    assert not links.has_edge(3, 1)


def test_each_row_holds_until_the_next_for_its_link_and_channel(load):
    graph = load(K7, threshold=0.5, round_seconds=0.1)
    assert graph.graph["links"][1][2]["pdr"] == {
        0: (1, 0.25, 0.75),
        100: (0.5, 0.25, 0.75),
        600: (0.75, 0.75, 0.75),
    }
    assert graph.graph["links"][3][1]["pdr"] == {0: (0, 1, 0)}
    assert graph.edges == load(K7, threshold=0.5).edges


@pytest.mark.parametrize(
    ("options", "pdr"),
    [
        ({"channel": 11, "round_seconds": 4}, {0: 1, 3: 0.5, 15: 0.75}),
        ({"channel": 11, "round_seconds": 1e-9}, {0: 1, 10**10: 0.5, 6 * 10**10: 0.75}),
        ({"channel": 11, "round_seconds": 100}, {0: 1, 1: 0.75}),
        ({"channel": 11, "round_seconds": 1, "start": 20}, {0: 0.5, 40: 0.75}),
        ({"channel": 12, "round_seconds": 1}, {0: 0.25, 60: 0.75}),
    ],
)
def test_a_row_holds_from_the_first_round_at_or_after_its_time(load, options, pdr):
    assert load(K7, threshold=0.5, **options).graph["links"][1][2]["pdr"] == pdr


def test_a_table_of_strengths_is_replayed_from_its_earliest_row(load):
    graph = load("time,src,dst,rssi\n1005,a,b,-95\n1000,a,b,-60\n", threshold=-90, round_seconds=1)
    assert graph.graph["links"]["a"]["b"] == {"pdr": {0: 1, 5: 0.234}, "rssi": {0: -60, 5: -95}}


@pytest.mark.parametrize(
    ("text", "options", "error"),
    [
        (K7, {"channel": 9}, "no channel 9; its channels are 11, 12, 13"),
        (HEADER + ROWS.splitlines()[0], {"channel": 13}, "no rows for channel 13"),
        ("src,dst,pdr\n1,2,1\n", {"channel": 11}, "name no channels"),
        ("gain 1 2 -60\n", {"channel": 11}, "--channel does not apply"),
        ("src,dst,pdr\n1,2,1\n", {"round_seconds": 1}, "no column of times"),
        ("time,src,dst,lqi\n0,1,2,90\n", {"round_seconds": 1}, "not known to be either"),
        ("time,src,dst,pdr\n0,1,2,1\nlate,1,2,1\n", {"round_seconds": 1}, "line 3: the time"),
        (K7, {"start": 5}, "without --round-seconds"),
    ],
)
def test_what_cannot_be_picked_or_replayed_is_refused(load, text, options, error):
    assert error in load.error(text, threshold=0.5, **options)


def test_times_that_may_be_a_spreadsheets_days_are_told(load):
    load("time,src,dst,pdr\n43831.25,a,b,1\n43851.5,a,b,0\n", threshold=0.5, round_seconds=1)
    assert "spreadsheet's days" in load.note


def test_a_row_without_a_channel_counts_once_for_each(load):
    rows = "".join(f"0,1,2,{channel},,1\n" for channel in (11, 12, 13)) + "9,1,2,,,0\n"
    assert load.edges(HEADER + rows, threshold=0.5, links="either") == "1-2"
    assert load.edges(HEADER + rows, threshold=0.51, links="either") == "1 2"


def test_a_burst_that_another_listener_heard_counts_as_unheard(load):
    rows = "time,src,dst,pdr\n0,1,2,1\n1,1,3,1\n60,1,2,1\n0,2,1,1\n0,3,1,1\n"
    assert load.edges(rows, threshold=0.9) == "1-2 1-3"
    assert 'bursts have no rows (over all bursts, the pdr from "1" to "3" is 0.5)' in load.note
    load(rows + "62,1,3,1\n", threshold=0.9)
    assert "bursts" not in load.note


def test_delivery_follows_the_measured_table_and_is_linear_between():
    found = [delivery(dbm) for dbm in (-200, -97, -95, -92.5, -88, -79.5, -79, 0)]
    assert found == pytest.approx([0, 0, 0.234, 0.66125, 0.9324, 0.99515, 1, 1])
