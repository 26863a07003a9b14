"""DOT, Pajek, TSPLIB, Inet, graph6, positions in JSON, and workbooks."""

import io
import json
import sys
import zipfile

import networkx as nx
import openpyxl
import pytest

from sleepradio.topology import Limits


@pytest.mark.parametrize(
    "text",
    [
        "graph { 1 -- 2 -- 3; 4 }",
        '/* a */ strict graph "My; net" {\n rankdir=LR // b\n node [shape=box]\n 2--{1 3}; "4"\n}',
        "digraph G { 1:e:n -> 2 [label=<<b>a -- b</b>>, w=1]; subgraph s { 3 -> 2 } 4; }",
        'graph { 1, 3 -- 2 [label="5 -- 6"]; 4 [label="a" + "\\"b"] }',
        "*Vertices 4\n*Edges\n1 2\n2 3 0.5\n",
        '*Network a\n*vertices 4\n1 "a"\n2 "a"\n*Arcs\n1 2 1\n*Edges\n2 3 1\n',
        "*Vertices 4\n*Edgeslist\n2 1 3\n*Partition a\n*Vertices 4\n1\n1\n2\n2\n",
        "*Vertices 4\n*Matrix\n0 1 0 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n",
        "NAME : a\nTYPE : HCP\nDIMENSION : 4\nEDGE_DATA_SECTION\n1 2\n2 3\n-1\nEOF\n",
        "NAME : a\nDIMENSION : 4\nEDGE_DATA_SECTION\n2 1 3 -1\n-1\nEOF\n",
    ],
)
def test_a_format_is_known_by_content_and_keeps_its_isolated_node(load, text):
    assert load.edges(text) == "1-2 2-3 4"


def test_dot_keeps_labels_positions_and_directions(load):
    graph = load('digraph { a [pos="1,2!", label="A"]; a->b; b->c [dir=both]; c->d [dir=back] }')
    assert graph.nodes["a"] == {"pos": (1, 2), "label": "A"}
    assert sorted(map("".join, graph.graph["links"].edges)) == ["ab", "bc", "cb", "dc"]


def test_pajeks_matrix_of_two_sides_joins_the_first_to_the_second(load):
    assert load.edges("*Vertices 5 2\n*Matrix\n1 0 0\n0 1 1\n") == "1-3 2-4 2-5"


def test_inet_has_its_nodes_above_its_links(load):
    graph = load("3 1\n0\t5\t6\n1\t7\t8\n2\t9\t9\n0\t1\t3\n")
    assert (list(graph), list(graph.edges), graph.nodes[1]["pos"]) == ([0, 1, 2], [(0, 1)], (7, 8))


def test_tsplib_gives_degrees_as_degrees_and_minutes(load):
    text = "NAME: a\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 38.30 -20.45\n2 39.00 -20.45\n"
    graph = load(text, radius=56_000)  # half a degree is 55.6 km
    assert graph.nodes[1]["pos"] == pytest.approx((-20.75, 38.5))
    assert graph.has_edge(1, 2)
    assert "--radius" in load.error(text)


@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
@pytest.mark.parametrize("n", [5, 70])
def test_graph6_is_read_back_up_to_the_exact_limit(load, write, n):
    graph = nx.gnm_random_graph(n, n, seed=1)
    for header, name in ((True, "a.txt"), (False, "a.g6")):
        back = load(write(graph, header=header), name, limits=Limits(edges=n))
        assert nx.utils.edges_equal(back.edges, graph.edges)
        assert len(back) == n


def point(name, *coordinates):
    shape = {"type": "Point", "coordinates": coordinates}
    return {"type": "Feature", "properties": {"name": name, "x": 7, "y": 7}, "geometry": shape}


PLACES = {"a": (0, 0), "b": (3, 4), "c": (9, 9)}
NODES = [{"uid": name, "x": str(x), "y": y} for name, (x, y) in PLACES.items()]


@pytest.mark.parametrize(
    "document",
    [
        PLACES,
        {name: {"position": {"x": x, "y": y}} for name, (x, y) in PLACES.items()},
        NODES,
        [*NODES, {"uid": "d", "x": "-", "y": "-"}],
        {"count": 3, "items": NODES},
        {"nodes": NODES},
        {"nodes": NODES, "links": []},
        {
            "type": "FeatureCollection",
            "features": [point(name, 11, 48 + y / 1e5, 500) for name, (_, y) in PLACES.items()],
        },
        {
            "type": "FeatureCollection",
            "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::27700"}},
            "features": [point(name, *place) for name, place in PLACES.items()],
        },
    ],
)
def test_positions_in_json_are_joined_within_the_radius(load, document):
    assert load.edges(json.dumps(document), radius=5) == "a-b c"


@pytest.mark.parametrize("end", [lambda k: f"0x{k}", lambda k: {"ieeeAddr": f"0x{k}"}])
def test_json_nodes_go_by_the_key_that_the_links_use(load, end):
    nodes = [{"name": f"n{k}", "ieeeAddr": f"0x{k}"} for k in range(3)]
    document = {"nodes": nodes, "links": [{"source": end(0), "target": end(1)}]}
    assert load.edges(json.dumps(document)) == "0x0-0x1 0x2"


