"""Pickles that the releases wrote load, and are what the same program makes today."""

import gzip
import pickle
import subprocess
import sys
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import attrs
import networkx as nx
import pytest
from pickles.examples import STORE, examples

import sleepradio as sr
from sleepradio.base import old_modules

RELEASES = {
    file.name.removesuffix(".pickle.gz"): pickle.loads(gzip.decompress(file.read_bytes()))
    for file in sorted(Path(__file__).parent.glob("*.pickle.gz"))
}
KEPT = [(release, name) for release, kept in RELEASES.items() for name in kept["pickles"]]
each_release = pytest.mark.parametrize("release", RELEASES)


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("today")):
        return examples()


def old(release, name):
    return pickle.loads(RELEASES[release]["pickles"][name])


def links_of(graph):
    return list(graph.graph["links"].edges(data=True))


def fields_of(items, but):
    return [attrs.asdict(item, filter=attrs.filters.exclude(*but)) for item in items]


# These have no ``==``, or hold wording that may improve. Each has a test of its own.
TESTED_APART = {
    *("names", "errors", "protocol error", "problem error", "backoff", "sweep", "hunt"),
    *("generated graph", "measured graph", "moving graph", "given links", "csv inputs"),
    *("rows", "groups"),
}


@pytest.mark.parametrize(("release", "name"), KEPT)
def test_a_pickle_loads_prints_and_can_be_pickled_again(release, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(STORE).write_bytes(RELEASES[release]["store"])
    loaded = old(release, name)
    assert repr(loaded)
    assert str(loaded)
    assert type(pickle.loads(pickle.dumps(loaded))) is type(loaded)
    if hasattr(loaded, "_repr_html_"):
        assert "<table" in loaded._repr_html_()


@pytest.mark.parametrize(("release", "name"), [k for k in KEPT if k[1] not in TESTED_APART])
def test_a_pickle_equals_what_is_made_today(release, name, today):
    assert old(release, name) == today[name]


@each_release
@pytest.mark.parametrize("name", ["rows", "groups"])
def test_old_rows_and_groups_have_todays_numbers(release, name, today):
    differing = ["command"]  # the name of its trace comes from the run's identity
    if release == "0.1":
        differing += ["n_bound", "degree_bound", "notes"]  # which it did not record
        assert {item.n_bound for item in old(release, name)} == {None}
    assert fields_of(old(release, name), differing) == fields_of(today[name], differing)


@each_release
def test_a_pickled_class_or_function_is_todays(release, today):
    assert old(release, "names").items() <= today["names"].items()


@each_release
def test_errors_keep_their_class_message_and_fields(release, today):
    assert list(map(repr, old(release, "errors"))) == list(map(repr, today["errors"]))
    error, expected = old(release, "protocol error"), today["protocol error"]
    assert (type(error), error.label, error.round) == (sr.ProtocolError, expected.label, 0)


@each_release
def test_old_parts_make_the_same_run(release, today):
    def results(part):
        graph, protocols = part("generated graph"), part("protocols")
        options = {"faults": part("faults"), "max_rounds": 200, "scheduler": "direct"}
        return [sr.run(graph, p, **options) for p in protocols if p.problem == "mis"]

    assert results(lambda name: old(release, name)) == results(today.get)
    assert old(release, "backoff").rounds == today["backoff"].rounds


@each_release
def test_an_old_result_can_be_checked_and_exported(release, today):
    result = old(release, "result")
    assert sr.check_mis(old(release, "generated graph"), result) == today["mis check"]
    assert old(release, "radio").use(result) == today["power use"]
    assert result.to_dict() == today["result"].to_dict()


@each_release
def test_an_old_sweep_reads_its_store(release, today, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(STORE).write_bytes(RELEASES[release]["store"])
    assert fields_of(old(release, "sweep"), ["command"]) == fields_of(today["rows"], ["command"])


@each_release
def test_an_old_graph_is_the_one_that_is_loaded_today(release, today):
    for name in ("generated graph", "measured graph"):
        assert nx.utils.edges_equal(old(release, name).edges, today[name].edges)


@pytest.mark.parametrize("name", ["measured graph", "moving graph"])
def test_an_old_graph_runs_on_its_links(name, today):
    graph, protocol = old("0.2", name), sr.protocols.MisCD()
    assert links_of(graph) == links_of(today[name])
    runs = [sr.run(each, protocol, propagation="links") for each in (graph, today[name])]
    assert runs[0].nodes == runs[1].nodes


@pytest.mark.parametrize("name", ["result", "moving result", "sinr result"])
def test_an_old_result_knows_its_links(name, today):
    result, expected = old("0.2", name), today[name]
    assert [result.links_up(at) for at in (0, 30)] == [expected.links_up(at) for at in (0, 30)]
    assert [*map(result.decodable, result.nodes)] == [*map(expected.decodable, result.nodes)]


def test_old_links_inputs_and_problem_errors_work():
    pair, protocol = nx.path_graph(2), sr.protocols.MisCD()
    assert sr.run(pair, protocol, propagation=old("0.2", "given links")).links_up(0) == {(0, 1)}
    solution = sr.solve(pair, protocol, inputs=old("0.2", "csv inputs"))
    assert [node.input for node in solution.result.nodes.values()] == [1.5, 2]
    error = old("0.2", "problem error")
    assert (type(error), error.part) == (sr.ProblemError, "check")


def test_an_old_hunt_gives_its_find():
    hunt = old("0.2", "hunt")
    assert hunt.problems[0] in str(hunt)
    assert hunt.to_dict()["edges"] == [list(edge) for edge in hunt.graph.edges]
    protocol = sr.protocols.get("mis-budget", budget=1)
    assert not sr.solve(hunt.graph, protocol, seed=hunt.seed).valid


def test_an_old_hunt_loads_in_a_new_process_and_leaves_the_function_alone():
    code = "import pickle, sys; pickle.load(sys.stdin.buffer); import sleepradio as sr\n"
    code += "print(type(sr.hunt).__name__)"
    pickled = RELEASES["0.2"]["pickles"]["hunt"]
    assert (
        subprocess.check_output([sys.executable, "-c", code], input=pickled).strip() == b"function"
    )


def test_every_old_module_and_internal_name_can_be_imported():
    modules = {name: import_module(f"sleepradio.{name}") for name in old_modules.OLD_MODULES}
    for place in old_modules.INTERNAL:
        module, name = place.split(":")
        assert getattr(modules[module], name) is old_modules.todays(module, name), place


def test_what_never_existed_cannot_be_imported():
    with pytest.raises(ModuleNotFoundError):
        import_module("sleepradio.study.check")
    with pytest.raises(ImportError):
        from sleepradio.study.checks import nothing  # noqa: F401
