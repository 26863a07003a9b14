"""Each command that is printed works for files whose names start with a dash."""

import json
import shlex

import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app

OWN = """
async def everyone(node, channel):
    return True

def lonely(graph, result):
    return not graph.size()
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "-own.py").write_text(OWN)
    (tmp_path / "-edges.csv").write_text("source,target\n0,1\n")


def pasted(line):
    return CliRunner().invoke(app, shlex.split(line)[1:])


@pytest.mark.parametrize("out", [None, "-found"])
def test_a_hunt_s_command(out):
    options = {"runs": 50, "max_nodes": 2, "jobs": 0, "progress": False}
    found = sr.hunt("-own.py:everyone", check="-own.py:lonely", out=out, **options)
    assert json.loads(pasted(f"{found.command} --json").stdout)["problems"] == list(found.problems)


def test_a_sweep_s_command():
    [row] = sr.sweep("-own.py:everyone", "-edges.csv", seeds=1, jobs=0, progress=False)
    assert json.loads(pasted(f"{row.command} --json").stdout)["edges"] == 1


def test_the_hint_at_a_trace():
    done = pasted("sleepradio run ./-own.py:everyone path:n=2 --check mis --trace ./-run.trace")
    hint = done.stdout.partition("Look closer: ")[2]
    assert "node 0" in pasted(hint.replace("LABEL", "0").replace("ROUND", "0")).stdout
