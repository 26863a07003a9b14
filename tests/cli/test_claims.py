import json
from pathlib import Path

import attrs
import pytest
import typer
from typer.testing import CliRunner

from sleepradio.claims import catalogue, scales
from sleepradio.claims.paper import cd
from sleepradio.cli.claims import claims
from sleepradio.cli.output import reporting
from sleepradio.workers import local_pools

app = typer.Typer(rich_markup_mode=None)
app.command()(reporting(claims))


@pytest.fixture(autouse=True)
def small(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(scales, "QUICK", attrs.evolve(scales.QUICK, beep={16: 2}))


def call(line):
    return CliRunner().invoke(app, line.split(), catch_exceptions=False)


def test_a_contradiction_is_a_result_and_a_second_call_runs_nothing(monkeypatch):
    line = "--quick --only cd-beep --only backoff-as-printed --out a/b --jobs 1"
    outcome = call(f"{line} --json")
    found = json.loads(outcome.stdout)
    assert outcome.exit_code == 0
    assert [(claim["id"], claim["verdict"]) for claim in found["claims"]] == [
        ("cd-beep", "consistent"),
        ("backoff-as-printed", "contradicted"),
    ]
    assert json.loads(Path("a/b/claims.json").read_text()) == found
    report = Path("a/b/report.md").read_text(encoding="utf-8")
    for claim in found["claims"]:
        assert all(claim[field] in report for field in ("statement", "bound", "measurement"))
        assert f"({claim['id']}.png)" in report
        assert Path(f"a/b/{claim['id']}.png").read_bytes().startswith(b"\x89PNG")

    monkeypatch.setattr(
        local_pools, "LocalPool", lambda jobs: pytest.fail("there is nothing to run")
    )
    printed = call(line).stdout
    assert "cd-beep: true by construction" in printed
    assert "\n1 contradicted, 1 true by construction. " in printed
    assert "| [cd-beep](#cd-beep) | true by construction | 8 comparisons: 0 confirmed" in report


def test_a_claim_that_could_not_be_measured_gives_exit_1(monkeypatch):
    async def raises(node, channel):
        raise ValueError

    monkeypatch.setattr(catalogue, "CLAIMS", [cd.CdBeep(raises)])
    monkeypatch.setattr(local_pools, "LocalPool", lambda jobs: local_pools.ThisProcess())
    outcome = call("--quick")
    assert outcome.exit_code == 1
    assert "Not measured" in outcome.stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [("--only cd", "no claim 'cd'"), ("--out taken", "cannot make"), ("--jobs 0", "at least 1")],
)
def test_bad_input_exits_2_before_any_work(line, words):
    Path("taken").touch()
    outcome = call(line)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert words in outcome.stderr
    assert not Path("claims").exists()


@pytest.mark.parametrize("name", ["report.md", "claims.json", "cd-beep.png"])
def test_a_file_that_cannot_be_written_is_refused_before_any_work(name):
    Path("claims", name).mkdir(parents=True)
    outcome = call("--quick --only cd-beep")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert f"{name}: it is a folder" in outcome.stderr
    assert [path.name for path in Path("claims").iterdir()] == [name]


def test_a_report_is_never_written_over_the_runs():
    Path("claims").mkdir()
    Path("claims/report.md").symlink_to("runs.sqlite")
    outcome = call("--quick --only cd-beep")
    assert outcome.exit_code == 2
    assert "it is also an input" in outcome.stderr


def test_a_failed_write_leaves_the_earlier_report_whole(monkeypatch):
    def disk_full(path, *_, **__):
        path.write_bytes(b"{")
        raise OSError(28, "No space left on device")

    Path("claims").mkdir()
    Path("claims/claims.json").write_text("earlier")
    monkeypatch.setattr(local_pools, "LocalPool", lambda jobs: local_pools.ThisProcess())
    monkeypatch.setattr(Path, "write_text", disk_full)
    outcome = call("--quick --only cd-beep")
    assert outcome.exit_code == 2
    assert "No space left" in outcome.stderr
    assert Path("claims/claims.json").read_text() == "earlier"
