import pickle

import networkx as nx

import sleepradio as sr


async def echo(node, channel):
    return node.input


def test_a_result_goes_to_pandas_with_its_numbers_whole():
    result = sr.run(nx.grid_2d_graph(1, 2), echo, inputs={(0, 0): 2**60 + 1})
    table = result.to_pandas()
    assert list(table.index) == [(0, 0), (0, 1)]
    assert table["output"].iloc[0] == 2**60 + 1
    assert list(table["decided_at"].isna()) == [False, True]
    assert table["awake"].dtype == "int64"
    assert sr.run(nx.Graph(), echo).to_pandas().empty


def test_a_result_prints_as_a_table_in_which_text_stays_text():
    result = sr.run(nx.path_graph(30), echo, inputs={0: "<b>\x1b[2J"})
    lines = str(result).splitlines()
    assert lines[1].split()[:3] == ["node", "output", "awake"]
    assert lines[2].split()[:2] == ["0", r"<b>\x1b[2J"]
    assert lines[-1].startswith("and 10 more")
    assert r"<td>&lt;b&gt;\x1b[2J</td>" in result._repr_html_()


def test_a_result_can_be_pickled_with_its_links():
    result = pickle.loads(pickle.dumps(sr.run(nx.path_graph(3), echo)))
    assert result.decodable(1) == {0, 2}


def test_a_pickle_from_before_a_field_was_added_gets_its_default():
    newer = {"strength", "frequencies", "duplex", "propagation", "waiting", "notes", "_reach"}
    for value in (sr.Signal("message", 1), sr.Jammer(p=0.5), sr.run(nx.path_graph(3), echo)):
        loaded = object.__new__(type(value))
        loaded.__setstate__({k: x for k, x in value.__getstate__().items() if k not in newer})
        assert (loaded, repr(loaded)) == (value, repr(value))
