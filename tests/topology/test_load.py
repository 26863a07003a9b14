import bz2
import gc
import gzip
import inspect
import lzma
import subprocess
import sys

import attrs
import pytest

from sleepradio.topology import Limits, TopologyError, TopologyOptions, load_topology

SHEET = "id,x,y\nZürich,0,0.5\nGenève,1,0.5\nBern,5,0.25\n"
SAVED = {
    "bom": SHEET.encode("utf-8-sig"),
    "utf-16": SHEET.encode("utf-16"),
    "utf-16 without a mark": SHEET.encode("utf-16-be"),
    "utf-32": SHEET.encode("utf-32"),
    "cp1252": SHEET.encode("cp1252"),
    "two encodings": SHEET.encode().replace("è".encode(), b"\xe8"),
    "decomposed accents": SHEET.replace("ü", "u\u0308"),
    "crlf": SHEET.replace("\n", "\r\n"),
    "cr": SHEET.replace("\n", "\r"),
    "decimal commas": SHEET.replace(",", ";").replace(".", ","),
    "sep line": "sep=:\n" + SHEET.replace(",", ":"),
    "quoted": '"' + SHEET.replace(",", '" , "').replace("\n", '"\n"')[:-1],
    "padded header": SHEET.replace("id,x,y", " ID , X [m],Y "),
    "title": "Survey of 2024, by site,,\n,,\n" + SHEET,
    "empty rows": SHEET.replace("\n", "\n\n,,\n"),
    "trailing separators": SHEET.replace("\n", ",,\n"),
    "gzip": gzip.compress(SHEET.encode()),
    "bzip2": bz2.compress(SHEET.encode()),
    "xz": lzma.compress(SHEET.encode("utf-16")),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_gives_the_same_graph_however_it_was_saved(load, way):
    clean, graph = load(SHEET, radius=1), load(SAVED[way], radius=1)
    assert dict(graph.nodes) == dict(clean.nodes)
    assert list(graph.edges) == [("Zürich", "Genève")]


def test_a_guessed_code_page_is_told(load):
    text = "Москва Новосибирск\nНовосибирск Владивосток\nКазань Москва\n"
    assert "Москва" in load(text.encode("cp1251"))
    assert "cp1251" in load.note


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"# nothing\n", "no rows"),
        (bytes(range(256)), "binary"),
        (b"PK\x03\x04", "spreadsheet"),
        (gzip.compress(bytes(257) + b"ustar\0", mtime=0), "tar archive"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "cut short"),
        (lzma.compress(b"1 2\n" * 99)[:-9], "cut short"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\n", "Git LFS"),
    ],
)
def test_what_is_no_text_names_its_cause(load, content, cause):
    assert cause in load.error(content)


def test_a_missing_file_and_a_folder_are_bad_input(tmp_path):
    with pytest.raises(TopologyError, match="No such file"):
        load_topology(tmp_path / "absent.txt")
    with pytest.raises(TopologyError, match="cannot be read"):
        load_topology(tmp_path)
    assert gc.isenabled()


@pytest.mark.parametrize(
    "option", [{"radius": -1}, {"radius": float("nan")}, {"threshold": "high"}, {"links": "any"}]
)
def test_a_bad_option_is_named(load, option):
    assert f"--{next(iter(option))} is" in load.error("1 0 0\n", **option)


def test_messages_carry_no_terminal_codes(load):
    assert "\\x1b[2J" in load.error("1 0 0\n2 \x1b[2J 0\n", radius=1)


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("nodes", "p edge 99999999999 0\n"),
        ("nodes", "% sym\n% 1 99999999999 99999999999\n1 2\n"),
        ("edges", "%%MatrixMarket matrix coordinate pattern general\n9 9 99999999999\n"),
        ("nesting", "[" * 100_000),
        ("nesting", "<graphml>" + "<a>" * 100_000),
        ("nesting", "graph [ " * 100_000),
    ],
    ids=range(6),
)
def test_an_absurd_file_is_refused_by_default(load, limit, content):
    assert f"--limit {limit}=" in load.error(content)


