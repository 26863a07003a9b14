import json

import pytest

BANNER = "%%MatrixMarket matrix "
GRAPHML = '<graphml><graph edgedefault="undirected">{}</graph></graphml>'


@pytest.mark.parametrize(
    "text",
    [
        "c a remark\np edge 4 2\nn 1 9\ne 1 2\ne 2 3\n",
        "p col 4 2\ne 1 2 7\ne 2 3 7\n",
        "p tw 4 2\n1 2\nc a remark\n2 3\n",
        "% a remark\n4 2\n2\n1 3\n2\n\n",
        "4 2 1\n2 9\n1 9 3 8\n2 8\n\n",
        "4 2 011 2\n5 5 2 9\n5 5 1 9 3 8\n5 5 2 8\n5 5\n",
        "4 2 100\n5 2\n5 1 3\n5 2\n5\n",
        BANNER + "coordinate pattern symmetric\n% a remark\n4 4 2\n2 1\n3 2\n",
        BANNER + "array real symmetric\n4 4\n" + "\n".join("0100010000"),
    ],
)
def test_benchmark_is_known_by_content_and_keeps_its_isolated_node(load, text):
    assert load.edges(text) == "1-2 2-3 4"
    assert not load.note


@pytest.mark.parametrize(
    "text",
    [
        "p edge 3 5\ne 1 2\n",
        BANNER + "coordinate pattern symmetric\n3 3 5\n2 1\n",
        '<graphml><graph parse.nodes="2"><node id="1"/></graph></graphml>',
        '<gexf><graph><nodes count="2"><node id="1"/></nodes></graph></gexf>',
    ],
)
def test_fewer_rows_than_declared_are_reported(load, text):
    load(text)
    assert "cut short" in load.note


def test_a_stored_zero_is_no_edge(load):
    assert load.edges(BANNER + "coordinate real symmetric\n3 3 2\n2 1 0.0\n3 2 -1\n") == "2-3 1"


def test_a_rectangular_matrix_has_two_sides(load):
    assert load.edges(BANNER + "coordinate pattern general\n1 2 1\n1 1\n") == "L1-R1 R2"


def test_cooja_reads_both_layouts_and_its_own_range(load):
    text = """<simconf><simulation>
      <radiomedium>UDGM<transmitting_range>5</transmitting_range></radiomedium>
      <mote><interface_config><x>0</x><y>0</y><z>0</z></interface_config>
            <interface_config><id>7</id></interface_config></mote>
      <motetype><mote><interface_config><pos x="3" y="4"/></interface_config>
                      <interface_config><id>9</id></interface_config></mote></motetype>
    </simulation><plugin><mote>0</mote></plugin></simconf>"""
    assert load.edges(text) == "7-9"
    assert load.edges(text, radius=4) == "7 9"
    assert "--radius" in load.error(text.replace("transmitting_range", "other"))


def test_cooja_directed_graph_medium_is_measured_links(load):
    edge = "<edge><source>{}</source><dest><radio>{}</radio><ratio>0.8</ratio></dest></edge>"
    mote = "<mote><x>0</x><y>0</y><id>{}</id></mote>"
    body = edge.format(1, 2) + edge.format(2, 1) + "".join(map(mote.format, (1, 2, 3)))
    text = f"<simconf><simulation>{body}</simulation></simconf>"
    assert load.edges(text, threshold=0.5) == "1-2 3"
    assert "--threshold" in load.error(text)


@pytest.mark.parametrize(
    "text",
    [
        'graph [ node [ id 1 label "A&amp;é" graphics [ x 1 y 2 ] ] node [ id 2 ] ]',
        'graph [ node [ id 1 label "A&amp;é" pos 1 pos 2 ] node [ id 2 label "A&amp;é" ] ]',
        '<gexf xmlns="urn:new"><graph><nodes><node id="1" label="A&amp;é">'
        '<viz:position x="1" y="2"/></node><node id="2" label="A&amp;é"/></nodes></graph></gexf>',
        GRAPHML.format(
            '<node id="1"><data key="d"><y:Geometry x="1" y="2"/>'
            '<y:NodeLabel>A&amp;é</y:NodeLabel></data></node><node id="2"/>'
        ),
        '{"nodes": [{"id": 1, "name": "A&é", "pos": [1, 2]}, {"id": 2}], "edges": []}',
    ],
)
def test_nodes_go_by_id_and_keep_label_and_position(load, text):
    graph = load(text)
    assert list(graph) == [1, 2]
    assert graph.nodes[1] == {"label": "A&é", "pos": (1.0, 2.0)}


