import pytest

PATH = "1-2 2-3"


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3",
        "1\t2\n2 3\n",
        "1\t\t2\n2\t3\n",
        "1, 2\n2, 3\n",
        "1,\t2\n2,\t3\n",
        "1|2\n2|3\n",
        "1 2;\n2 3;\n",
        "# a remark\n1 2 # another\n\n% and another\n2 3\n",
        "1 2 {}\n2 3 {'weight': 3, 'colour': 'red'}\n",
        "Source,Target,Weight\n1,2,5\n2,3,7\n",
        "Id,Target,Source\n7,2,1\n8,3,2\n",
        ",from_id,to_id\n0,1,2\n1,2,3\n",
        '"from" "to"\n"1" 2 3\n"2" 1 2\n',
        "src,dst\n1,2\nsrc,dst\n2,3\n",
        "   source  target\n0       1       2\n1       2       3\n",
        ",,source,target\n,,1,2\n,,,\n,,2,3\n",
    ],
)
def test_edge_list_is_read_in_any_layout_without_a_warning(load, text):
    assert load.edges(text) == PATH
    assert not load.note


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("u v\n1 2\n2 3\n", "for a heading"),
        ("My network of things\n1 2\n2 3\n", "for a heading"),
        ("Links from A to B\nfrom to\n1 2\n2 3\n", "skipped the title"),
        ("1 2\n2 1\n2 3\n", "merged the two directions of 1 edge"),
        ("1 2\n1 2\n3 3\n2 3\n", "dropped 1 duplicate edge; dropped 1 self-loop"),
        ("Source,Target,Type\n1,2,Directed\n2,3,Directed\n", "undirected"),
        ("1 2.0\n2 3.0\n", "as whole numbers"),
        ("1.000000e+00 2.000000e+00\n2.000000e+00 3.000000e+00\n", "as whole numbers"),
        ("1 2 0.5\n2 3 0.7\n", "--radius"),
        ("source,target,weight\n1,2,0\n2,3,1\n", "--threshold"),
        ("# Nodes: 3 Edges: 9\n1 2\n2 3\n", "declares 9 edges but the file lists 2"),
        ("s,t,w\n1,2,5\n2,3,7\n2,3,8\n", 'the columns "s" and "t"'),
        ("time,u,v\n9,1,2\n8,2,3\n", 'the columns "u" and "v"'),
        ("id,node1,node2\n7,1,2\n8,2,3\n", 'the columns "node1" and "node2"'),
        ("gene,partner,score1,score2\n1,2,7,8\n2,3,7,8\n2,3,8,9\n", '"gene" and "partner"'),
        ("src,dst,weight\n1,2,0.9\n2,3,0.1\n", "ignored the weights"),
        ("1,2\n#N/A,3\n2,3\n", "shaped like a row"),
    ],
)
def test_what_was_changed_or_assumed_is_told(load, text, note):
    assert load.edges(text) == PATH
    assert note in load.note


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("1 -2\n", [1, -2]),
        ("1 02\n", ["1", "02"]),
        ("1 1_0\n", ["1", "1_0"]),
        ("x y\ny z\n", ["x", "y", "z"]),
        ("tx rx\nrx gw\n", ["tx", "rx", "gw"]),
        ("node1,node2\nnode3,node4\n", ["node1", "node2", "node3", "node4"]),
        ("gene_a,gene_b\nTP53,MDM2\n", ["TP53", "MDM2"]),
        ("New York\tSan Jose\n", ["New York", "San Jose"]),
        ('"New York" "#1"\n', ["New York", "#1"]),
        ("Li, K;Doe, A\n", ["Li, K", "Doe, A"]),
        ("<a> <b>\n", ["<a>", "<b>"]),
    ],
)
def test_ids_are_ints_only_if_all_are_plain_integers(load, text, nodes):
    assert list(load(text)) == nodes


def test_konect_keeps_declared_nodes_and_tells_two_sides_apart(load):
    assert load.edges("% sym unweighted\n% 1 4 4\n1 2\n") == "1-2 3 4"
    assert load.edges("% bip unweighted\n% 2 2 2\n1 1\n2 1\n") == "L1-R1 L2-R1 R2"