@pytest.mark.parametrize(
    ("limit", "needed", "content"),
    [
        ("nodes", 3, "1 2\n2 3\n"),
        ("edges", 2, "1 2\n2 3\n"),
        ("bytes", 4000, gzip.compress(b"1 2\n" * 1000, mtime=0)),
        ("nesting", 3, '{"nodes": [{"id": 1}], "links": []}'),
    ],
    ids=range(4),
)
def test_a_limit_is_exact_and_can_be_raised(load, limit, needed, content):
    assert f"--limit {limit}=" in load.error(content, limits=Limits(**{limit: needed - 1}))
    assert load(content, limits=Limits(**{limit: needed}))


def test_a_radius_that_joins_everything_is_refused(load):
    text = "".join(f"{k} {k % 100}.5 {k // 100}\n" for k in range(20_000))
    assert "--limit edges=" in load.error(text, radius=1000)


def test_xml_entities_are_refused(load):
    text = '<?xml version="1.0"?>\n<!DOCTYPE graphml [<!ENTITY a "aa">]>\n<graphml>&a;</graphml>'
    assert "line 2: its DOCTYPE declares XML entities" in load.error(text)


def test_small_topologies_import_no_heavy_library():
    script = (
        "import sys; from sleepradio.topology import load_topology; "
        "assert 'networkx' not in sys.modules; load_topology('udg:n=100'); "
        "assert not {'numpy', 'scipy'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(
    "option", [{"format": "gml"}, {"columns": "x,y"}, {"sheet": 1}, {"round_seconds": 1}]
)
def test_a_generator_refuses_the_options_of_files(option):
    flag = next(iter(option)).replace("_", "-")
    with pytest.raises(TopologyError, match=f"--{flag} does not apply to a generator"):
        load_topology("cycle:n=4", **option)


def test_every_option_is_a_keyword_of_load_topology():
    keywords = inspect.signature(load_topology).parameters.keys() - {"source", "seed", "n"}
    assert keywords == attrs.fields_dict(TopologyOptions).keys()


def test_options_give_the_flags_that_repeat_them():
    options = TopologyOptions(radius=2, links="both", columns="ID, -,x,y", limits=Limits(nodes=7))
    assert " ".join(options.flags()) == "--radius 2 --columns id,-,x,y --limit nodes=7"
    assert TopologyOptions(**options.given()) == options
    assert TopologyOptions(limits=["nodes=7"]) == options.for_generators()


def test_specs_and_limits_may_have_spaces_around_their_parts():
    assert len(load_topology("UDG: n = 5 ,")) == 5
    assert TopologyOptions(limits=[" nodes = 1e3"]).limits == Limits(nodes=1000)


@pytest.mark.parametrize(
    ("items", "cause"),
    [
        (["nodes"], "is not NAME=VALUE"),
        (["node=5"], "choose from nodes, edges"),
        (["nodes=5", "nodes=6"], "nodes is given twice"),
        (["nodes=many"], "nodes takes a number"),
    ],
)
def test_a_bad_limit_is_refused_with_its_flag_and_the_cause(items, cause):
    with pytest.raises(TopologyError, match=f"^--limit.*{cause}"):
        TopologyOptions(limits=items)


def test_a_warning_points_at_the_line_that_loads(tmp_path):
    (tmp_path / "loop.edges").write_text("1 2\n2 2\n2 3\n")
    with pytest.warns(UserWarning, match="self-loop") as caught:
        load_topology(tmp_path / "loop.edges")
    assert caught[0].filename == __file__


def test_a_data_file_is_read_although_its_name_ends_in_py(tmp_path):
    (tmp_path / "net.py").write_text("1 2\n2 3\n")
    assert sorted(load_topology(tmp_path / "net.py").edges) == [(1, 2), (2, 3)]
