"""A table is read as what it fits, and a doubt is told with the option that settles it."""

import random
import re

import networkx as nx
import pytest

GRAPH = nx.relabel_nodes(nx.gnm_random_graph(12, 24, seed=3), lambda node: node + 1)
KITE = "1-2 1-3 2-3 3-4"


def written(rows, separator=" "):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def same(graph, other):
    return {node: set(graph[node]) for node in graph} == {node: set(other[node]) for node in other}


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n2 1 3\n3 1 2 4\n4 3\n",
        "# by networkx\n1 2 3\n2 3\n3 4\n4\n",
        "1,2,3\n2,3\n3,4\n4\n",
        "1: 2 3\n2: 3\n3: 4\n",
        "1: [2, 3]\n2: [3]\n3: [4]\n4: []\n",
        "node neighbours\n1 2 3\n2 1 3\n3 1 2 4\n4 3\n",
        ",1,2,3,4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n",
        ",1,2,3,4\n1,,1,1,\n2,,,1,\n3,,,,1\n4,,,,\n",
        "node;4;3;2;1\n1;0;1;1;0\n2;0;1;0;1\n3;1;0;1;1\n4;0;1;0;0\n",
        "tx\\rx,1,2,3,4\n1,,1,1,\n2,1,,1,\n3,1,1,,1\n4,,,1,\n",
        "  1 2 3 4\n1 0 1 1 0\n2 1 0 1 0\n3 1 1 0 1\n4 0 0 1 0\n",
        "1,2,3,4\n0.0,1.0,1.0,0.0\n1.0,0.0,1.0,0.0\n1.0,1.0,0.0,1.0\n0.0,0.0,1.0,0.0\n",
    ],
)
def test_lists_and_matrices_are_read_in_any_layout(load, text):
    assert load.edges(text) == KITE


@pytest.mark.parametrize("top", ["", "4\n", "Second floor\n"])
def test_a_matrix_without_labels_numbers_its_nodes_from_0(load, top):
    assert load.edges(top + "0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n") == "0-1 1-2 3"
    assert not load.note


def test_a_regular_graphs_lists_are_no_positions(load):
    assert load.edges("1 2 4\n2 1 3\n3 2 4\n4 3 1\n") == "1-2 1-4 2-3 3-4"


def test_a_matrix_of_qualities_has_senders_in_its_rows_and_no_link_at_0(load):
    text = "0 -60 -95\n-70 0 0\n-65 -61 0\n"
    graph = load(text, threshold=-80)
    assert list(graph.edges) == [(0, 1)]
    assert graph.graph["links"][0][2]["rssi"] == -95
    assert not graph.graph["links"].has_edge(1, 2)


def test_a_full_matrix_needs_a_threshold_and_may_be_distances(load):
    text = "0 5 9\n5 0 4\n9 4 0\n"
    assert "--threshold" in load.error(text)
    assert load.edges(text, format="matrix") == "0-1 0-2 1-2"
    load(text, threshold=5)
    assert "distances" in load.note


