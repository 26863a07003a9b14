"""Square matrices of adjacency or link quality, with or without labels. A row is a sender."""

import itertools
import math

import attrs

from ...base.text import quoted
from ..builder import GraphBuilder
from ..errors import InputError
from . import column_names
from .link_quality import Measured
from .split import ABSENT, BLANKS, SAMPLE_ROWS, Row, find_separator, is_number, loosely, split_rows

_WORDS = {"false": 0.0, "true": 1.0, **dict.fromkeys(ABSENT, 0.0)}


@attrs.frozen
class Matrix:
    names: list[str]
    entries: dict[tuple[int, int], float]  # those that are not 0 or absent
    lines: list[int]
    labelled: bool
    sure: bool  # too regular to be any other table

    def add(self, draft: GraphBuilder, *, chosen: bool = False) -> None:
        size, options = len(self.names), draft.options
        draft.reading = f"A {size} × {size} matrix, whose rows are senders, " + (
            "with labels" if self.labelled else "numbered from 0"
        )
        for name in self.names:
            draft.node(name)
        entries = {(u, v): value for (u, v), value in self.entries.items() if u != v}
        if len({u < v for u, v in entries}) == 1:  # one triangle stands for both
            entries |= {(v, u): value for (u, v), value in entries.items()}
            draft.reading += ". Its one triangle stands for both directions"
        varied = len(set(entries.values())) > 1
        full = varied and len(entries) >= 0.9 * size * (size - 1)
        if options.threshold is not None:
            options.allow_only("a matrix", "threshold", "links")
            measured = Measured(draft, "entry", None)
            for (u, v), value in entries.items():
                measured.add(u, v, value, self.lines[u])
            measured.join()
            if full and min(entries.values()) > 0 and measured.kind is None:
                draft.notes.append("kept the high entries, which is wrong if they are distances")
            return
        options.allow_only("a matrix of edges")
        if full and not chosen:
            raise InputError(
                "is a matrix with a value for all or nearly all pairs; if high values are good "
                "links, give --threshold. With --format matrix, each entry but 0 is an edge"
            )
        if varied and not chosen:
            draft.notes.append("read each entry but 0 as an edge (for qualities, give --threshold)")
        draft.add_arcs([*entries, *(pair for pair in self.entries if pair[0] == pair[1])])


def read_matrix(text: str, draft: GraphBuilder) -> None:
    _parse(text, draft, guessing=False).add(draft, chosen=True)


def find_matrix(text: str, draft: GraphBuilder) -> Matrix | None:
    try:
        return _parse(text, draft, guessing=True)
    except _NoMatrixError:
        return None


class _NoMatrixError(InputError):
    """Another reading may fit."""


