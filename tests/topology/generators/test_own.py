import json
import random
import sys
from functools import partial
from pathlib import Path

import networkx as nx
import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app

FAMILIES = """\
import networkx as nx

WIDTH = 3

def sparse(n, rng):
    return nx.gnp_random_graph(n, 0.3, seed=rng)

def square(n, rng):
    return nx.grid_2d_graph(n, n)

def broken(n, rng):
    return nx.random_regular_graph(3, n, seed=rng)
"""


def sparse(n, rng):
    return nx.gnp_random_graph(n, 0.3, seed=rng)


@pytest.fixture(autouse=True)
def families(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text(FAMILIES)


def edges(source, **options):
    return list(sr.load_topology(source, **options).edges)


def test_every_way_to_name_a_family_gives_the_seeds_graph():
    expected = edges(sparse, n=12, seed=3)
    assert expected != edges(sparse, n=12, seed=4)
    assert expected == edges(partial(sparse, n=12), seed=3)
    assert expected == edges("own.py:sparse:n=12", seed=3)
    assert expected == edges("own.py:sparse", n=12, seed=3)
    assert expected == edges("own.py:sparse:n=12,seed=3", seed=9)


def test_n_sizes_a_generator_but_no_file():
    assert len(sr.load_topology("cycle", n=5)) == 5
    with pytest.raises(sr.TopologyError, match="a file has its own"):
        sr.load_topology("edges.csv", n=5)


def test_solve_and_the_commands_take_a_family():
    solution = sr.solve(partial(sparse, n=12), "mis-cd", seed=3)
    assert solution.result.nodes == sr.solve("own.py:sparse:n=12", "mis-cd", seed=3).result.nodes
    shown = CliRunner().invoke(app, ["topology", "own.py:square:n=3", "--json"])
    assert json.loads(shown.stdout)["edges"] == 12
    assert CliRunner().invoke(app, ["run", "mis-cd", "own.py:square:n=3", "--json"]).exit_code == 0


@pytest.mark.parametrize(
    "words",
    [
        "run mis-cd own.py:sparse:n=4 --trace own.py --overwrite",
        "topology own.py:sparse:n=4 --plot link.png",
        "sweep --protocol mis-cd --topology own.py:sparse --sizes 4 --seeds 1 --store s.sqlite "
        "--plot link.png",
    ],
)
def test_no_output_replaces_a_familys_file(words):
    Path("link.png").symlink_to("own.py")
    refused = CliRunner().invoke(app, words.split())
    assert (refused.exit_code, "input" in refused.stderr) == (2, True), refused.stderr
    assert Path("own.py").read_text() == FAMILIES


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (lambda n, rng: None, "returned None, expected a networkx.Graph"),
        (lambda n, rng: [(0, 1)], "returned a list"),
        (lambda n, rng: nx.DiGraph(), "directed graph"),
        (lambda n, rng: nx.Graph(), "without nodes for n=5"),
        (lambda n, rng: nx.empty_graph(11), "limit of 10 nodes"),
        (lambda n, rng: nx.complete_graph(6), "limit of 10 edges"),
        (lambda n, rng: sys.exit(), "SystemExit"),
        (lambda n: None, r"\(n, rng\) raised.*TypeError"),
        ("own.py:broken", r"n=5 and seed 0 \(own.py, line 12\): .*must be even"),
        ("own.py:missing", "defines no 'missing', only: sparse, square, broken"),
        ("own.py:WIDTH", "expected a function of"),
        ("absent.py:sparse", "cannot read the family file"),
        ("own.py:sparse:p=1", "no setting 'p'"),
    ],
)
def test_a_bad_family_gets_a_clear_error(source, words):
    with pytest.raises(sr.TopologyError, match=words):
        sr.load_topology(source, n=5, limits=sr.Limits(nodes=10, edges=10))


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (sparse, "needs a size"),
        (partial(sparse, n=-1), "expected a whole number"),
        (partial(sparse, n=10**9), "limit of 10,000,000 nodes"),
        ("own.py:sparse", "own.py:sparse:n=100"),
        ("own.py", "own.py:my_family:n=100"),
        ("own.py:n=5", "own.py:my_family:n=100"),
    ],
)
def test_a_family_needs_a_name_and_a_size(source, words):
    with pytest.raises(sr.TopologyError, match=words):
        sr.solve(source, "mis-cd")


def test_loops_and_parallel_edges_are_dropped_from_a_copy():
    kept = nx.MultiGraph([(0, 1), (0, 1), (1, 1)])
    assert edges(lambda n, rng: kept, n=2) == [(0, 1)]
    assert kept.number_of_edges() == 3


def test_a_family_that_draws_from_the_global_generator_gets_a_warning():
    with pytest.warns(sr.ReproducibilityWarning, match="the rng that it is given"):
        sr.load_topology(lambda n, rng: nx.path_graph(random.randint(1, n)), n=5)
