"""``sleepradio run`` with outputs that change, adversaries, outages and energy by the frame."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app

OWN = """
import sleepradio as sr

@sr.declare(problem="mis", until="stable:50", concurrent=True)
async def lowest(node, channel):
    await channel.sleep(3)
    node.report(bool(node.input))
    while True:
        await (channel.transmit(5) if node.input else channel.listen())
"""
FAULTS = """
print("chatter")

def odd_rounds(graph, rng):
    return lambda round, senders: round % 2 == 1

def divides(graph, rng):
    return lambda round, senders: 1 / 0
"""


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own.py").write_text(OWN)
    Path("faults.py").write_text(FAULTS)

    def invoke(flags):
        line = f"run own.py:lowest path:n=2 --input 0=1 {flags}"
        return CliRunner().invoke(app, line.split(), catch_exceptions=False)

    return invoke


def test_the_summary_tells_of_a_stable_run_its_outages_and_its_repair(cli):
    text = cli("--fault outage:0@10:20 --plot-progress progress.svg").stdout
    for words in (
        "cd model, concurrent,",
        "(0 dead, 1 outage ended)",
        "73, stopped as stable: no output changed, and no node started or died, after round 23",
        "valid from round 23 on",
        "first valid in round 3; its one repair took 13 rounds, from round 10",
    ):
        assert words in text
    assert Path("progress.svg").exists()


def test_the_json_has_the_timeline_and_the_outages(cli):
    found = json.loads(cli("--fault outage:0@10:20 --json").stdout)
    assert (found["stopped"], found["concurrent"]) == ("stable", True)
    assert found["outages"] == {"0": [[10, 20]]}
    assert found["timeline"]["spells"] == [[3, 10], [23, 74]]
    assert found["metrics"] == {"settled_at": 23, "valid_share": 58 / 74, "changes": 4}


def test_jammed_rounds_are_a_metric_and_what_a_fault_file_prints_stays_out_of_the_json(cli):
    found = json.loads(cli("--fault adversary:faults.py:odd_rounds --json").stdout)
    assert found["metrics"]["jammed_rounds"] == len(range(3, found["rounds"], 2))


def test_an_adversary_that_raises_is_not_the_protocols_fault(cli):
    outcome = cli("--fault adversary:faults.py:divides")
    assert outcome.exit_code == 2
    assert 'faults.py", line 8' in outcome.stderr
    assert "ZeroDivisionError" in outcome.stderr.splitlines()[-1]


def test_no_output_replaces_a_faults_file_or_another_output(cli):
    outcome = cli("--fault adversary:faults.py:odd_rounds --trace faults.py --overwrite")
    assert "also an input" in outcome.stderr
    assert Path("faults.py").read_text() == FAULTS
    assert "two outputs" in cli("--plot a.png --plot-progress a.png").stderr


def test_a_radio_with_a_rate_is_charged_by_the_frame(cli):
    assert "by the frame at 250 kbit/s" in cli("--radio cc2420-tsch").stdout
    power = json.loads(cli("--radio cc2420-tsch --json").stdout)["power"]
    frame_ms = (1 + 8) * 8 / 250
    assert power["nodes"]["0"]["duty_cycle"] == pytest.approx(50 * frame_ms / 530)
    assert "kbps" not in json.loads(cli("--radio cc2420 --json").stdout)["power"]["radio"]
    assert cli("--radio cc2420:kbps=1").stderr.count("does not fit") == 1


@pytest.mark.parametrize("options", [{"until": "stable"}, {"concurrent": "yes"}])
def test_declare_refuses_what_a_run_would(options):
    with pytest.raises(sr.OptionError, match=next(iter(options))):
        sr.declare(**options)
