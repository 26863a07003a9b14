"""``sleepradio run`` with users' own problems, awkward values and awkward surroundings."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app

OWN = """
import sys
from functools import partial

import numpy as np

import sleepradio as sr

def clashes(graph, result):
    print("chatter")
    for u, v in graph.edges:
        if result.nodes[u].output == result.nodes[v].output:
            yield f"{u} and {v} share a colour"

def count(graph, result):
    return {"colours": len({node.output for node in result.nodes.values()}), "none": None}

colouring = sr.Problem(inputs=sr.Identifiers(), check=clashes, metrics=count, name="colouring")

@sr.declare(model="beep", problem=colouring)
async def modulo(node, channel, k=2):
    await channel.listen()
    return node.input % k

modulo_3 = partial(modulo, k=3)

async def echo(node, channel):
    return node.input

async def waits(node, channel, timeout=0):
    await channel.sleep(node.input or 0)
    await channel.receive(10**timeout if timeout else None)

@sr.declare(duplex=True)
async def hears(node, channel):
    return bool(await channel.transmit())

def divides(graph, result):
    return 1 / 0

def exits(graph, result):
    sys.exit(0)

class Exits:
    def __init__(self):
        sys.exit(0)

class LateExit:
    async def __call__(self, node, channel):
        return self

    def __repr__(self):
        sys.exit(0)

def greedy(graph, result):
    raise MemoryError

async def raises(node, channel, kind):
    raise dict(memory=MemoryError, exit=SystemExit, base=BaseException)[kind]

def interrupted(graph, result):
    interrupt = KeyboardInterrupt()
    interrupt.add_note("in node 3")
    raise interrupt

async def odd(node, channel, kind, sleep=0):
    if sleep:
        await channel.sleep(10**sleep)
    cycle = []
    cycle.append(cycle)
    return dict(huge=10**5000, cycle=cycle, array=np.arange(3), nul="\\0$").get(kind, kind)