@pytest.mark.parametrize(
    "text",
    [
        '<graphml><key id="k" for="node" attr.name="y"><default>2</default></key><graph>'
        '<node id="a"><data key="x">1</data></node></graph></graphml>',
        '<gexf><graph><attributes class="node"><attribute id="0" title="x"/>'
        '<attribute id="1" title="y"><default>2</default></attribute></attributes><nodes>'
        '<node id="a"><attvalues><attvalue for="0" value="1"/></attvalues></node>'
        "</nodes></graph></gexf>",
    ],
)
def test_an_attributes_default_counts(load, text):
    assert load(text).nodes["a"]["pos"] == (1, 2)


def test_a_bad_position_that_the_graph_does_not_need_is_dropped(load):
    text = "graph [ node [ id 01 x INF y 0 ] node [ id +2 ] edge [ source 1 target 2 ] ]"
    assert load.edges(text) == "1-2"
    assert 'dropped 1 position, as x of node "1" is "INF"' in load.note


def test_a_frame_and_a_foreign_element_are_no_nodes(load):
    text = """<graphml><graph><node id="g" yfiles.foldertype="group"><graph><node id="a"/></graph>
      </node><node id="b"><data key="d"><node id="cpu"/></data></node><c:node id="c"/>
      <edge source="a" target="b"/></graph></graphml>"""
    assert load.edges(text) == "a-b"
    assert load.edges(text.replace('source="a"', 'source="g"')) == "b-g a"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def with_sheet(edit):
    stream = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(workbook(a=[(1, 2)])))
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            data = source.read(name)
            archive.writestr(name, edit(data) if name.endswith("sheet1.xml") else data)
    return stream.getvalue()


def test_a_sheet_is_read_as_its_table(load):
    motes = [("Survey",), (), (None, "id", "x", "y"), (None, "a, b", 0, 0.5), (None, "c", 1, 0.5)]
    book = workbook(empty=[], motes=motes, links=[("source", "target"), (1, 2), (3, None)])
    assert load.edges(book, radius=1) == "a, b-c"
    assert 'read the sheet "motes" of' in load.note
    for sheet in ("Links", "3", 3):
        assert load.edges(book, sheet=sheet) == "1-2 3"
    assert 'its sheets are "empty", "motes", "links"' in load.error(book, sheet="x")
    assert 'in the sheet "motes"; see --sheet' in load.error(book)


def test_a_workbook_without_its_library_names_the_extra(load, monkeypatch):
    book = workbook(a=[(1, 2)])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert "sleepradio[formats]" in load.error(book)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda xml: xml + b" " * 10**6, "--limit bytes="),
        (lambda xml: xml.replace(b"<sheetData>", b"<a>" * 200), "--limit nesting="),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY a "a">]>' + xml, "XML entities"),
        (lambda xml: xml.replace(b"<v>1</v>", b"<v>one</v>"), "damaged"),
    ],
)
def test_a_workbook_is_held_to_the_limits(load, edit, cause):
    assert cause in load.error(with_sheet(edit), limits=Limits(bytes=10**6))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (">>graph6<<~~~~~~~~", "nodes"),
        (">>sparse6<<:~~~~~~~~", "nodes"),
        (">>graph6<<~??~" + "~" * 326, "edges"),
        ("*Vertices 99999999999\n", "nodes"),
        ("DIMENSION: 99999999999\nEDGE_DATA_SECTION\n1 2\n", "nodes"),
        ("graph " + "{" * 100_000, "nesting"),
        ("graph { {a b c d e f} -- {g h i j k l} }", "edges"),
        ("1 1 1 1 1 1 1 1 1\n" * 9, "edges"),
        ("1: " + " ".join(map(str, range(2, 99))) + "\n2: 1\n", "edges"),
    ],
    ids=range(9),
)
def test_the_limits_hold_for_every_form(load, text, limit):
    assert f"--limit {limit}=" in load.error(text, limits=Limits(edges=30))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.dot", "graph {\n a -- b", "line 2: expected a name in DOT, found that the file is cut"),
        ("a.dot", "graph {\n a -> b }", 'line 2: expected a name in DOT, found "->"'),
        ("a.dot", "graph { a } graph { b }", "more than one graph"),
        ("a.net", "*Vertices 2\n*Edges\n1 3\n", "line 3: node 3 is outside"),
        ("a.g6", "DQc\nDQc\n", "more than one graph"),
        ("a.g6", "DQ\n", "cut short"),
        ("a.tsp", "NAME: a\nEDGE_WEIGHT_SECTION\n0 1\n", "not supported"),
        ("a.json", '{"type": "FeatureCollection", "features": []}', "no Point features"),
        ("a.json", '[{"x": 1, "y": 2}]', "give --radius"),
    ],
)
def test_bad_file_names_line_and_cause(load, name, text, message):
    assert message in load.error(text, name)
