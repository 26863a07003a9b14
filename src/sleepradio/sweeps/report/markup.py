"""A sweep's summary for a paper: in LaTeX or in Markdown. Users' text stays text in both."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...base.errors import OptionError
from ...base.outputs import PathName, check_outputs, whole_file
from ...base.text import printable
from .table import SummaryTable

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_LATEX = {
    **{char: f"\\{char}" for char in "#$%&_{}"},
    # In braces, these are no argument of the \\ before them, and join no ligature.
    **{char: f"{{{char}}}" for char in "[]*'"},
    **{char: f"${char}$" for char in "<>|"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\`{}",
    '"': r"\texttt{\char34}",
    **dict(
        zip("ßæÆøØłŁ", [rf"\{x}{{}}" for x in ("ss", "ae", "AE", "o", "O", "l", "L")], strict=True)
    ),
    **dict(zip("±×≤≥µ", [rf"$\{x}$" for x in ("pm", "times", "leq", "geq", "mu")], strict=True)),
    **dict(
        zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", [rf"$\{x}$" for x in _GREEK.split()], strict=True)
    ),
    "²": "$^2$",
    "³": "$^3$",
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030b\u030c\u0327", "`'^~\"rHvc", strict=True)
)

# An underscore inside a word is plain. A colon, a dot and an @ matter only where they make a link.
_MARKDOWN = re.compile(r"[\\`*\[\]|$~@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


class Markdown(str):
    """Text that a notebook shows as a table."""

    __slots__ = ()

    def _repr_markdown_(self) -> str:
        return str(self)


def check_table_path(path: PathName, inputs: Iterable[PathName | None] = ()) -> None:
    """Call it before the work, not after."""
    check_outputs(path, inputs=inputs)
    if Path(path).suffix.lower() not in (".tex", ".md"):
        raise OptionError(f"cannot write a table to {path}: the name must end in .tex or .md")


def write_table(
    table: SummaryTable, path: PathName | None, inputs: Sequence[PathName | None]
) -> str:
    """Give the table's text, and save it if there is a ``path``."""
    if not table.rows:
        raise OptionError("there is nothing to put in a table: the store has no finished run")
    if path is None:
        return _markdown(table)
    check_table_path(path, inputs)
    text = _latex(table) if Path(path).suffix.lower() == ".tex" else _markdown(table)
    with whole_file(path, inputs=inputs) as temporary:
        temporary.write_text(text, encoding="utf-8")
    return text


def _latex(table: SummaryTable) -> str:
    def line(row: Sequence[str]) -> str:
        cells = list(map(_as_latex, row))
        cells[table.names :] = [re.sub(r"^-(?=\d)", "$-$", cell) for cell in cells[table.names :]]
        return " & ".join(cells) + r" \\"

    head, *body = map(line, table.rows)
    columns = ("l" * table.names).ljust(len(table.rows[0]), "r")
    lines = [
        r"% \input this in a document that has \usepackage{booktabs}.",
        rf"\noindent\begin{{tabular}}{{{columns}}}",
        *(r"\toprule", head, r"\midrule", *body, r"\bottomrule"),
        r"\end{tabular}",
        r"\par\smallskip",
        r"{\footnotesize\raggedright",
        *map(_as_latex, table.remarks),
        r"\par}",
    ]
    return "\n".join(lines) + "\n"


def _as_latex(text: str) -> str:
    """Write it in ASCII, for any engine and font. What LaTeX lacks is named by its code point."""

    def spelt(char: str) -> str:
        if char in _LATEX or char.isascii():
            return _LATEX.get(char, char)
        letter, *marks = list(unicodedata.normalize("NFD", char))
        if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
            return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
        return f"$<$U+{ord(char):04X}$>$"

    latex = "".join(map(spelt, unicodedata.normalize("NFC", printable(text))))
    return re.sub(r"([-,])(?=\1)", r"\1{}", latex)  # two of these would make a dash or a quote


def _markdown(table: SummaryTable) -> Markdown:
    head, *body = [list(map(_as_markdown, row)) for row in table.rows]
    widths = [max(3, *map(len, column)) for column in zip(head, *body, strict=True)]
    sides = ("<" * table.names).ljust(len(head), ">")
    forms = [f"{side}{width}" for side, width in zip(sides, widths, strict=True)]
    rule = [format(":", f"-{form}") for form in forms]
    lines = [f"| {' | '.join(map(format, row, forms))} |" for row in (head, rule, *body)]
    return Markdown("\n".join([*lines, "", *map(_as_markdown, table.remarks)]) + "\n")


def _as_markdown(text: str) -> str:
    text = printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return _MARKDOWN.sub(r"\\\g<0>", text)
