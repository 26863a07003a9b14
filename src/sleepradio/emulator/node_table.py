"""A run's nodes as a table: in text, in a notebook, or in pandas."""

from collections.abc import Hashable, Mapping, Sequence
from html import escape
from itertools import islice
from typing import TYPE_CHECKING

from ..base.text import printable, safe_repr, truncate

if TYPE_CHECKING:
    import pandas

_MOST_ROWS, _WIDEST_CELL = 20, 40

Nodes = Mapping[Hashable, object]


def frame(nodes: Nodes, columns: Sequence[str]) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas needs pandas: pip install pandas") from None
    index = pandas.Index(list(nodes), name="node", tupleize_cols=False)
    rows = [[getattr(node, name) for name in columns] for node in nodes.values()]
    table = pandas.DataFrame(rows, index, list(columns), dtype=object)
    for at, name in enumerate(columns):
        # Left to itself, pandas turns whole numbers beside a None into floats, and rounds them.
        values = [row[at] for row in rows if row[at] is not None]
        whole = all(type(value) is int and abs(value) < 2**63 for value in values)
        if len(values) == len(rows) and len(set(map(type, values))) == 1:
            table[name] = table[name].infer_objects()
        elif whole and (values or name.endswith("_at")):
            table[name] = table[name].astype("Int64")
    return table


def noted(notes: Sequence[str]) -> list[str]:
    """The lines in which every report of a run gives its caveats."""
    return [f"note: {note}" for note in notes]


def paragraphs(lines: Sequence[str]) -> str:
    return "".join(f"<p>{escape(printable(line))}</p>" for line in lines)


def text(heading: Sequence[str], nodes: Nodes, columns: Sequence[str]) -> str:
    rows, rest = _cells(nodes, columns)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
    return "\n".join([*map(printable, heading), *lines, *rest])


def html(heading: Sequence[str], nodes: Nodes, columns: Sequence[str]) -> str:
    (head, *rows), rest = _cells(nodes, columns)

    def line(tag: str, cells: list[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{paragraphs(heading)}'
        f"<table><thead>{line('th', head)}</thead><tbody>{body}</tbody></table>"
        f"{paragraphs(rest)}</div>"
    )


def _cells(nodes: Nodes, columns: Sequence[str]) -> tuple[list[list[str]], list[str]]:
    """The first rows, without the later columns that say nothing, and a line on the other rows."""
    first = dict(islice(nodes.items(), _MOST_ROWS))
    told = [
        name
        for at, name in enumerate(columns)
        if at < 6 or any(safe_repr(getattr(n, name)) not in ("None", "0") for n in first.values())
    ]
    rows = [[v, *(getattr(node, name) for name in told)] for v, node in first.items()]
    more = len(nodes) - len(first)
    rest = [f"and {more:,} more: see to_pandas()"] if more else []
    return [["node", *told], *([_cell(value) for value in row] for row in rows)], rest


def _cell(value: object) -> str:
    words = (
        "-" if value is None else printable(value if isinstance(value, str) else safe_repr(value))
    )
    return truncate(words, _WIDEST_CELL)