def test_konect_ids_outside_the_declared_range_invent_no_node(load):
    assert load.edges("% sym unweighted\n% 1 3 3\n0 7\n") == "0-7"
    assert "declares 3 nodes" in load.note


@pytest.mark.parametrize(
    "text",
    [
        "1 0 0\n2 0.5 0\n3 1 0\n",
        "1 0 0 sink\n2 0,5 0 leaf\n3 1 0 far leaf\n",
        "1 0 0 0\n2 0 0 0.5\n3 0 0 1\n",
        "y;ID;x\n0;1;0\n0,5;2;0\n1;3;0\n",
        "Node ID x (m) y (m)\n1 0 0\n2 0.5 0\n3 1 0\n",
        "# x y id\n0 0 1\n0.5 0 2\n1 0 3\n",
        "# loc_x loc_y id\n0 0 1\n0.5 0 2\n1 0 3\n",
        "index,tag_id,pos_x,pos_y\n0,1,0,0\n1,2,0.5,0\n2,3,1,0\n",
        "node_y,node_x,node_id\n0,0,1\n0,0.5,2\n0,1,3\n",
        "id,x1,x2\n1,0,0\n2,0.5,0\n3,1,0\n",
        "id,label,x,y\n1,a,0,0\n2,a,0.5,0\n3,a,1,0\n",
    ],
)
def test_positions_are_joined_within_the_radius(load, text):
    assert load.edges(text, radius=0.5) == PATH
    assert "--radius" in load.error(text)


def test_a_tie_on_a_decimal_lattice_is_an_edge(load):
    assert load.edges("1 0.3 0\n2 0.4 0\n3 0.500001 0\n", radius=0.1) == "1-2 3"


def test_degrees_are_measured_in_metres_across_the_date_line(load):
    text = "name,lat,lon\na,60,179.999\nb,60,-179.999\n"  # 111.2 m apart
    assert load.edges(text, radius=111) == "a b"
    graph = load(text, radius=111.3)
    assert graph.has_edge("a", "b")
    assert graph.graph["geographic"]
    assert graph.nodes["a"]["pos"] == (179.999, 60)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,x,y\n1,0,0\n2,n/a,0\n", 'line 3: x is "n/a", expected a number'),
        ("a nan 1\nb 0 0\n", 'line 1: x is "nan", expected a finite number'),
        ("1 0 0\n2 0 1e999\n", "line 2: y is"),
        ("1 0 0\n2 1e200 0\n", "too large"),
        ("1 0 0\n2 0\n3 1 1\n", "line 2: y is missing"),
        ("1 0 0\n1 1 0\n", 'line 2: the id "1" is repeated with two positions'),
        ("id,x,y\n1,0,5,0\n", "line 2: has 4 fields"),
        ("id;x;y\n1;0,5;1.234\n", "one decimal mark"),
        ('id,x,y\n1,"1,234",5\n', "decimals or thousands"),
        ("id,lat,lon\n1,120,30\n", "swapped"),
        ("id,x,y\na,1,1\nTotal,1,1\n", "line 3"),
        ('id,x,y\n"a,1,1\nb,1,1\n', "line 2: a quote"),
        ("id,x,y\n", "no rows"),
        ("1 2\n2 3\n", "--radius does not apply"),
    ],
)
def test_bad_positions_name_line_and_cause(load, text, message):
    assert message in load.error(text, radius=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n3\n", "line 2: expected two nodes"),
        ("Rome Oslo\nNew York Rome\nOslo Bern\n", "line 2: has 3 fields"),
        ("source,target\nLi, K,Doe\n", "line 2: has 3 fields"),
        ("a -> b\nb -> c\n", "arrows"),
        ("from to\n1 5 6\n2 6 7\n", "line 2: has 3 fields under 2 headings"),
        ("(1, 2)\n(2, 3)\n", "brackets"),
        ("Id,Label\n1,Ann\n2,Bob\n", "table of nodes"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "looks like a matrix, but has 3 rows"),
        (",A,B,C\na,0,1,1\nb,1,0,0\nc,1,0,0\n", "the labels in its top row"),
        ("0>1:50,2:45\n1>0:50,2:57\n", "neighbours with a value each"),
        ("0 1:0.5 2:0.4\n1 0:0.5\n", "neighbours with a value each"),
        ("My graph\np tw 4 2\n1 2\n2 3\n", "line 1: expected a problem line"),
        ("1 10 20\n2 30 40\n", "--radius"),
    ],
)
def test_what_is_no_edge_list_is_not_read_as_one(load, text, message):
    assert message in load.error(text)