@pytest.mark.parametrize(
    ("head", "first"),
    [
        ("", lambda k: 28820 + 20 * (k // 2)),
        ("", lambda k: 1_400_000_000 + k // 2),
        ("", lambda k: 1 + k // 2 * 0.25),
        ("", lambda k: f"2024-05-01 10:{k // 2:02}:00"),
        ("when,mote,peer\n", lambda k: 300 + 300 * (k // 2)),
        ("time_ms,mote,peer\n", lambda k: k // 2),
        ("channel,mote,peer\n", lambda k: 11 + k % 2),
        ("Unnamed: 0,mote,peer\n", lambda k: k),
        (",0,1\n", lambda k: k),
    ],
)
def test_times_channels_and_indices_are_no_ends(load, head, first):
    rows = [(first(k), *edge) for k, edge in enumerate(GRAPH.edges)]
    assert same(load(head + written(rows, ",")), GRAPH)


@pytest.mark.parametrize(
    ("text", "options", "picks"),
    [
        (
            "0 1 2\n1 2 3\n2 3 1\n3 3 4\n",
            {},
            ["--format edges", "--columns=-,source,target", "--columns=id,x,y with --radius"],
        ),
        ("900 1 2\n900 3 4\n920 5 6\n", {}, ["--format edges", "--columns=time,source,target"]),
        ("a;b;c\nb;d;e\ne;c\n", {}, ["--format edges", "--format adjlist"]),
        ("3\n1 2\n5 7\n2 9\n", {}, ["--format edges", "--columns=x,y with --radius"]),
        (
            "7,37.3641,-121.9011\n9,37.2533,-121.9454\n",
            {"radius": 1000},
            ["--columns=id,x,y with --radius", "--columns=id,latitude,longitude with --radius"],
        ),
    ],
)
def test_a_refusal_names_each_reading_by_an_option_that_works(load, text, options, picks):
    assert re.findall(r"\((--.*?)\)", load.error(text, **options)) == picks
    for pick in picks:
        name, value = re.match(r"--(\w+)[ =](\S+)", pick).groups()
        assert load(text, **{name: value}, **({"radius": 9} if "radius" in pick else {}))


def test_numbers_before_two_names_are_row_numbers(load):
    assert load.edges("0 a b\n1 b c\n2 c a\n") == "a-b a-c b-c"
    assert "row numbers" in load.note


def test_a_weak_rival_is_named_and_the_usual_reading_kept(load):
    assert load.edges("10 10 0\n13 14 0\n40 10 0\n", radius=5) == "10-13 10-40 13-40"
    assert "--columns=x,y,z" in load.note
    assert load.edges("10 10 0\n13 14 0\n40 10 0\n", radius=5, columns="x,y,z") == "0-1 2"
    assert not load.note


@pytest.mark.parametrize("seed", range(20))
def test_a_weighted_edge_list_stays_one(load, seed):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(30, 90, seed=seed)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    top = rng.choice([3, 30, 1000])
    assert same(load(written((*edge, rng.randint(1, top)) for edge in graph.edges)), graph)
    assert not load.note


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("7 2 1\n7 3 2\n", {"columns": "-,target,source"}, "1-2 2-3"),
        ("0 1 0\n1 0 1\n1 2 0\n", {"columns": ["source", "target"]}, "0-1 1-2"),
        ("x,y\n1,2\n", {"columns": "source,target"}, "1-2"),
        ('1,"a",0,0,"b"\n2,"a",0,1,"b"\n', {"columns": "id,-,x,y,-", "radius": 1}, "1-2"),
        (
            "8,47,a\n8,47.001,b\n8,48,c\n",
            {"columns": "longitude,latitude,id", "radius": 200},
            "a-b c",
        ),
        ("1 2 9 .8\n2 1 0 .7\n", {"columns": "source,target,-,pdr", "threshold": 0.5}, "1-2"),
        ("1 2 20\n2 3 40\n", {"columns": "source,target,time", "round_seconds": 20}, "1-2 2-3"),
    ],
)
def test_columns_end_all_guessing(load, text, options, edges):
    assert load.edges(text, **options) == edges


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("1 2\n", {"columns": "-,source,target"}, "has 2 columns, but --columns names 3"),
        ("1 2 3\n", {"columns": "source,x,y"}, "must name source and target"),
        ("1 2 3\n", {"columns": "id,x,y"}, "give --radius"),
        ("1 2 3\n", {"columns": "source,target,quality"}, "give --threshold"),
        ("1 2 3\n", {"columns": "source,target", "threshold": 1}, "--threshold does not apply"),
        ("1 2 3\n", {"columns": "id,x,y", "format": "edges"}, "but --format is edges"),
        ("p edge 2 0\n", {"columns": "source,target"}, "--columns does not apply"),
        ("1 2\n", {"sheet": "a"}, "--sheet does not apply"),
    ],
)
def test_columns_that_cannot_hold_are_refused(load, text, options, cause):
    assert cause in load.error(text, **options)


def test_columns_do_not_hide_a_header_that_was_read_as_an_edge(load):
    load("mote,peer\nash,elm\nelm,oak\n", columns="source,target")
    assert "if it is a header" in load.note


def test_the_reading_gives_each_columns_meaning(load):
    assert load("t,src,dst\n0,1,2\n").graph["reading"] == (
        'An edge list, with the columns skipped ("t"), source ("src"), target ("dst").'
    )


@pytest.mark.parametrize(
    "text",
    [
        "src,dst,channel,score\n1,2,26,0.9\n2,1,26,0.8\n2,3,26,0.1\n3,2,26,0.1\n",
        "time,a1,b2,score\n5,1,2,0.9\n6,2,1,0.8\n7,2,3,0.1\n8,3,2,0.1\n",
        "src,dst,sent,avg_pdr\n1,2,100,0.9\n2,1,100,0.8\n2,3,100,0.1\n3,2,100,0.1\n",
        "1 2 26 0.9\n2 1 11 0.8\n2 3 26 0.1\n3 2 15 0.1\n1 3 15 0.2\n",
        "src;dst;pdr\n1;2;90,5 %\n2;1;80%\n2;3;10%\n3;2;1%\n",
        "1 2 0.9\n2 1 0.8\n2 3 n/a\n3 2 0.7\n3 1 0.1\n",
    ],
)
def test_the_quality_is_found_among_other_columns_and_gaps(load, text):
    assert load.edges(text, threshold=0.5) == "1-2 3"


def test_many_rows_without_a_quality_are_refused(load):
    assert "too many to skip" in load.error("src,dst,pdr\n1,2,\n2,1,\n1,3,1\n", threshold=0.5)


@pytest.mark.parametrize(
    "name",
    ["path_loss_db", "PathLoss (dB)", "delayMs", "dist_km", "PER %", "link_dist", "drop_rate"],
)
def test_a_column_in_which_lower_is_better_is_refused_whatever_its_unit(load, name):
    assert name in load.error(f"src,dst,{name}\n1,2,5\n", threshold=2)


@pytest.mark.parametrize("placeholder", [0, 127])
def test_a_placeholder_does_not_lift_a_weak_link(load, placeholder):
    text = f"src,dst,rssi\n1,2,-95\n2,1,-60\n1,2,{placeholder}\n"
    assert load.edges(text, threshold=-80) == "1 2"
    assert f"an RSSI of {placeholder} stands for no reading" in load.note


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("id,lat,lon\na,48,11\nb,0,0\n", {"radius": 9}, "1 node at latitude and longitude 0"),
        ("source,target\nhall,attic\nHall,roof\n", {}, '"hall" and "Hall" as different'),
        ("source,target\n1,2\n3,\n", {}, "1 row without a target"),
    ],
)
def test_a_likely_slip_is_told(load, text, options, note):
    load(text, **options)
    assert note in load.note


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("(0, 0) (0, 1) {'weight': 2}\n(0, 1) (1, 1) {}\n", ["(0, 0)", "(0, 1)", "(1, 1)"]),
        ("(0, 0),(0, 1)\n", ["(0, 0)", "(0, 1)"]),
        ("Pau,FR Rome,IT 5\nRome,IT Oslo,NO 7\n", ["Pau,FR", "Rome,IT", "Oslo,NO"]),
        ("Ann Lee,Bob Ray\nBob Ray,Cy Fox\n", ["Ann Lee", "Bob Ray", "Cy Fox"]),
        ('source,target\n"a ""b"" , c" ,d\n', ['a "b" , c', "d"]),
    ],
)
def test_an_id_may_hold_the_other_separator(load, text, nodes):
    assert list(load(text)) == nodes


