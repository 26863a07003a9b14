"""The command, the printed way to repeat a failure, and the files of ``--out``."""

import json
import shlex
import tempfile
from functools import partial

import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app
from sleepradio.hunting import api
from sleepradio.hunting.search.stages import HuntState
from sleepradio.workers.local_pools import ThisProcess

OWN = """
async def noisy(node, channel, word="", rounds=0):
    print("chatter")
    await channel.sleep(rounds)
    return f"{word} {node.input} {node.rng.random()}"

def check(graph, result):
    degrees = sorted(degree for _, degree in graph.degree)
    if degrees[0] == 0 < degrees[-1]:
        return f"\\x1b[2J node 1 said {result.nodes[1].output}"
"""


@pytest.fixture
def cli(folder, monkeypatch):
    (folder / "my own.py").write_text(OWN)
    monkeypatch.setattr(api, "choose_pool", lambda jobs, dask: ThisProcess)
    return lambda line: CliRunner().invoke(app, shlex.split(line.removeprefix("sleepradio ")))


@pytest.mark.parametrize(
    "more",
    [
        "--set word=\"'1'\" --set rounds=4 --inputs random-identifiers --input '0=a b' --duplex",
        "--fault late:share=0.5,rounds=0:9 --model beep --n-bound exact --out 'a/b c'",
        "--propagation disk:interference=2 --out placed",
        "--propagation sinr",
    ],
)
def test_the_printed_command_repeats_the_failure_with_its_isolated_node(cli, more):
    done = cli(f"hunt 'my own.py:noisy' --check 'my own.py:check' --runs 200 --json {more}")
    found = json.loads(done.stdout)
    assert (done.exit_code, found["found"], found["nodes"], len(found["edges"])) == (1, True, 3, 1)
    assert "chatter" not in done.output
    again = cli(found["command"] + " --json")
    assert (again.exit_code, json.loads(again.stdout)["problems"]) == (1, found["problems"])
    assert len(found["files"]) == 4 * ("--out" in more)


def test_for_objects_the_way_to_repeat_it_is_python(quick):
    async def joiner(node, channel, chance=0):
        return node.rng.random() < chance

    found = quick(partial(joiner, chance=0.5), check="mis", faults=[sr.Loss(0.1)])
    again = eval(found.command, {"sr": sr, "joiner": joiner, "partial": partial})
    assert again.check.problems == found.problems
    assert again.result.faults == ("loss:p=0.1",)


def test_out_gets_the_graph_and_the_trace_and_replaces_nothing(cli, folder):
    line = "hunt planted.py:flood --set hops=0 --runs 100 --out found"
    assert cli(line).exit_code == 1
    assert list(sr.load_topology("found/graph.json").edges) == [(0, 1)]
    with sr.open_trace("found/run.trace") as trace:
        assert trace.nodes == ("0", "1")
    assert (folder / "found/graph.png").read_bytes().startswith(b"\x89PNG")
    assert "<html" in (folder / "found/run.html").read_text(encoding="utf-8")
    refused = cli(line)
    assert refused.exit_code == 2
    assert "--overwrite" in refused.stderr


def test_a_protocol_that_raises_is_handed_over_too(quick, folder):
    async def broken(node, channel):
        raise KeyError

    found = quick(broken, out="found")
    assert all(file.stat().st_size for file in found.files)
    assert list(sr.load_topology(found.files[0])) == [0]


def test_finding_nothing_exits_0_and_leaves_no_folder(cli, folder):
    done = cli("hunt mis-cd --runs 30 --out a/b --json")
    assert (done.exit_code, json.loads(done.stdout)["found"]) == (0, False)
    assert not (folder / "a").exists()


def test_maximizing_exits_0_with_a_value(cli):
    done = cli("hunt mis-cd --maximize energy_max --max-nodes 4 --runs 40 --json")
    value = json.loads(done.stdout)["value"]
    assert done.exit_code == 0
    assert value["low"] < value["value"] < value["high"]


