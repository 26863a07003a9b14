"""A run's nodes as a table: in text, in a notebook, or in pandas."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from ..base.table import html_table, text_table
from ..base.text import printable, safe_repr, truncate

if TYPE_CHECKING:
    import pandas

_MOST_ROWS, _WIDEST_CELL = 20, 40
_ALWAYS_SHOWN = 6  # the first columns; the others matter only with faults or inputs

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


def text(heading: Sequence[str], nodes: Nodes, columns: Sequence[str]) -> str:
    rows, rest = _cells(nodes, columns)
    return "\n".join([*map(printable, heading), *text_table(rows, ">" * len(rows[0])), *rest])


def html(heading: Sequence[str], nodes: Nodes, columns: Sequence[str]) -> str:
    rows, rest = _cells(nodes, columns)
    return html_table(rows, heading, rest)


def _cells(nodes: Nodes, columns: Sequence[str]) -> tuple[list[list[str]], list[str]]:
    """The first rows, without the later columns that say nothing, and a line on the other rows."""
    first = dict(islice(nodes.items(), _MOST_ROWS))

    def is_blank(name: str) -> bool:
        return all(safe_repr(getattr(node, name)) in ("None", "0") for node in first.values())

    shown = [name for at, name in enumerate(columns) if at < _ALWAYS_SHOWN or not is_blank(name)]
    rows = [[v, *(getattr(node, name) for name in shown)] for v, node in first.items()]
    more = len(nodes) - len(first)
    rest = [f"and {more:,} more: see to_pandas()"] if more else []
    return [["node", *shown], *([_cell(value) for value in row] for row in rows)], rest


def _cell(value: object) -> str:
    if value is None:
        return "-"
    return truncate(printable(value if isinstance(value, str) else safe_repr(value)), _WIDEST_CELL)