@pytest.mark.parametrize(
    "text",
    [
        "1\t2,3\n2\t1,3\n3\t1,2,4\n4\t3\n",
        'node,neighbors\n1,"2,3"\n2,"1,3"\n3,"1,2,4"\n4,3\n',
        'id,peers\n1,"[2, 3]"\n2,"[1, 3]"\n3,"[1, 2, 4]"\n4,[]\n',
        "node,neighbours\n1,2|3\n2,1|3\n3,1|2|4\n4,\n",
    ],
)
@pytest.mark.parametrize("options", [{}, {"format": "adjlist"}])
def test_one_cell_may_hold_all_neighbours(load, text, options):
    assert load.edges(text, **options) == KITE


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (",V1,V2,V3,V4\n1,0,1,1,0\n2,1,0,1,0\n3,1,1,0,1\n4,0,0,1,0\n", KITE),
        (",,a,b,c,d\n,a,0,1,0,0\n,b,1,0,1,0\n,c,0,1,0,0\n,d,0,0,0,0\n", "a-b b-c d"),
        ("4 4\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", "0-1 1-2 3"),
    ],
)
def test_a_matrix_may_have_numbered_headings_a_margin_or_its_shape(load, text, edges):
    assert load.edges(text) == edges


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("", lambda k, u, v: (k // 24, u, v)),
        ("", lambda k, u, v: (100 * k, 100 * k + 50, u, v)),
        ("", lambda k, u, v: (f"9:{k // 2:02}", f"10:{k // 2:02}", u, v)),
        ("start,end,node_a,node_b\n", lambda k, u, v: (k // 8, k // 8 + 5, u, v)),
        ("id1,id2,from,to\n", lambda k, u, v: (u, v, 20 * k, 20 * k + 20)),
    ],
)
def test_times_that_could_be_ends_are_refused_with_the_columns_that_are(load, head, row):
    edges = random.Random(1).sample([*GRAPH.edges] * 4, 96)
    text = head + written((row(k, *edge) for k, edge in enumerate(edges)), ",")
    last = re.findall(r"--columns=([^ )]+)", load.error(text))[-1]
    assert same(load(text, columns=last), GRAPH)


@pytest.mark.parametrize("head", ["start_time,end_time,a,b\n", "tick,frame,mote,peer\n"])
def test_two_columns_of_times_may_stand_before_the_ends(load, head):
    rows = [(k, k + 1, *edge) for k, edge in enumerate(GRAPH.edges)]
    assert same(load(head + written(rows, ",")), GRAPH)


@pytest.mark.parametrize("last", ["Total,2\n", "Sum:,,7\n", "Grand Total,2,7\n"])
def test_a_summary_under_edges_is_refused(load, last):
    assert "summary" in load.error("source,target,weight\na,b,3\nb,c,4\n" + last)


def test_a_node_may_be_called_total(load):
    assert load.edges("a,total\ntotal,7\n") == "7-total a-total"


def test_a_single_column_is_no_adjacency_list(load):
    assert "expected two nodes" in load.error("0110\n1000\n1001\n0010\n")


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("source,target\na,b\nc,NA\nd,NA\n", {}, '"NA" as an id'),
        ("a b\nb c\nTotal edges: 2\n", {}, 'starts with "Total"'),
        ("0,1,2\n5,6,1.5\n5,7,2.0\n", {}, "pandas' header"),
        ("src,dst,metric\n1,2,5\n2,1,1\n", {"threshold": 2}, 'high values of "metric"'),
        ("a,b,last_rssi\n1,2,-70\n2,1,127\n", {"threshold": -80}, "127 stands for no reading"),
        ("1 2 0.5 7.5\n2 1 3.5 9.5\n", {"radius": 1}, "--columns=id,-,x,y"),
        ('{"a": [51.5, 0.1], "b": [51.6, 0.1], "c": [51.7, 0]}', {"radius": 500}, "degrees"),
        ("[[1, 0.5, 7.5], [2, 3.5, 9.5]]", {"radius": 1}, "as x y z, with no ids"),
    ],
)
def test_a_reading_that_may_be_wrong_is_told(load, text, options, note):
    load(text, **options)
    assert note in load.note