def _parse(text: str, draft: GraphBuilder, guessing: bool) -> Matrix:
    separator, text = find_separator(text)
    rest = split_rows(text, separator)
    rows = list(itertools.islice(rest, 5))
    # Above the matrix there may be a title, or its size.
    while len(rows) > 2 and _is_title(rows[0][1], len(rows[-1][1])):
        del rows[0]
    width = max((len(fields) for _, fields in rows), default=0)
    rows += itertools.islice(rest, width + 2)
    simple = [column_names.simplify(name) for _, top in rows[:1] for name in top[:300]]
    if not rows or (guessing and (column_names.ends(simple) or column_names.place(simple))):
        raise _NoMatrixError("holds no rows")
    labels, names, order, body = _unlabel(rows, width)
    if margin := min(next(at for at, cell in enumerate(row) if cell) for _, row in rows):
        inner = [(line, fields[margin:]) for line, fields in rows]  # a sheet's empty columns
        if (found := _unlabel(inner, width - margin))[0] == "both":
            rows, (labels, names, order, body) = inner, found

    if labels != "both" and _has_stray_labels(rows[:SAMPLE_ROWS]):
        raise InputError(
            "looks like a matrix, but the labels in its top row are not those in its first column",
            rows[0][0],
        )
    size = len(names)
    values = {cell: _value(cell) for cell in {cell for _, fields in body for cell in fields}}
    bits = set(values.values()) <= {0, 1}
    wide = len(body[-1][1]) > 199 and not any(map(math.isnan, values.values()))
    cornered = labels == "both" and not rows[0][1][0]
    meant = (bits and width >= max(3, size)) or wide or (cornered and size > 3)
    gaps = cornered or (labels == "both" and math.isnan(_value(rows[0][1][0])) and bool(values))
    refusal = InputError if meant and draft.options.radius is None else _NoMatrixError
    places = {name: at for at, name in enumerate(names)}
    entries: dict[tuple[int, int], float] = {}
    for u, (line, fields) in enumerate(body):
        # Only under labels, or on the diagonal, can an empty last cell be told from a lost one.
        least = size if separator == BLANKS else 0 if gaps else size - (u == size - 1)
        if not least <= len(fields) <= size:
            raise refusal(
                f"looks like a matrix, but has {size:,} rows, and {len(fields):,} values in this "
                "one; make it square, or for another table give --columns",
                line,
            )
        if bad := [cell for cell in fields if not math.isfinite(values[cell])]:
            raise refusal(f"an entry is {quoted(bad[0])}, expected a number", line)
        entries |= {(u, places[order[v]]): values[c] for v, c in enumerate(fields) if values[c]}
        draft.check_edges(len(entries) // 2, line)

    mirrored = all(entries.get((v, u)) == value for (u, v), value in entries.items())
    level = len({entries.get((k, k)) for k in range(size)}) == 1  # along the diagonal
    if labels == "both":  # pandas labels three rows of three numbers like that, too
        sure = level or bits or size > 4 or not _counts(names)
    elif labels:
        sure = level and (mirrored or (labels == "top" and (bits or size > 4)))
    else:
        ids = all(value.is_integer() and value > 0 for (_, v), value in entries.items() if v < 2)
        plain = level and (size > 3 or not ids) and not _counts([row[0] for _, row in rows])
        sure = bits or mirrored or plain or size > 7
    if guessing and ((size < 3 and labels != "both") or not (sure or level or size > 4)):
        raise _NoMatrixError("")
    return Matrix(names, entries, [line for line, _ in body], bool(labels), sure)


def _unlabel(rows: list[Row], width: int) -> tuple[str, list[str], list[str], list[Row]]:
    """Where the labels are, those of the rows and of the columns, and the rows without them."""
    top, firsts = rows[0][1], [fields[0] for _, fields in rows]
    rests = [(line, fields[1:]) for line, fields in rows]
    # The top row may lack a corner, and may list the labels in another order.
    for order in (top[1:], top):
        cornered = order is top or math.isnan(loosely(top[0])) or len(order) > 3
        same = sorted(set(order) - {""}) == sorted(firsts[1:]) == sorted(order)
        if cornered and same and len(order) > 1:
            return "both", firsts[1:], order, rests[1:]
    # R heads the columns V1, V2, ... or X1, X2, ...
    if not top[0] and len(top) > 4 and [name.lstrip("VX") for name in top[1:]] == firsts[1:]:
        return "both", firsts[1:], firsts[1:], rests[1:]
    if len(rows) - 1 == width == len(set(top)):
        return "top", top, top, rows[1:]
    words = all(math.isnan(_value(first)) for first in firsts)
    if len(rows) == width - 1 == len(set(firsts)) and (words or _counts(firsts)):
        return "left", firsts, firsts, rests
    numbers = [str(k) for k in range(len(rows))]
    return "", numbers, numbers, rows


def _is_title(fields: list[str], width: int) -> bool:
    if width > 3 and fields == [str(width)] * 2:
        return True
    return len(fields) == 1 < width or (len(fields) < width - 1 and math.isnan(_value(fields[0])))


def _has_stray_labels(rows: list[Row]) -> bool:
    """Whether a top row of words comes up again in one column, and the others hold numbers."""
    top, *body = ([cell.casefold() for cell in fields[:SAMPLE_ROWS]] for _, fields in rows)
    if any(map(is_number, top)):
        return False
    worded = [
        set(column)
        for column in itertools.zip_longest(*body, fillvalue="")
        if 2 * sum(math.isnan(_value(cell)) for cell in column) > len(column)
    ]
    return len(worded) == 1 and len(worded[0].intersection(top) - {""}) > 2


def _value(cell: str) -> float:
    return _WORDS.get(cell.lower(), loosely(cell))


def _counts(cells: list[str]) -> bool:
    return any(cells == [str(k + start) for k in range(len(cells))] for start in (0, 1))