def test_netjson_location_is_geographic(load):
    node = {"id": "a", "properties": {"location": {"lat": 41.9, "lng": 12.5}}}
    network = {"type": "NetworkGraph", "nodes": [node], "links": []}
    graph = load(json.dumps({"type": "NetworkCollection", "collection": [network]}))
    assert graph.nodes["a"]["pos"] == (12.5, 41.9)
    assert graph.graph["geographic"]


@pytest.mark.parametrize(
    ("nodes", "edges"), [([{"name": "a"}, {"name": "a"}], "0-1"), ([{"id": 5}, {"id": 6}], "5-6")]
)
def test_json_links_may_give_places_in_the_node_list(load, nodes, edges):
    assert load.edges(json.dumps({"nodes": nodes, "links": [{"source": 0, "target": 1}]})) == edges


def test_a_whole_json_number_is_one_id_with_or_without_a_point(load):
    assert load.edges('{"nodes": [1, 2], "links": [{"source": 1.0, "target": 2}]}') == "1-2"


def test_an_undeclared_node_and_a_direction_are_told(load):
    load(GRAPHML.format('<node id="a"/><edge source="a" target="b" directed="true"/>'))
    assert 'only edges name, such as "b"' in load.note
    assert "undirected" in load.note


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.col", "p edge 2 1\ne 0 1\n", "line 2: node 0 is outside"),
        ("a.col", "p edge 2 1\ne 1 x\n", 'line 2: a node is "x"'),
        ("a.col", "e 1 2\n", "problem line"),
        ("a.txt", "p ocr 2 2 1\n1 3\n", "problem line"),
        ("a.mtx", BANNER + "coordinate real general\n3 3 2\n1 2 0\n2 3", "line 4: expected a row"),
        ("a.graph", "4 3\n2\n1 3\n", "cut short"),
        ("a.graph", "3 1\n2\n\n1\n", "line 2: node 1 lists 2 but"),
        ("a.graph", "1 2\n2 3\n", "outside the declared range"),
        ("a.graph", "2 1\n2\n1\n1\n", "line 4: has more lines"),
        ("a.graphml", "<graphml>\n<graph>\n<node", "line 3: the XML is damaged"),
        ("a.graphml", GRAPHML.format("\n<node/>"), "line 2: a node has no id"),
        ("a.graphml", GRAPHML.format("</graph><graph>"), "more than one graph"),
        ("a.graphml", GRAPHML.format("<hyperedge/>"), "hyperedge"),
        ("a.gml", "graph [\nnode [ id 1", "line 2:"),
        ("a.gml", 'graph [ node [ id 1 label "a" ]\nnode [ id 1 label "b" ] ]', "line 2: the id"),
        ("a.json", '{"nodes": [],\n"links": [}', "line 2: the JSON is damaged"),
        ("a.json", '{"nodes": [1, "1"], "links": []}', "both as text and as a number"),
        ("a.json", '{"nodes": [1], "links": [{"source": 1}]}', '"target"'),
    ],
)
def test_bad_file_names_line_and_cause(load, name, text, message):
    assert message in load.error(text, name)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "nodedef>name\na\n"),
        ("a.adjlist", "0 1\n1 {}\n1 0\n"),
        ("a.txt", "p hs 3 1\n1 2 3\n"),
        ("a.d6", "&DI?AO?\n"),
        ("a.xml", '<?xml version="1.0"?>\n<gxl/>'),
        ("a.json", '{"elements": {}}'),
        ("a.pickle", "\x04\x00\x00\x00\x00}"),
    ],
)
def test_another_format_points_to_networkx(load, name, text):
    assert "not supported; in Python, any networkx.Graph" in load.error(text, name)


def test_content_outranks_the_extension_and_format_outranks_both(load):
    assert load.edges("p edge 3 1\ne 1 2\n", "a.json") == "1-2 3"
    assert load.edges("1 2\n", "a.json", format="edges") == "1-2"
    assert "The formats are" in load.error("1 2\n", format="leda")


@pytest.mark.parametrize("option", [{"radius": 1}, {"threshold": 1}, {"links": "either"}])
@pytest.mark.parametrize("text", ["1 2\n", "p edge 1 0\n", "graph [ ]"])
def test_an_option_without_effect_is_refused(load, text, option):
    assert f"--{next(iter(option))} does not apply" in load.error(text, **option)
