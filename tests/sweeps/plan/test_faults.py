"""Adversaries and faults' functions are users' code, as a problem is."""

import random
from functools import partial
from pathlib import Path

import networkx as nx
import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app
from sleepradio.emulator.faults import Adversary, Crash
from sleepradio.sweeps.plan.axes import alternatives

ENEMIES = """
    LIMIT = 3
    calls = []

    def early(graph, rng):
        return lambda round, senders: round < LIMIT

    def first_is_late(graph, rng):
        return {next(iter(graph)): rng.randrange(1, 20)}

    def counting(graph, rng):
        calls.append(1)
        return lambda round, senders: round < len(calls)

    def broken(graph, rng):
        return lambda round, senders: 1 / 0
"""


def jamming(graph, rng, limit):
    return lambda round, senders: round < limit


@pytest.mark.parametrize(
    ("text", "specs"),
    [
        ("none,outage:3@100:250,5@7:9,crash:3@9", ["none", "outage:3@100:250,5@7:9", "crash:3@9"]),
        ("late:3@never,wake=true,false", ["late:3@never,wake=true", "late:3@never,wake=false"]),
        ("crash:a@1,fe80:1@2,late@3", ["crash:a@1,fe80:1@2,late@3"]),
        ("adversary:f.py:a,late:f.py:b,wake=true", ["adversary:f.py:a", "late:f.py:b,wake=true"]),
        (
            "outage:share=0.1,rounds=0:5,0:9,length=2",
            ["outage:share=0.1,rounds=0:5,length=2", "outage:share=0.1,rounds=0:9,length=2"],
        ),
    ],
)
def test_a_list_of_faults_is_split_where_each_begins(text, specs):
    assert alternatives(text) == specs


@pytest.mark.parametrize(
    "spec", ["adversary:f.py:early", "late:f.py:first_is_late,wake=true", "outage:3@2:9"]
)
def test_a_row_passes_its_audit_and_its_command_repeats_it(spec, quick, write, repeated):
    write("f.py", ENEMIES)
    results = quick(faults=[spec], seeds=1)
    (row,) = results
    again = repeated(row)
    assert not results.summary()[0].warnings
    assert (again["rounds"], again["energy"]["total"]) == (row.rounds, row.energy_total)
    assert row.energy_total != next(iter(quick(seeds=1))).energy_total


def test_an_edit_to_an_adversary_supersedes_its_runs_and_their_commands(quick, write):
    write("f.py", ENEMIES)
    before = quick(faults="adversary:f.py:early", audit=False)
    assert [row.metrics["jammed_rounds"] for row in before] == [3, 3]
    assert quick(faults="adversary:./f.py:early", audit=False).executed == 0
    assert len(sr.open_sweep("runs.sqlite")) == 2
    write("f.py", ENEMIES.replace("LIMIT = 3", "LIMIT = 5"))
    assert [row.command for row in before] == [None, None]
    after = quick(faults="adversary:f.py:early", audit=False)
    assert [row.metrics["jammed_rounds"] for row in after] == [5, 5]
    assert len(sr.open_sweep("runs.sqlite")) == 2


def test_an_adversary_keeps_no_state_between_runs(quick, write):
    write("f.py", ENEMIES)
    with pytest.warns(UserWarning, match="calls"):
        results = quick(faults="adversary:f.py:counting", seeds=3)
    assert [row.metrics["jammed_rounds"] for row in results] == [1, 1, 1]


def test_a_function_from_a_module_has_a_command_and_a_closure_has_none(quick, write, repeated):
    write("lab_enemies.py", ENEMIES)
    from lab_enemies import early

    closures = [Adversary(lambda g, rng, k=k: jamming(g, rng, k)) for k in (1, 2)]
    faults = [Adversary(early), *closures, Adversary(partial(jamming, limit=4))]
    rows = list(quick(vary_faults=faults, seeds=1))
    assert [row.metrics["jammed_rounds"] for row in rows] == [3, 1, 2, 4]
    assert len({row.faults for row in rows}) == 4
    assert repeated(rows[0])["metrics"]["jammed_rounds"] == 3
    assert [row.command for row in rows[1:]] == [None] * 3


def test_a_faults_function_sees_the_whole_graph_which_counts_in_the_identity(quick):
    fault = Crash(lambda graph, rng: {v: 0 for v, weak in graph.nodes(data="weak") if weak})
    for weak in (1, 2):
        graph = nx.path_graph(4)
        nx.set_node_attributes(graph, dict.fromkeys(range(weak), True), "weak")
        assert [row.dead for row in quick("mis-cd", {"g": graph}, faults=fault)] == [weak] * 2


def test_an_adversary_that_draws_from_the_global_generator_is_named(quick):
    def careless(graph, rng):
        return lambda round, senders: random.random() < 0.1

    with pytest.warns(sr.ReproducibilityWarning, match="a fault's function draws"):
        quick(faults=Adversary(careless))


def test_an_adversary_that_raises_is_not_the_protocols_failure(quick, write):
    write("f.py", ENEMIES)
    results = quick(faults="adversary:f.py:broken")
    (group,) = results.summary()
    assert [(row.error_in, row.valid) for row in results] == [("fault", None)] * 2
    assert (group.failure_rate, group.fault_errors, group.warnings) == (None, 2, ())
    done = CliRunner().invoke(app, ["sweep", "--store", "runs.sqlite"])
    assert done.exit_code == 2
    assert "2 of 2 runs met an error in a fault's code" in done.stdout
    assert "ZeroDivisionError" in done.stdout
    assert "problem's code" not in done.stdout


def test_no_output_replaces_an_adversarys_file(quick, write):
    write("f.py", ENEMIES)
    Path("link.md").symlink_to("f.py")
    with pytest.raises(sr.OptionError, match="also an input"):
        quick(faults="adversary:f.py:early").table("link.md")
