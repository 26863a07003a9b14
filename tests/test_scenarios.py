import subprocess
import sys
from pathlib import Path

import pytest

SCENARIOS = Path(__file__).parents[1] / "scenarios"


def is_long(script):
    return "--quick" in script.read_text(encoding="utf-8") or script.parent.name == "benchmarks"


SCRIPTS = [
    pytest.param(script, marks=[pytest.mark.slow] if is_long(script) else [], id=script.name)
    for script in sorted(SCENARIOS.rglob("*.py"))
]


@pytest.mark.parametrize("script", SCRIPTS)
def test_a_scenario_runs_from_any_folder(script, tmp_path):
    quick = ["--quick"] if is_long(script) else []
    done = subprocess.run(
        [sys.executable, script, *quick], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.strip()
    assert "valid: False" not in done.stdout
    assert "DISAGREE" not in done.stdout


def test_the_gallery_shows_every_scenario():
    gallery = (SCENARIOS.parent / "docs/gallery.md").read_text(encoding="utf-8")
    assert [p.name for p in SCENARIOS.glob("*.py") if f"/scenarios/{p.name})" not in gallery] == []
