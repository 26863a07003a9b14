import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import sleepradio as sr
from sleepradio.cli import app


def command(words):
    return CliRunner().invoke(app, ["sweep", "--store", "runs.sqlite", *words.split()])


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = {"seeds": 4, "store": "runs.sqlite", "jobs": 0, "progress": False}
    return sr.sweep(["mis-cd-naive", "mis-cd"], "cycle", sizes=[4, 8, 16], **options)


def test_a_store_alone_gives_what_python_does(results):
    done = command("--compare energy_max --fit rounds:n --quantile rounds:0.5 --table t.tex")
    assert done.exit_code == 0
    assert str(results.compare("energy_max")) in done.stdout
    assert str(results.fit("rounds", of="n")) in done.stdout
    assert str(results.quantile("rounds", 0.5)) in done.stdout
    assert Path("t.tex").read_text(encoding="ascii") == results.table("other.tex")


def test_json_has_an_entry_for_each_flag(results):
    flags = "--compare rounds --compare failed --baseline mis-cd --fit rounds --quantile rounds:.99"
    found = json.loads(command(f"{flags} --json").stdout)
    assert [entry["metric"] for entry in found["comparisons"]] == ["rounds", "failed"]
    first = found["comparisons"][0]["results"][0]
    assert found["groups"][first["baseline"]]["protocol"] == "mis-cd"
    assert first["ratio"] == results.compare("rounds", "mis-cd")[0].ratio.to_dict()
    assert found["fits"][0]["results"][1]["groups"] == [1, 3, 5]
    assert [x["high"] for x in found["quantiles"][0]["results"]] == [None] * 6
    assert "fits" not in json.loads(command("--json").stdout)


@pytest.mark.parametrize(
    ("flags", "words"),
    [("--fit rounds", "Dashed"), ("--fit rounds --plot-kind tail", "runs above")],
)
def test_the_plot_has_the_fit_or_the_tails(flags, words, results):
    assert command(f"{flags} --plot p.svg").exit_code == 0
    assert words in Path("p.svg").read_text(encoding="utf-8")


def test_an_analysis_that_is_refused_does_not_cost_the_rest(results):
    done = command("--fit failed --compare rounds --table t.md")
    assert done.exit_code == 2
    assert "error: there is no fit for" in done.stderr
    assert "shared seeds" in done.stdout
    assert Path("t.md").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--quantile rounds", "METRIC:Q"),
        ("--quantile rounds:99", "between 0 and 1"),
        ("--baseline mis-cd", "needs --compare"),
        ("--compare rounds --baseline mis", "must be one of mis-cd"),
        ("--plot-kind tail", "needs --plot"),
        ("--plot p.png --plot-kind tails", "one of means, tail"),
        ("--table t.txt", ".tex or .md"),
    ],
)
def test_a_bad_flag_is_refused_before_any_run(flags, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = command(f"--protocol mis-cd --topology cycle:n=4 --seeds 1 {flags}")
    assert (done.exit_code, words in done.stderr) == (2, True)
    assert not Path("runs.sqlite").exists()