def test_a_check_s_words_cannot_steer_the_terminal(cli):
    done = cli("hunt 'my own.py:noisy' --check 'my own.py:check' --runs 200")
    assert "\\x1b[2J node 1 said" in done.stdout
    assert "\x1b" not in done.stdout
    assert "why       In round 0, node 1 " in done.stdout


@pytest.mark.parametrize("raises", [False, True])
def test_the_report_has_the_failing_run_s_starts_deaths_and_inputs(quick, raises):
    async def patient(node, channel, raises=False):
        await channel.sleep(30)
        assert not raises

    options = {
        "faults": ["late:share=1,rounds=1:9", "crash:share=0.5,rounds=10:20"],
        "inputs": "random-identifiers",
    }
    check = lambda graph, result: False  # noqa: E731
    found = quick(partial(patient, raises=raises), check=check, min_nodes=2, **options)
    nodes = sr.solve(found.graph, patient, seed=found.seed, **options).result.nodes
    assert found.kind == ("raised" if raises else "invalid")
    assert found.starts == {v: node.started_at for v, node in nodes.items()}
    assert found.inputs == {v: node.input for v, node in nodes.items()}
    [(dead, (round, cause))] = found.deaths.items()
    assert (round, cause) == (nodes[dead].died_at, "crash")
    assert f"woke up   node 0 in round {nodes[0].started_at}, node 1 in" in str(found)
    assert f"died      node {dead} in round {round} (crash)" in str(found)
    assert f"inputs    node 0 has {nodes[0].input}, " in str(found)
    assert found.to_dict()["deaths"] == {str(dead): [round, "crash"]}


@pytest.mark.parametrize("more", [{}, {"maximize": "rounds"}, {"check": lambda graph, _: False}])
def test_the_runs_notes_are_in_the_report_once(quick, more):
    @sr.declare(duplex=True)
    async def inner(node, channel):
        return True

    async def wrapper(node, channel):
        return await sr.subroutine(inner, node, channel, rounds=1)

    found = quick(wrapper, runs=10, max_nodes=2, **more)
    with pytest.warns(UserWarning, match="duplex"):
        [note] = sr.solve("path:n=2", wrapper).notes
    assert str(found).count(note) == found.to_dict()["notes"].count(note) == 1


def after_the_search(monkeypatch, mishap):
    search = HuntState.run
    monkeypatch.setattr(HuntState, "run", lambda *arguments: (search(*arguments), mishap()))


def test_the_find_is_printed_if_the_folder_has_gone(cli, folder, monkeypatch):
    after_the_search(monkeypatch, (folder / "found").rmdir)
    done = cli("hunt planted.py:flood --set hops=0 --runs 100 --out found")
    assert done.exit_code == 2
    assert "flood FAILS on 2 nodes" in done.stdout
    assert "error     cannot write found" in done.stdout
    assert "wrote" not in done.stdout
    assert cli(done.stdout.splitlines()[-1].removeprefix("repeat").strip()).exit_code == 1


def test_a_file_that_appears_during_the_hunt_is_kept_and_the_others_are_written(
    quick, folder, monkeypatch
):
    trace = folder / "found/run.trace"
    after_the_search(monkeypatch, lambda: trace.write_text("mine"))
    with pytest.warns(UserWarning, match="run.trace exists already"):
        found = quick("planted.py:flood", parameters={"hops": 0}, out="found")
    assert [file.name for file in found.files] == ["graph.json", "graph.png", "run.html"]
    assert trace.read_text() == "mine"


def test_the_find_is_kept_if_there_is_no_room_for_any_trace(quick, folder, monkeypatch):
    after_the_search(monkeypatch, lambda: monkeypatch.setattr(tempfile, "tempdir", "missing"))
    found = quick("planted.py:flood", parameters={"hops": 0})
    assert (found.edges, found.why) == ([(0, 1)], ())
    assert "could not be traced" in str(found)
