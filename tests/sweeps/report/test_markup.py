import shutil
import subprocess
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import sleepradio as sr

NAMES = [
    r"[a] \input{x} 50% #1 & $y_2^3$ ~",
    "*b* <i>|\"--!`' [c](d) _e_ &amp;",
    "Zoë Δ 日本 😀\x1b",
]


@pytest.fixture
def results(quick):
    return quick(dict.fromkeys(NAMES, "mis-cd"), max_rounds=3)


def test_markdown_shows_users_text_as_text_and_has_the_caveats(results):
    tokens = MarkdownIt().enable("table").parse(results.table())
    inline = [child for token in tokens for child in token.children or ()]
    assert {child.type for child in inline} == {"text", "softbreak"}
    texts = [child.content for child in inline]
    assert {*NAMES[:2], "Zoë Δ 日本 😀\\x1b", *results.caveats()} <= set(texts)
    assert results.table("t.md") == Path("t.md").read_text(encoding="utf-8") == results.table()


def test_latex_escapes_users_text_and_has_the_caveats(results):
    text = results.table("t.tex")
    assert Path("t.tex").read_text(encoding="ascii") == text
    assert r"{[}a{]} \textbackslash{}input\{x\} 50\% \#1 \& \$y\_2" in text
    assert r"Zo\"{e} $\Delta$ $<$U+65E5$>$" in text
    assert "6 of 6 runs were stopped by -{}-max-rounds" in text


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(results):
    results.table("t.tex")
    paper = r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{t}\end{document}"
    Path("paper.tex").write_text(paper, encoding="ascii")
    subprocess.run(["pdflatex", "-halt-on-error", "paper"], check=True, stdin=subprocess.DEVNULL)


def test_a_table_has_one_of_two_formats(results):
    with pytest.raises(sr.OptionError, match=r"must end in \.tex or \.md"):
        results.table("t.csv")