LINKS = [(1, 2, 0.9), (2, 1, 0.5), (2, 3, 0.8), (3, 2, 0.4), (1, 3, 0.1), (3, 1, 0.0)]


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("", "{} {} {}"),
        ("rssi,src,dst,pdr\n", "-70,{},{},{}"),
        ('{"node_count": 3}\ndatetime,src,dst,channel,pdr\n', "2020-01-01 10:00,{},{},,{}"),
        ("noise 1 -105 4\n", "gain\t{}\t{}\t{}"),
        ("Second floor\n\n", '"gain","{}","{}","{:e}"'),
    ],
)
def test_a_link_must_pass_in_both_directions_or_on_request_in_either(load, head, row):
    text = head + "\n".join(row.format(*link) for link in LINKS)
    assert load.edges(text, threshold=0.5) == "1-2 3"
    assert "--links either" in load.note
    assert load.edges(text, threshold=0.5, links="either") == PATH
    assert "--threshold" in load.error(text)
    assert "--radius" in load.error("src dst pdr\n1 2 1\n", threshold=0.5, radius=1)


def test_repeated_measurements_are_averaged(load):
    assert load.edges("a b 0.1\na b 0.7\nb a 0.4\n", threshold=0.4) == "a-b"
    assert load.edges("a b 0.1\na b 0.6\nb a 0.4\n", threshold=0.4) == "a b"


def test_positions_are_not_read_as_links(load):
    assert "hold fractions" in load.error("1 21.5 23\n2 24.5 20\n", threshold=0.5)


def test_a_cost_is_not_taken_for_a_quality(load):
    assert "a good link has a low etx" in load.error("src,dst,etx\na,b,1\n", threshold=2)


def test_format_edges_settles_a_doubt(load):
    assert load.edges("1 10 20\n2 30 40\n", format="edges") == "1-10 2-30"


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("Quelle;Ziel\nA;B\nB;C\n", {}, "if it is a header"),
        ("Ann Lee E1\nBob Ray E1\n", {}, "only the first two words"),
        ("1 47.1 8.1\n2 47.2 8.2\n3 47.5 8.1\n", {"radius": 500}, "if the positions are degrees"),
        ("id,x,y,height\n1,0,0,0\n2,0,0,9\n", {"radius": 1}, 'ignored the column "height"'),
        ("src,dst,pdr\n1,2,90\n2,1,8\n", {"threshold": 0.5}, "from 8 to 90, so --threshold 0.5"),
        ("src,dst,rssi\n1,2,-90\n2,1,-80\n", {"threshold": 0.5}, "keeps no link"),
        ("1 2 0.9\n02 1 0.1\n", {"threshold": 0.5}, '"02" and "2" as different nodes'),
    ],
)
def test_a_reading_that_may_be_wrong_is_told(load, text, options, note):
    load(text, **options)
    assert note in load.note


@pytest.mark.parametrize("text", [",0,1\n0,0.5,0.5\n1,1.5,0.5\n", "0,1\n0.5,0.5\n1.5,0.5\n"])
def test_the_column_numbers_of_pandas_are_no_node(load, text):
    assert load.edges(text, radius=1) == "0-1"


@pytest.mark.parametrize("header", ["stop_id,stop_lat,stop_lon", "id,Latitude DD,Longitude DD"])
def test_degrees_are_known_under_longer_names(load, header):
    assert load.edges(f"{header}\n1,47,8\n2,47.001,8\n3,48,8\n", radius=200) == "1-2 3"
