import pickle
from random import Random

import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.problems.catalogue import PROBLEMS, inputs_of

PATH = nx.path_graph(4)


def test_the_built_in_problems_give_the_released_inputs():
    assert PROBLEMS["cluster"].inputs_for(nx.path_graph("cab")) == {"a": 0, "b": 1, "c": 2}
    assert PROBLEMS["broadcast"].inputs_for(nx.path_graph([9, 10, 7])) == {7: 7}
    assert PROBLEMS["broadcast"].inputs_for(nx.Graph()) == PROBLEMS["mis"].inputs_for(PATH) == {}


@pytest.mark.parametrize("labels", [range(30), [*"abcdefghijklmnopqrstuvwxyz", (1, 2), 5]])
@pytest.mark.parametrize("kind", ["identifiers", "source", "sink"])
@pytest.mark.parametrize("prefix", ["", "random-"])
def test_ready_made_inputs_survive_a_pickle_and_ignore_the_order_of_nodes(labels, kind, prefix):
    inputs = inputs_of(prefix + kind)
    given = inputs(nx.empty_graph(labels), Random(1))
    assert pickle.loads(pickle.dumps(inputs))(nx.empty_graph(labels[::-1]), Random(1)) == given
    assert len(set(given.values())) == (len(labels) if kind == "identifiers" else 1) == len(given)
    assert (inputs(nx.empty_graph(labels), Random(2)) != given) == bool(prefix)


def test_a_sink_is_named_by_its_label_or_by_that_labels_text():
    assert sr.Sink(2)(PATH, Random()) == inputs_of("sink:2")(PATH, Random()) == {2: "sink"}
    with pytest.raises(sr.OptionError, match="the source, node 9, is not in the graph"):
        sr.solve(PATH, "broadcast", inputs=sr.Source(9))


@pytest.mark.parametrize(
    ("content", "inputs"),
    [
        (b"0,5\n2,x\n", {0: 5, 2: "x"}),
        (b"node,input\n1,TRUE\n2,\n03,1e3\n", {1: True, 2: None, 3: 1000.0}),
        (b"0,sink\n1.0,2\n", {0: "sink", 1: 2}),
        (b"\xef\xbb\xbfnode;input;\r\n1;1,5;\r\n;;\r\n", {1: 1.5}),
        (b"sep=;\n1;2\n", {1: 2}),
        ("# loads\n1\té\n".encode("utf-16"), {1: "é"}),
        (b'1, "a;b,c"\n', {1: "a;b,c"}),
        (b"1,2,b\n", {1: (2, "b")}),
        (b",load,role\n1,2,b\n", {1: {"load": 2, "role": "b"}}),
        (b"load,node\n1,0\n2,1\n0,2\n", {0: 1, 1: 2, 2: 0}),
        (b"Load (kB);Node ID;role\n1,5;2;b\n", {2: {"Load (kB)": 1.5, "role": "b"}}),
        (b"load,id\n7,0\n,1\n", {0: 7, 1: None}),
        (b"node,id\n0,1\n1,0\n2,3\n", {0: 1, 1: 0, 2: 3}),
        (b",node,load\n0,2,5\n1,3,6\n", {2: 5, 3: 6}),
        (b"# load,node\n1,0\n2,1\n", {0: 1, 1: 2}),
        ("0,−4\n1,a−b\n".encode(), {0: -4, 1: "a−b"}),
        (b"node load\n0 5\n1 6\n", {0: 5, 1: 6}),
        (b",node,load\n,0,5\n,node,load\n,1,6\n", {0: 5, 1: 6}),
        (b"0,1 2 3\n1,4 5 6\n", {0: "1 2 3", 1: "4 5 6"}),
        (b"who,path\n0,a;b\n1,c;d\n", {0: "a;b", 1: "c;d"}),
        (b"0,node\n1,sensor\n", {0: "node", 1: "sensor"}),
    ],
)
def test_a_csv_file_gives_each_label_its_input(tmp_path, content, inputs):
    (file := tmp_path / "in.csv").write_bytes(content)
    pickled = pickle.dumps(inputs_of(str(file)))
    file.unlink()  # a worker has no such file
    assert repr(pickle.loads(pickled)(PATH, Random())) == repr(inputs)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("9,sink\n0,1\n", "line 1: the graph has no node '9'"),
        ("x,1\n0,1\n", "line 1: the graph has no node 'x'"),
        ("0,1\n0,2\n", "line 2: node 0 has a row already"),
        ("0,1\n1,2,5\n", "line 1: 2 cells, but others have 3"),
        ("0\n1\n", "a label, a comma"),
        ("load,node\n0,1\n1,9\n", "line 3: the graph has no node '9'"),
        ("node,input\n", "no row names a node"),
        ("node,a,a\n0,1,2\n", "the same name"),
        ('0,"open\n1,2\n', "line 1: a quote"),
        ("0;1,5\n1;1.200\n", "line 2: 1.200 has a point, but 1,5 has a comma"),
        ("", "empty"),
    ],
)
def test_a_bad_csv_file_is_refused_with_its_line(tmp_path, content, cause):
    (file := tmp_path / "in.csv").write_text(content)
    with pytest.raises(sr.OptionError, match=f"in.csv.*{cause}"):
        sr.solve(PATH, "broadcast", inputs=file)


@pytest.mark.parametrize("cell", ['"1,200"', "n/a", "#DIV/0!"])
def test_a_spoilt_number_in_a_csv_file_gets_a_warning(tmp_path, cell):
    (file := tmp_path / "in.csv").write_text(f"node,load1\n0,5\n1,{cell}\n")
    with pytest.warns(UserWarning, match="line 3: .* is taken as text, in a column of numbers"):
        sr.CsvInputs(file)


@pytest.mark.parametrize("title", ["Loads", "Loads in March,", "Exported,2024-03-01", "A\n\nB c"])
@pytest.mark.parametrize("table", ["node,load\n0,1\n1,2\n", "load,node\n1,0\n2,1\n"])
def test_a_title_above_a_csv_table_is_skipped_with_a_warning(tmp_path, title, table):
    (file := tmp_path / "in.csv").write_text(f"{title}\n{table}")
    with pytest.warns(UserWarning, match="skipped the title"):
        assert sr.CsvInputs(file)(PATH, Random()) == {0: 1, 1: 2}


@pytest.mark.parametrize(("first", "second"), [("site", "id"), ("load", "station")])
def test_two_columns_that_could_both_be_the_labels_get_a_warning(tmp_path, first, second):
    (file := tmp_path / "in.csv").write_text(f"{first},{second}\n0,1\n1,2\n")
    with pytest.warns(UserWarning, match=f"'{second}' could hold them too"):
        assert sr.CsvInputs(file)(PATH, Random()) == {0: 1, 1: 2}


def test_a_row_that_a_spreadsheets_error_makes_a_comment_gets_a_warning(tmp_path):
    (file := tmp_path / "in.csv").write_text("load,node\n5,0\n#DIV/0!,1\n")
    with pytest.warns(UserWarning, match="skipped line 3"):
        sr.CsvInputs(file)