@pytest.mark.parametrize(
    "text", ['{"x": [0, 1, 2], "y": [5, 5, 5]}', "[[1, 0, 0, 0], [2, 0, 1, 0]]"]
)
def test_json_columns_and_long_rows_are_no_points(load, text):
    assert "not supported" in load.error(text, radius=5)


@pytest.mark.parametrize("name", ["lossless_ratio", "error_free"])
def test_freedom_from_loss_is_no_cost(load, name):
    assert load.edges(f"src,dst,{name}\n1,2,0.9\n2,1,0.8\n1,3,0.1\n", threshold=0.5) == "1-2 3"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("mac,length,rssi,srcmac\na,90,-60,b\nb,90,-61,a\n", {"threshold": -70}),
        ("mote,rssi,heard\n1,-60,2\n2,-61,1\n", {"threshold": -70}),
        ("mote,size,peer\n1,90,2\n2,80,3\n3,90,1\n", {}),
        ("gateway,size,sender\ng,90,a\ng,80,b\n", {}),
        ("time,badge,room,seen\n20,a,hall,b\n40,b,lab,a\n", {"round_seconds": 1}),
    ],
)
def test_an_end_that_the_header_does_not_name_is_asked_for(load, text, options):
    assert "--columns" in load.error(text, **options)


@pytest.mark.parametrize(
    "text", ["mote,peer,room\na,b,1\nb,c,2\n", "user,hub,weight\na,b,1\nc,b,2\n"]
)
def test_two_ends_side_by_side_need_no_names(load, text):
    assert load.edges(text) == "a-b b-c"


@pytest.mark.parametrize("text", ["a;1,b\nb,c\nc,d\n", "source,target\na;1,b\nb,c|2\nd;3,a;1\n"])
def test_a_semicolon_in_a_file_of_commas_is_part_of_an_id(load, text):
    assert "a;1" in load(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("id,x,y\n1,0,0\n2,,\n3,n/a,n/a\n", "left out 2 rows without a position, from line 3"),
        ("id;x;y\n1;0;0\n2;1.200;0\n", '"1.200" for a decimal point'),
        ("1 0 0 100\n2 3 4 80\n", "--columns=id,x,y"),
    ],
)
def test_positions_that_may_mean_something_else_are_told(load, text, note):
    load(text, radius=5)
    assert note in load.note