"""


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text(OWN)
    Path("script.py").write_text("import sys\nsys.exit(0)\n")
    Path("g.txt").write_text("0 1\n1 2\n")
    Path("in.csv").write_text("node,colour\n0,4\n1,5\n2,4\n")

    def invoke(line, charset="utf-8"):
        return CliRunner(charset).invoke(app, line.split(), catch_exceptions=False)

    return invoke


def test_a_protocols_own_problem_gives_inputs_a_verdict_and_metrics(cli):
    done = cli("run own.py:modulo path:n=5")
    assert done.exit_code == 0
    assert "metrics   colours 2\noutput    valid colouring: 3 × 0, 2 × 1\n" in done.stdout
    fields = json.loads(cli("run own.py:modulo cycle:n=5 --json").stdout)
    assert (fields["valid"], fields["problems"]) == (False, ["0 and 4 share a colour"])
    assert fields["metrics"] == {"colours": 2}


def test_a_broken_protocol_of_any_problem_exits_1(cli):
    done = cli("run own.py:modulo cycle:n=5")
    assert done.exit_code == 1
    assert "INVALID colouring\n  - 0 and 4 share a colour" in done.stdout


def test_a_partial_keeps_its_model_and_problem_also_under_set(cli):
    for words, colours in (("", 3), ("--set k=4", 4)):
        fields = json.loads(cli(f"run own.py:modulo_3 path:n=5 --json {words}").stdout)
        assert (fields["model"], fields["metrics"]) == ("beep", {"colours": colours})


@pytest.mark.parametrize(
    ("words", "outputs"),
    [
        ("--check own.py:colouring", [0, 1, 2]),
        ("--check own.py:clashes --inputs in.csv", [4, 5, 4]),
        ("--inputs in.csv --input 1=x", [4, "x", 4]),
        ("--inputs sink:1", [None, "sink", None]),
        ("--inputs source --input 2=7", [None, None, 7]),
    ],
)
def test_flags_name_the_problem_and_the_inputs(cli, words, outputs):
    done = cli(f"run own.py:echo g.txt --json {words}")
    assert (done.exit_code, list(json.loads(done.stdout)["outputs"].values())) == (0, outputs)


def test_another_model_than_the_protocols_own_gets_a_note(cli):
    done = cli("run own.py:modulo path:n=2 --model cd --json")
    assert done.stderr.count("note: modulo is written for the beep model, but runs under cd\n") == 1
    assert "note" not in cli("run own.py:modulo path:n=2 --model beep").stderr
    assert "note" not in cli("run own.py:echo path:n=2 --model beep").stderr


@pytest.mark.parametrize(
    ("kind", "words"),
    [("memory", "out of memory"), ("exit", "sys.exit"), ("base", "raised BaseException")],
)
def test_whatever_a_node_raises_is_a_message_and_exit_1(cli, kind, words):
    done = cli(f"run own.py:raises path:n=2 --set kind={kind}")
    assert done.exit_code == 1
    assert words in done.stderr.splitlines()[-1]
    assert "own.py" in done.stderr
    assert ("Traceback" in done.stderr) == (kind == "base")


def test_a_quiet_stop_says_who_waited_and_since_when(cli):
    line = "run own.py:waits path:n=3 --input 1=5"
    assert "waiting   3 nodes: 0 2 since round 0; 1 since round 5\n" in cli(line).stdout
    fields = json.loads(cli(f"{line} --json").stdout)
    assert (fields["stopped"], fields["waiting"]) == ("quiet", {"0": 0, "1": 5, "2": 0})
    many = cli("run own.py:waits path:n=30 --inputs identifiers").stdout
    assert "9 since round 9; 20 more, the last since round 29\n" in many


def test_an_energy_beyond_floats_is_told_right(cli):
    done = cli("run own.py:waits path:n=2 --set timeout=400 --plot run.png")
    assert "max 1e+400, mean 1e+400, total 2e+400 awake rounds" in done.stdout
    assert (done.exit_code, done.stderr) == (2, "error: an energy of 1e+400 is too large to draw\n")


def test_the_report_names_duplex_frequencies_and_propagation(cli):
    line = "run own.py:hears udg:n=9,degree=4 --frequencies 3 --propagation sinr:alpha=4"
    assert "cd model, duplex, 3 frequencies, propagation sinr:alpha=4" in cli(line).stdout
    fields = json.loads(cli(f"{line} --json").stdout)
    assert (fields["duplex"], fields["frequencies"]) == (True, 3)
    assert fields["propagation"].startswith("sinr:alpha=4")
    assert "written for a duplex radio" in cli(f"{line} --no-duplex").stderr


def test_the_report_says_what_was_judged_in_a_moving_network(cli):
    line = "run mis-cd waypoint:n=5,radius=0.3,speed=0.01,rounds=100 --propagation links"
    (note,) = json.loads(cli(f"{line} --json").stdout)["notes"]
    assert "all pairs that meet" in note
    assert f"note: {note}" in cli(line).stderr


def test_a_check_that_raises_exits_2_with_its_own_frames(cli):
    done = cli("run mis-cd path:n=2 --check own.py:divides")
    assert (done.exit_code, done.stdout) == (2, "")
    assert "error: the problem's check function, divides, raised" in done.stderr
    assert done.stderr.count("File ") == done.stderr.count('File "own.py"') == 1


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("script.py:f path:n=2", "script.py, line 2: SystemExit: 0 while it was imported"),
        ("mis-cd path:n=2 --check script.py:f", "while it was imported"),
        ("mis-cd path:n=2 --check own.py:exits", "exits, raised in line"),
        ("own.py:Exits path:n=2", "cannot set up Exits: SystemExit"),
        ("own.py:LateExit path:n=2", "sys.exit"),
        ("mis-cd path:n=2 --check own.py:greedy", "out of memory"),
        ("mis-cd path:n=2 --check own.py:echo", "echo is async"),
        ("mis-cd path:n=2 --check own.py", "own.py:my_check"),
        ("mis-cd path:n=2 --check matching", "choose from mis, broadcast, cluster"),
        ("mis-cd path:n=2 --inputs gone.csv", "there are no inputs 'gone.csv'"),
        ("own.py:odd path:n=2 --set kind=in --set sleep=400 --radio cc2420", "1e+400 rounds"),
    ],
)
def test_what_is_not_the_protocols_fault_exits_2(cli, words, cause):
    done = cli(f"run {words}")
    assert (done.exit_code, done.stdout) == (2, "")
    assert cause in done.stderr.splitlines()[-1]


def test_an_interrupt_says_where_it_struck(cli):
    done = cli("run mis-cd path:n=2 --check own.py:interrupted")
    assert (done.exit_code, done.stderr) == (130, "interrupted\nin node 3\n")


@pytest.mark.parametrize("kind", ["huge", "cycle", "array", "nul", "in --set sleep=5000"])
@pytest.mark.parametrize("check", ["", "--check mis", "--check broadcast", "--check cluster"])
def test_any_output_can_be_judged_and_reported(cli, kind, check):
    line = f"run own.py:odd path:n=2 --set kind={kind} {check}"
    assert cli(line).exit_code == bool(check)
    assert json.loads(cli(f"{line} --json").stdout).get("valid") == (False if check else None)


@pytest.mark.parametrize(
    "words",
    [
        "g.txt --trace g.txt --overwrite",
        "g.txt --trace ./own.py --overwrite",
        "g.txt --inputs in.csv --trace in.csv --overwrite",
        "g.txt --check check.py:clashes --trace check.py --overwrite",
        "g.svg --plot g.svg",
        "g.txt --trace new.png --plot new.png",
        "gone.txt --trace no/folder.trace",
        "gone.txt --trace in.csv",
    ],
)
def test_a_bad_output_is_refused_before_the_work_and_nothing_is_lost(cli, words):
    Path("check.py").write_text(OWN)
    Path("g.svg").write_text("0 1\n")
    before = {file: file.read_bytes() for file in Path().iterdir()}
    done = cli(f"run own.py:modulo {words}")
    assert (done.exit_code, done.stdout) == (2, "")
    assert "cannot write" in done.stderr or "exists already" in done.stderr
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


def test_a_long_run_on_trio_mentions_the_faster_scheduler(cli, monkeypatch):
    assert cli("run mis-cd path:n=2").stderr == ""
    monkeypatch.setattr("sleepradio.cli.run._LONG_SECONDS", -1)
    assert "--scheduler direct" in cli("run mis-cd path:n=2").stderr
    assert cli("run mis-cd path:n=2 --scheduler direct").stderr == ""


COMMANDS = [command.callback.__name__ for command in app.registered_commands]


@pytest.mark.parametrize("charset", ["cp1252", "ascii"])
def test_a_narrow_code_page_loses_no_help_and_no_result(cli, charset):
    lines = [f"{command} --help" for command in ["", *COMMANDS]]
    lines += [f"protocols {name}" for name in ["", *sr.protocols.names()]]
    lines += ["run own.py:modulo path:n=5 --trace t", "trace t", "trace t --node 1"]
    lines += ["topology g.txt", "sweep --protocol mis-cd --topology g.txt --seeds 2 --store s"]
    for line in lines:
        done = cli(f"{line} --jobs 1" if "--store" in line else line, charset)
        assert done.exit_code == 0, line
        assert done.stdout_bytes.decode(charset), line
    assert "(nodes are told n <= 64, Delta <= 1)" in cli("run mis-cd path:n=2", charset).stdout


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_no_placeholder_of_typers(cli, command):
    text = cli(f"{command} --help").stdout
    assert not [mark for mark in ("{", "<str>", "<path>", "<int>", " TEXT ") if mark in text]


def test_help_groups_the_flags(cli):
    sections = dict(part.split(":\n", 1) for part in cli("run -h").stdout.split("\n\n")[2:])
    flags = {"Protocol": "--set", "Radio": "--fault", "Topology": "--radius", "Output": "--json"}
    assert all(flag in sections[name] for name, flag in flags.items())
