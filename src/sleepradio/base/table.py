"""A table of users' text, for a terminal or a notebook."""

from collections.abc import Iterable, Sequence
from html import escape

from .text import printable


def text_table(rows: Iterable[Sequence[object]], align: str = "") -> list[str]:
    """The lines of a table. ``align`` has ``<`` or ``>`` for each column, and ``<`` by default.

    >>> text_table([["node", "awake"], ["a", 7]], "<>")
    ['node  awake', 'a         7']
    """
    cells = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = align.ljust(len(widths), "<")
    forms = [f"{side}{width}" for side, width in zip(sides, widths, strict=False)]
    return ["  ".join(map(format, row, forms)).rstrip() for row in cells]


def html_table(
    rows: Sequence[Sequence[object]], above: Iterable[str] = (), below: Iterable[str] = ()
) -> str:
    """A table whose first row has the headings, with paragraphs above and below it."""

    def tagged(tag: str, texts: Iterable[object]) -> str:
        return "".join(f"<{tag}>{escape(printable(text))}</{tag}>" for text in texts)

    head = "".join(f"<tr>{tagged('th', row)}</tr>" for row in rows[:1])
    body = "".join(f"<tr>{tagged('td', row)}</tr>" for row in rows[1:])
    table = f"<table><thead>{head}</thead><tbody>{body}</tbody></table>" if rows else ""
    content = tagged("p", above) + table + tagged("p", below)
    # These classes keep a user's dollar signs from becoming mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{content}</div>'
