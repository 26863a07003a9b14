"""``sleepradio run``, ``topology`` and ``protocols``."""

import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app

OWN = """
import attrs

async def all_in(node, channel, rounds=1):
    print("chatter")
    await channel.sleep(rounds)
    return True

@attrs.frozen
class Patient:
    rounds: int = 2
    model = "beep"

    async def __call__(self, node, channel):
        await channel.sleep(self.rounds)

async def broken(node, channel):
    await channel.sleep(7)
    raise KeyError("\\x1b[2J")
"""


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.py").write_text(OWN)
    (tmp_path / "typo.py").write_text("import math\nmath.tau()\n")
    return lambda line, *more: CliRunner().invoke(app, [*line.split(), *map(str, more)])


@pytest.mark.parametrize("words", ["mis-cd", "mis-cd --model beep", "mis-no-cd --plot mis.png"])
def test_the_intel_lab_gets_a_verified_mis(cli, corpus, tmp_path, words):
    done = cli(f"run {words}", corpus / "mote_locs.txt", "--radius", 10.1)
    assert done.exit_code == 0
    assert "54 nodes" in done.stdout
    assert "valid MIS" in done.stdout
    assert (tmp_path / "mis.png").exists() == ("--plot" in words)


def test_json_is_one_object_that_agrees_with_the_library(cli):
    done = cli("run mis-cd udg:n=50,degree=6 --seed 3 --constants tight --set C=5 --json")
    graph = sr.load_topology("udg:n=50,degree=6", seed=3)
    result = sr.run(graph, sr.protocols.MisCD(rank_factor=3, phase_factor=5), seed=3)
    expected = {
        "protocol": "mis-cd",
        "model": "cd",
        "seed": 3,
        "parameters": {"rank_factor": 3, "phase_factor": 5},
        "nodes": 50,
        "edges": graph.number_of_edges(),
        "max_degree": result.max_degree,
        "rounds": result.rounds,
        "energy": result.to_dict()["energy"],
        "valid": True,
        "mis": sorted(str(label) for label in sr.check_mis(graph, result).mis),
    }
    assert {key: json.loads(done.stdout)[key] for key in expected} == expected


def test_a_users_protocol_takes_parameters_and_keeps_its_prints_out_of_the_json(cli):
    function = json.loads(cli("run own.py:all_in path:n=2 --set rounds=5 --json").stdout)
    assert (function["rounds"], function["outputs"]) == (5, {"0": True, "1": True})
    instance = json.loads(cli("run own.py:Patient path:n=2 --set rounds=9 --json").stdout)
    assert (instance["rounds"], instance["model"]) == (9, "beep")


def test_an_invalid_mis_exits_1_and_points_at_the_nodes(cli):
    done = cli("run own.py:all_in path:n=2 --check mis")
    assert done.exit_code == 1
    assert "neighbours 0 (decided in round 1) and 1 (decided in round 1)" in done.stdout


def test_an_exception_exits_1_with_the_users_own_frames(cli):
    done = cli("run own.py:broken path:n=2")
    assert done.exit_code == 1
    assert "node 0, round 7: KeyError" in done.stderr
    assert done.stderr.count("File ") == done.stderr.count('File "own.py"') == 1
    assert "\x1b" not in done.output


@pytest.mark.parametrize(
    ("words", "verdict"),
    [
        ("broadcast grid:n=16", "valid broadcast from node 0 to 16 nodes"),
        ("broadcast grid:n=16 --input 5=hello", "valid broadcast from node 5 to 16 nodes"),
        ("cluster clique:n=9 --set mis=mis-cd", "valid clustering with 1 head"),
        ("mis-cd path:n=9 --fault crash:share=1,rounds=0:1", "(9 dead)"),
    ],
)
def test_the_summary_gives_the_verdict_of_the_protocols_own_check(cli, words, verdict):
    done = cli(f"run {words}")
    assert (done.exit_code, verdict in done.stdout) == (0, True)


def test_a_radio_adds_joules_for_each_node(cli):
    words = "run mis-cd path:n=2 --fault crash:0@0 --radio transmit_ma=2,listen_ma=2,sleep_ma=0"
    nodes = json.loads(cli(words, "--json").stdout)["power"]["nodes"]
    assert nodes["0"] == {"joules": 0, "duty_cycle": 0, "battery_days": None}
    assert nodes["1"]["joules"] == pytest.approx(25 * 2e-3 * 1e-3 * 3)
    assert "max 0.00015" in cli(words).stdout


def test_a_low_bound_is_a_warning_on_stderr(cli):
    done = cli("run mis-cd star:n=9 --degree-bound 2 --json")
    assert done.stderr.startswith("warning: the bound max_degree=2")
    assert json.loads(done.stdout)["degree_bound"] == 2


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("run mis-dc path:n=2", "did you mean mis-cd"),
        ("run mis-cd nowhere.txt", "nowhere.txt"),
        ("run mis-cd path:n=2 --model fm", "model must be one of"),
        ("run mis-cd path:n=2 --set beta", "NAME=VALUE"),
        ("run mis-cd path:n=2 --set beta=high", "must be a number"),
        ("run mis-cd path:n=2 --fault crash:9@1", "node '9'"),
        ("run mis-cd path:n=2 --radio cc1", "unknown radio"),
        ("run mis-cd path:n=2 --plot mis.bmp", "must end in"),
        ("run mis-cd path:n=2 --plot no/mis.png", "no folder"),
        ("run own.py path:n=2", "own.py:my_protocol"),
        ("run own.py:missing path:n=2", "only: all_in, Patient, broken"),
        ("run own.py:all_in path:n=2 --set speed=1", "choose from rounds"),
        ("run gone.py:f path:n=2", "cannot read the protocol file"),
        ("run typo.py:f path:n=2", "typo.py, line 2: TypeError"),
        ("topology cycle:n=two", "two"),
        ("protocols mis", "unknown protocol"),
    ],
)
def test_bad_input_exits_2_with_one_line_that_names_the_cause(cli, words, cause):
    done = cli(words)
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr


def test_topology_counts_and_draws(cli, tmp_path):
    facts = json.loads(cli("topology lower-bound:n=16 --json --plot graph.svg").stdout)
    assert facts.items() >= {"nodes": 16, "edges": 4, "max_degree": 1, "isolated": 8}.items()
    assert "16 nodes, 4 edges" in (tmp_path / "graph.svg").read_text()


def test_protocols_lists_every_name_and_describes_each(cli):
    listed = [entry["name"] for entry in json.loads(cli("protocols --json").stdout)["protocols"]]
    assert listed == sr.protocols.names()
    for name in listed:
        assert name in cli("protocols").stdout
        described = cli("protocols", name).stdout
        assert "tight" in described
        assert ">>>" not in described


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "sleepradio", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "scipy", "networkx", "matplotlib", "trio", "dask", "loky"}
