import csv
import json
import shlex
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from sleepradio.cli.output import reporting
from sleepradio.cli.run import run
from sleepradio.cli.sweep import sweep
from sleepradio.workers import local_pools

app = typer.Typer(rich_markup_mode=None)
for command in (run, sweep):
    app.command()(reporting(command))

SMALL = "sweep --protocol mis-cd --topology cycle:n=8 --seeds 2 --store runs.sqlite"
UNLUCKY = """
print("loading")
async def p(node, channel, odds=0.0, word=None):
    if node.rng.random() < odds:
        raise ValueError(f"\\x1b[2J{word}")
    await channel.sleep(1)
"""
COUNTING = """
import sleepradio as sr
it = sr.Problem(metrics=lambda g, r: {"total": sum(node.input for node in r.nodes.values())})
"""


@pytest.fixture(autouse=True)
def in_this_process(tmp_path, monkeypatch):
    """Worker processes have tests of their own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(local_pools, "LocalPool", lambda jobs: local_pools.ThisProcess())


def call(line):
    return CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)


def exported():
    with Path("runs.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def test_the_summary_has_intervals_and_says_what_was_new():
    line = "sweep --protocol mis-cd --topology cycle --sizes 8,1e1 --store runs.sqlite"
    call(f"{line} --seeds 2")
    outcome = call(f"{line} --seeds 5 --constants paper,tight")
    assert outcome.exit_code == 0
    assert "20 runs: 16 new, 4 from the store." in outcome.stdout
    assert outcome.stdout.count("0/5  0% to 52.2%") == 4
    assert outcome.stdout.count("±") == 12


def test_every_rows_command_repeats_it():
    Path("my motes.csv").write_text("id,x,y\na,0,0\nb,1,0\nc,2,0\nd,2,1\n")
    call(
        "sweep --protocol mis-cd --protocol cluster --topology 'my motes.csv' --radius 1.5 "
        "--topology gnp:degree=3 --sizes 12 --constants tight --set C=1,2.5 --set mis=mis-cd "
        "--fault loss:p=0.3 --vary-fault late:share=0.5,rounds=0:3 --model beep --n-bound 100 "
        "--degree-bound 20 --until decided --max-rounds 900 --message-bits none --limit nodes=99 "
        "--seeds 1 --first-seed 5 --store runs.sqlite --export runs.csv"
    )
    assert len(exported()) == 6
    for row in exported():
        alone = json.loads(call(row["command"].removeprefix("sleepradio") + " --json").stdout)
        assert Path(row["command"].split()[-1]).exists()
        assert (row["valid"], int(row["rounds"])) == (str(alone["valid"]), alone["rounds"])
        assert int(row["energy_total"]) == alone["energy"]["total"]
        assert json.loads(row["parameters"]) == alone["parameters"]


def test_a_run_that_raises_gives_exit_1_and_its_command_each_time():
    Path("mine.py").write_text(UNLUCKY)
    line = SMALL.replace("mis-cd", "mine.py:p") + """ --set odds=0,1 --set "word=(1,2)" """
    for outcome in (call(line + "--export runs.csv"), call(line)):
        assert outcome.exit_code == 1
        assert "2 of the runs raised" in outcome.stdout
        assert "\x1b" not in outcome.stdout
        assert "loading" not in outcome.stdout
    assert [row["rounds"] for row in exported()] == ["1", "1", "", ""]
    command = exported()[-1]["command"]
    assert command in outcome.stdout
    assert "(1, 2)" in call(command.removeprefix("sleepradio")).stderr


def test_an_invalid_output_gives_exit_1_and_counts_in_the_json():
    outcome = call(f"{SMALL} --vary-fault none --vary-fault loss:p=1 --json")
    report = json.loads(outcome.stdout)
    assert (outcome.exit_code, report["runs"], report["invalid"], report["errors"]) == (1, 4, 2, 0)
    assert [group["failure_rate"]["value"] for group in report["groups"]] == [0, 1]


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ("--jobs 0", "at least 1"),
        ("--sizes 8,,9", "empty value"),
        ("--sizes big", "whole number"),
        ("--set nothing=1", "no protocol of this sweep"),
        ("--set C", "NAME=VALUE"),
        ("--fault smoke", "unknown fault"),
        ("--export runs.xls", "must end in .csv"),
        ("--export nowhere/runs.csv", "no folder"),
        ("--topology net.csv --export net.csv", "it is also an input"),
        ("--inputs net.csv --export net.csv", "it is also an input"),
        ("--store runs.csv --export runs.csv", "it is also an input"),
        ("--model cd,wifi", "model must be"),
        ("--n-bound 64,", "whole number"),
        ("--set degree=3,4", "values go in its spec"),
        ("--propagation links", "needs links"),
        ("--radio cc9999", "unknown radio"),
        ("--plot runs.gif", "must end in"),
        ("--dask nonsense", "takes an address"),
    ],
)
def test_bad_input_exits_2_before_any_work(extra, words):
    Path("net.csv").write_text("source,target\na,b\n")
    outcome = call(f"{SMALL} {extra}")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert words in outcome.stderr
    assert not Path("runs.sqlite").exists()


def test_flags_may_be_repeated_or_list_their_values():
    lists = "--protocol mis-cd,mis-cd-naive --topology path:n=4,5 --model cd,beep --set C=1,2"
    repeats = "--protocol mis-cd --protocol mis-cd-naive --topology path:n=4 --topology path:n=5 "
    repeats += "--model cd --model beep --set C=1 --set C=2 --n-bound 64 --n-bound exact"
    reports = [
        json.loads(call(f"sweep {flags} --seeds 1 --store runs.sqlite --json").stdout)
        for flags in (f"{lists} --n-bound 64,exact", repeats)
    ]
    assert reports[0]["groups"] == reports[1]["groups"]
    assert (len(reports[0]["groups"]), reports[1]["executed"]) == (32, 0)


def test_a_problems_metrics_reach_the_summary_the_json_and_the_export():
    Path("mine.py").write_text(COUNTING)
    line = f"{SMALL} --check mine.py:it --inputs identifiers --input 7=100 --radio cc2420"
    assert "121.0 ± 0.0" in call(f"{line} --export runs.csv").stdout
    assert [row["total"] for row in exported()] == ["121", "121"]
    (group,) = json.loads(call(f"{line} --json").stdout)["groups"]
    assert group["metrics"] == {"total": {"value": 121, "low": 121, "high": 121, "count": 2}}
    alone = json.loads(call(exported()[0]["command"].removeprefix("sleepradio") + " --json").stdout)
    assert alone["metrics"] == {"total": 121}
    assert group["joules_max"]["value"] > 0


def test_a_check_that_raises_gives_exit_2_and_is_no_failure_of_the_protocol():
    Path("mine.py").write_text("def check(graph, result):\n 1 / 0")
    outcome = call(f"{SMALL} --check mine.py:check")
    assert outcome.exit_code == 2
    assert "-/2  not checked" in outcome.stdout
    assert "check function, check, raised in line 2: ZeroDivisionError" in outcome.stdout


def test_the_audit_warns_unless_it_is_switched_off():
    Path("mine.py").write_text("seen = []\nasync def p(n, c):\n seen.append(1)\n return len(seen)")
    line = SMALL.replace("mis-cd", "mine.py:p")
    assert "audit" not in call(f"{line} --no-audit").stderr
    assert "warning: mine.py:p failed its audit" in call(line).stderr


def test_a_store_alone_is_reported_with_or_without_its_history():
    for rounds in (1, 2):
        Path("mine.py").write_text(f"async def p(n, c):\n await c.sleep({rounds})")
        outcome = call(SMALL.replace("mis-cd", "mine.py:p"))
    assert "--history" in outcome.stdout
    for line, rounds in [
        ("sweep --store runs.sqlite", "22"),
        ("sweep --store runs.sqlite --history", "1122"),
        (SMALL.replace("mis-cd", "mine.py:p") + " --history", "1122"),
    ]:
        assert call(f"{line} --export runs.csv").exit_code == 0
        assert [row["rounds"] for row in exported()] == list(rounds)
    assert "needs --topology and --seeds" in call("sweep --store x --protocol mis-cd").stderr


def test_ctrl_c_says_how_to_go_on(monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(local_pools.ThisProcess, "ended", interrupt)
    outcome = call(SMALL)
    assert outcome.exit_code == 130
    assert "The same command will do the rest" in outcome.stderr
