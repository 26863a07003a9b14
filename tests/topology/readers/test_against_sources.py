"""Rules that come from the programs and the standards that write these files."""

import io
import json
import zipfile

import pytest

import sleepradio as sr
from sleepradio.topology.errors import InputError
from sleepradio.topology.geometry import refuse_crowds


def cooja(xs, plugin="", **settings):
    tags = "".join(f"<{name}>{value}</{name}>" for name, value in settings.items())
    motes = "".join(f"<mote><x>{x}</x><y>0</y><id>{k}</id></mote>" for k, x in enumerate(xs, 1))
    simulation = f"<simulation><radiomedium>a.UDGM{tags}</radiomedium>{motes}</simulation>"
    return f"<simconf>{simulation}<plugin>{plugin}</plugin></simconf>"


def test_cooja_reaches_only_below_the_larger_of_its_ranges(load):
    tie = cooja([0, 30, 59], transmitting_range=30, interference_range=30)
    assert load.edges(tie) == "2-3 1"
    assert "--radius 30" in load.note
    assert not load(tie).graph["links"].has_edge(1, 2)
    assert load.edges(tie, radius=30) == "1-2 2-3"
    graph = load(cooja([0, 30, 100], transmitting_range=30, success_ratio=0.25))
    assert graph.has_edge(1, 2)
    assert dict(graph.graph["links"][2]) == {1: {"pdr": 0.25}, 3: {"pdr": 0}}
    assert not graph.graph["links"].has_edge(1, 3)


@pytest.mark.parametrize("plugin", ["Mobility", "se.sics.cooja.plugins.Mobility"])
def test_a_cooja_simulation_whose_motes_move_says_so(load, plugin):
    load(cooja([0, 1], plugin, transmitting_range=5))
    assert "Mobility plugin" in load.note


def workbook(stored):
    """Its last row is two formulas, each with this in place of its result."""
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["source", "target"], [1, 2], ["=A2+1", "=B2+1"]):
        book.active.append(row)
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(data := io.BytesIO(), "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for empty in ("<v />", "<v/>", "<v></v>"):
                text = text.replace(f"+1</f>{empty}", f"+1</f><v>{stored}</v>")
            new.writestr(name, text)
    return data.getvalue()


@pytest.mark.parametrize(("stored", "note"), [("", "2 formulas, from A3"), (0, "has 0 stored")])
def test_formulas_that_were_never_computed_are_told(load, stored, note):
    load(workbook(stored), "net.xlsx")
    assert note in load.note


def test_a_computed_formula_is_its_result(load):
    assert load.edges(workbook(7), "net.xlsx") == "1-2 7"
    assert "formula" not in load.note


def geojson(crs, *points):
    features = [{"geometry": {"type": "Point", "coordinates": point}} for point in points]
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})


@pytest.mark.parametrize("given", [{"name": "EPSG:900913"}, {"code": 3857}])
def test_web_mercator_is_measured_along_the_ground(load, given):
    text = geojson({"properties": given}, [0, 8399737.89], [100, 8399737.89])
    assert load(text, radius=51).nodes[0]["pos"] == pytest.approx((0, 60))
    assert [load(text, radius=radius).size() for radius in (49, 51)] == [0, 1]


def test_another_coordinate_system_is_a_plane_and_is_named(load):
    text = geojson({"properties": {"name": "EPSG:2263"}}, [1e6, 2e5], [1e6, 2e5 + 50], [0, 0])
    assert load.edges(text, radius=50) == "0-1 2"
    assert "EPSG:2263" in load.note


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("graph { subgraph s {a} subgraph t {subgraph s {b}} c -- subgraph s {d} }", "a-c c-d b"),
        (
            "DIMENSION: 4\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1\n2 -1 3 4 -1 -1",
            "1-2 3-4",
        ),
        ("DIMENSION: 4\nEDGE_DATA_FORMAT: EDGE_LIST\nEDGE_DATA_SECTION\n1 2 3 4\n-1", "1-2 3-4"),
        (
            "graph [ node [ id 1 isGroup 1 ] node [ id 2 isGroup 1 ] node [ id 3 ] "
            "edge [ source 2 target 3 ] ]",
            "2-3",
        ),
        ("%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 -inf\n", "1-2"),
        (",Room,a,b,c\na,hall,0,1,0\nb,,1,0,1\nc,lab,0,1,0\n", "a-b b-c"),
    ],
)
def test_a_rare_form_gives_its_graph(load, text, edges):
    assert load.edges(text) == edges


def test_a_crowd_is_refused_by_its_count_of_pairs():
    points = [(0, 0)] * 10 + [(5, 5)] * 2
    refuse_crowds(points, 1, sr.Limits(edges=46, changes=92))
    for name, most in (("edges", 45), ("changes", 91)):
        with pytest.raises(InputError, match=f"--limit {name}"):
            refuse_crowds(points, 1, sr.Limits(**{name: most}))
