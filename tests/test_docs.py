"""The examples in the README and the docs run, and print what they say.

A page's blocks run in order, in one empty folder. A ``python`` block is executed, and a ``text``
block right after it is its output. One that starts with ``# name.py`` is saved as that file too.
In a ``console`` block, each ``$`` line is a command, and the lines under it are its output.
``...`` matches anything. ``sh`` blocks are slow, or need the reader's files, and do not run.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```\n(?:\s*```text\n(.*?)^```\n)?", re.M | re.S)


def assert_matches(expected, actual):
    pattern = ".*".join(map(re.escape, " ".join(expected.split()).split("...")))
    pattern = pattern.replace(r"\ .*\ ", " (.* )?")
    assert re.fullmatch(pattern, " ".join(actual.split())), f"expected\n{expected}got\n{actual}"


def run_console(block):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for entry in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.M)[1:]:
        command, _, expected = entry.partition("\n")
        done = subprocess.run(
            command, shell=True, capture_output=True, text=True, env=os.environ | {"PATH": path}
        )
        assert done.returncode == 0 or (done.returncode == 1 and expected), (command, done.stderr)
        if expected.strip():
            assert_matches(expected, done.stdout)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}/{page.name}")
def test_the_examples_print_what_the_page_says(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for language, block, output in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "console":
            run_console(block)
        elif language == "python":
            if file := re.match(r"# (\w+\.py)\n", block):
                Path(file[1]).write_text(block, encoding="utf-8")
            exec(compile(block, f"<{page.name}>", "exec"), names)
            printed = capsys.readouterr().out
            if output:
                assert_matches(output, printed)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}/{page.name}")
def test_links_lead_to_files_and_headings_that_exist(page):
    for target in re.findall(r"\]\((?!http)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        file, _, anchor = target.partition("#")
        linked = page.parent / file if file else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_tests_that_the_docs_name_exist():
    tests = "".join(file.read_text(encoding="utf-8") for file in ROOT.glob("tests/**/test_*.py"))
    docs = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    named = re.findall(r"`(test_\w+)`", docs)
    assert named
    assert [name for name in named if f"def {name}(" not in tests] == []
