import sqlite3
from contextlib import ExitStack, closing
from pathlib import Path

import attrs
import networkx as nx
import pytest

import sleepradio as sr
from sleepradio.sweeps import open_sweep
from sleepradio.workers import store
from sleepradio.workers.store import open_store

VERSION_1 = (Path(__file__).parent / "store_v1.sql").read_text()
ITS_SWEEP = {"parameters": {"C": [5]}, "faults": "loss:p=0.1", "store": "old.sqlite"}


def execute(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def test_a_store_of_version_1_still_opens():
    execute("old.sqlite", VERSION_1)
    before = Path("old.sqlite").read_bytes()
    first, second = open_sweep("old.sqlite")
    assert Path("old.sqlite").read_bytes() == before
    assert (first.n_bound, first.degree_bound, first.metrics) == (64, 2, {})
    assert (first.protocol, first.settings, first.faults) == ("mis-cd", {"C": 5}, ("loss:p=0.1",))
    assert (first.nodes, first.seed, second.seed, first.valid) == (8, 0, 1, True)
    assert first.command.startswith("sleepradio run mis-cd cycle:n=8 --set C=5 --fault loss:p=0.1")


def test_a_file_that_is_not_a_store_of_this_version_is_refused_and_left_alone(quick, folder):
    quick(store="newer.sqlite")
    execute("newer.sqlite", "PRAGMA user_version = 4")
    execute("other.sqlite", "CREATE TABLE runs (x)")
    Path("notes.txt").write_text("three years of results, " * 20)
    reasons = {
        "newer.sqlite": "version 4",
        "other.sqlite": "not a sweep",
        "notes.txt": "not a data",
    }
    for name, words in reasons.items():
        before = Path(name).read_bytes()
        with pytest.raises(sr.OptionError, match=words):
            quick(store=name)
        with pytest.raises(sr.OptionError, match=words):
            open_sweep(name)
        assert Path(name).read_bytes() == before
    with pytest.raises(sr.OptionError, match="no such file"):
        open_sweep("missing.sqlite")
    assert len(list(folder.iterdir())) == 3


def test_bad_input_never_removes_a_store_that_was_there(quick):
    quick(store="odd ?#% name.sqlite")
    with pytest.raises(sr.TopologyError):
        quick(topologies="cycle", store="odd ?#% name.sqlite")
    assert len(open_sweep("odd ?#% name.sqlite")) == 2


def test_the_rows_of_version_1_stay_reachable_when_their_numbers_have_changed(quick):
    execute("old.sqlite", VERSION_1.replace('"energy_max": 30', '"energy_max": 31'))
    old = list(open_sweep("old.sqlite"))
    results = quick(seeds=1, **ITS_SWEEP)
    assert "also has 2 runs" in str(results)
    assert list(open_sweep("old.sqlite")) == list(results)
    *earlier, new = open_sweep("old.sqlite", history=True)
    assert earlier == [attrs.evolve(row, superseded="4e5404", command=None) for row in old]
    assert attrs.evolve(new, command=old[0].command) == old[0]


def test_a_nameless_graph_keeps_the_name_that_version_1_gave_it(quick):
    (row,) = quick(topologies=nx.cycle_graph(5), seeds=1)
    assert row.topology == "graph 3c9ce220"


def test_a_sweep_that_does_no_run_hides_nothing(quick):
    def interrupt(now):
        raise KeyboardInterrupt

    execute("old.sqlite", VERSION_1.replace('"energy_max": 30', '"energy_max": 31'))
    old = list(open_sweep("old.sqlite"))
    with pytest.raises(KeyboardInterrupt):
        quick(progress=interrupt, **ITS_SWEEP)
    assert list(open_sweep("old.sqlite")) == old


def test_runs_whose_name_version_1_dropped_are_in_the_history():
    execute("old.sqlite", VERSION_1 + "UPDATE runs SET identity = 'edited' WHERE seed = 1;")
    assert [row.seed for row in open_sweep("old.sqlite")] == [0]
    _, row = open_sweep("old.sqlite", history=True)
    assert (row.protocol, row.superseded, row.rounds) == ("unknown", "edited", 50)


def test_history_has_each_edit_in_turn(quick, write):
    for rounds in (1, 2, 3, 2):
        write("mine.py", f"async def p(n, c):\n await c.sleep({rounds})")
        quick("mine.py:p", seeds=1)
    history = open_sweep("runs.sqlite", history=True)
    assert [(row.rounds, bool(row.superseded), bool(row.command)) for row in history] == [
        (1, True, False),
        (3, True, False),
        (2, False, True),
    ]
    assert history.to_pandas()["superseded"].nunique() == 2


def test_two_spellings_of_a_path_are_one_protocol_and_one_topology(quick, write, folder):
    write("net.txt", "1 2")
    write("m.py", "async def p(n, c):\n await c.sleep(1)")
    assert len(quick(["m.py:p", "./m.py:p"], ["net.txt", "./net.txt"])) == 2
    assert quick(f"{folder}/m.py:p", folder / "net.txt").executed == 0
    assert len(open_sweep("runs.sqlite", history=True)) == 2
    write("m.py", "async def p(n, c):\n await c.sleep(7)")
    quick("./m.py:p", "net.txt")
    assert [row.rounds for row in open_sweep("runs.sqlite")] == [7, 7]


def test_a_sweep_that_fails_never_removes_a_store_that_another_has_opened(quick):
    def let_the_other_fail(now):
        with pytest.raises(sr.OptionError), maker:
            raise sr.OptionError

    maker = ExitStack()
    maker.enter_context(open_store("runs.sqlite", create=True))
    assert len(quick(progress=let_the_other_fail)) == 2


def test_a_sweep_that_comes_just_as_a_store_is_removed_makes_it_anew(quick, monkeypatch):
    def visit_too_late(*arguments):
        monkeypatch.setattr(store, "_visit", visit)
        with pytest.raises(sr.OptionError), maker:
            raise sr.OptionError
        visit(*arguments)

    maker, visit = ExitStack(), store._visit
    maker.enter_context(open_store("runs.sqlite", create=True))
    monkeypatch.setattr(store, "_visit", visit_too_late)
    assert len(quick()) == 2
