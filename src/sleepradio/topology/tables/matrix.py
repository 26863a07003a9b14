"""Square matrices of adjacency or link quality, with or without labels. A row is a sender."""

import itertools
import math

import attrs

from ...base.text import quoted
from ..builder import GraphBuilder
from ..errors import InputError
from . import column_names
from .link_quality import LinkMeasurements
from .split import ABSENT, BLANKS, SAMPLE_ROWS, Row, find_separator, is_number, loosely, split_rows

_WORDS = {"false": 0.0, "true": 1.0, **dict.fromkeys(ABSENT, 0.0)}


@attrs.frozen
class Matrix:
    names: list[str]
    entries: dict[tuple[int, int], float]  # those that are not 0 or absent
    lines: list[int]
    labelled: bool
    sure: bool  # too regular to be any other table
    remarks: list[str]  # the headings of the columns of words beside it

    def add(self, builder: GraphBuilder, *, chosen: bool = False) -> None:
        size, options = len(self.names), builder.options
        builder.reading = f"A {size} × {size} matrix, whose rows are senders, " + (
            "with labels" if self.labelled else "numbered from 0"
        )
        if self.remarks:
            builder.notes.append(f"ignored the column {', '.join(map(quoted, self.remarks))}")
        for name in self.names:
            builder.node(name)
        entries = {(u, v): value for (u, v), value in self.entries.items() if u != v}
        if len({u < v for u, v in entries}) == 1:  # one triangle stands for both
            entries |= {(v, u): value for (u, v), value in entries.items()}
            builder.reading += ". Its one triangle stands for both directions"
        varied = len(set(entries.values())) > 1
        # Measurements cover nearly every pair, where the edges of a graph seldom do.
        full = varied and len(entries) >= 0.9 * size * (size - 1)
        if options.threshold is not None:
            options.allow_only("a matrix", "threshold", "links")
            measured = LinkMeasurements(builder, "entry", None)
            for (u, v), value in entries.items():
                measured.add(u, v, value, self.lines[u])
            measured.join()
            if full and min(entries.values()) > 0 and measured.kind is None:
                builder.notes.append("kept the high entries, which is wrong if they are distances")
            return
        options.allow_only("a matrix of edges")
        if full and not chosen:
            raise InputError(
                "is a matrix with a value for all or nearly all pairs; if high values are good "
                "links, give --threshold. With --format matrix, each entry but 0 is an edge"
            )
        if varied and not chosen:
            builder.notes.append(
                "read each entry but 0 as an edge (for qualities, give --threshold)"
            )
        builder.add_arcs([*entries, *(pair for pair in self.entries if pair[0] == pair[1])])


def read_matrix(text: str, builder: GraphBuilder) -> None:
    _parse(text, builder, guessing=False).add(builder, chosen=True)


def find_matrix(text: str, builder: GraphBuilder) -> Matrix | None:
    try:
        return _parse(text, builder, guessing=True)
    except _NoMatrixError:
        return None


class _NoMatrixError(InputError):
    """Another guess may fit."""


def _parse(text: str, builder: GraphBuilder, guessing: bool) -> Matrix:
    separator, text = find_separator(text)
    rest = split_rows(text, separator)
    # Up to three lines of title or size may stand above the two rows that give the width.
    rows = list(itertools.islice(rest, 5))
    while len(rows) > 2 and _is_title(rows[0][1], len(rows[-1][1])):
        del rows[0]
    width = max((len(fields) for _, fields in rows), default=0)
    rows += itertools.islice(rest, width + 2)  # enough to see that a table is too long
    # A table names its ends or axes early, so a wide row need not be simplified to its end.
    simple = [column_names.simplify(name) for _, top in rows[:1] for name in top[:300]]
    if not rows or (guessing and (column_names.ends(simple) or column_names.place(simple))):
        raise _NoMatrixError("holds no rows")
    rows, remarks = _without_remarks(rows)
    width -= len(remarks)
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
    binary = set(values.values()) <= {0, 1}
    has_empty_corner = labels == "both" and not rows[0][1][0]
    # A flaw in what can only be a matrix is an error. Otherwise another guess may still fit.
    rows_of_bits = binary and width >= max(3, size)  # two columns of bits may be edges
    # Hundreds of columns of nothing but numbers are no attributes of an edge or a node.
    too_wide_for_a_table = len(body[-1][1]) >= 200 and not any(map(math.isnan, values.values()))
    labelled_grid = has_empty_corner and size > 3  # pandas labels three columns alike
    must_be_matrix = rows_of_bits or too_wide_for_a_table or labelled_grid
    refusal = InputError if must_be_matrix and builder.options.radius is None else _NoMatrixError
    has_word_in_corner = labels == "both" and math.isnan(_value(rows[0][1][0]))
    rows_may_end_early = has_empty_corner or (has_word_in_corner and bool(values))
    places = {name: at for at, name in enumerate(names)}
    entries: dict[tuple[int, int], float] = {}
    for u, (line, fields) in enumerate(body):
        # Only under labels, or on the diagonal, can an empty last cell be told from a lost one.
        least = size if separator == BLANKS else 0 if rows_may_end_early else size - (u == size - 1)
        if not least <= len(fields) <= size:
            raise refusal(
                f"looks like a matrix, but has {size:,} rows, and {len(fields):,} values in this "
                "one; make it square, or for another table give --columns",
                line,
            )
        if bad := [cell for cell in fields if not math.isfinite(values[cell])]:
            raise refusal(f"an entry is {quoted(bad[0])}, expected a number", line)
        entries |= {(u, places[order[v]]): values[c] for v, c in enumerate(fields) if values[c]}
        builder.check_edges(len(entries) // 2, line)

    symmetric = all(entries.get((v, u)) == value for (u, v), value in entries.items())
    even_diagonal = len({entries.get((k, k)) for k in range(size)}) == 1
    large = size > 4  # wider than id x y z, so hardly square by chance
    if labels == "both":  # pandas labels three rows of three numbers like that, too
        sure = even_diagonal or binary or large or not _are_row_numbers(names)
    elif labels:
        sure = even_diagonal and (symmetric or (labels == "top" and (binary or large)))
    else:
        starts_with_ids = all(x.is_integer() and x > 0 for (_, v), x in entries.items() if v < 2)
        may_be_weighted_edges = size <= 3 and starts_with_ids
        may_be_table = may_be_weighted_edges or _are_row_numbers([row[0] for _, row in rows])
        very_large = size > 7  # size alone needs a wider margin when there are no labels
        sure = binary or symmetric or (even_diagonal and not may_be_table) or very_large
    may_be_two_edges = size < 3 and labels != "both"
    if guessing and (may_be_two_edges or not (sure or even_diagonal or large)):
        raise _NoMatrixError("")
    return Matrix(names, entries, [line for line, _ in body], bool(labels), sure, remarks)


def _without_remarks(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Take the columns of words out of a matrix that has labels on both sides, and name them."""
    top, body = rows[0][1], [fields for _, fields in rows[1:]]
    labels = {fields[0] for fields in body}
    others = [at for at, heading in enumerate(top) if at and heading not in labels]
    is_square = len(top) - 1 - len(others) == len(labels) == len(body) > 1
    cells = (cell for at in others for fields in body for cell in fields[at : at + 1])
    if not (is_square and others and all(top[at] for at in others)) or any(map(is_number, cells)):
        return rows, []
    dropped = set(others)
    kept = [(line, [c for at, c in enumerate(row) if at not in dropped]) for line, row in rows]
    return kept, [top[at] for at in others]


def _unlabel(rows: list[Row], width: int) -> tuple[str, list[str], list[str], list[Row]]:
    """Where the labels are, those of the rows and of the columns, and the rows without them."""
    top, firsts = rows[0][1], [fields[0] for _, fields in rows]
    rests = [(line, fields[1:]) for line, fields in rows]
    # The top row may lack a corner, and may list the labels in another order.
    for order in (top[1:], top):
        # A number in the corner of up to four columns may well be a cell of data.
        corner_fits = order is top or math.isnan(loosely(top[0])) or len(order) > 3
        same = sorted(set(order) - {""}) == sorted(firsts[1:]) == sorted(order)
        if corner_fits and same and len(order) > 1:
            return "both", firsts[1:], order, rests[1:]
    # R heads the columns V1, V2, ... or X1, X2, ... Up to three may be coordinates.
    if not top[0] and len(top) > 4 and [name.lstrip("VX") for name in top[1:]] == firsts[1:]:
        return "both", firsts[1:], firsts[1:], rests[1:]
    if len(rows) - 1 == width == len(set(top)):
        return "top", top, top, rows[1:]
    words = all(math.isnan(_value(first)) for first in firsts)
    if len(rows) == width - 1 == len(set(firsts)) and (words or _are_row_numbers(firsts)):
        return "left", firsts, firsts, rests
    numbers = [str(k) for k in range(len(rows))]
    return "", numbers, numbers, rows


def _is_title(fields: list[str], width: int) -> bool:
    states_size = width > 3 and fields == [str(width)] * 2  # in a narrow table, "3 3" is a row
    too_short_for_labels = len(fields) < width - 1 and math.isnan(_value(fields[0]))
    return states_size or len(fields) == 1 < width or too_short_for_labels


def _has_stray_labels(rows: list[Row]) -> bool:
    """Tell whether a top row of words comes up again in one column, and the others hold numbers."""
    top, *body = ([cell.casefold() for cell in fields[:SAMPLE_ROWS]] for _, fields in rows)
    if any(map(is_number, top)):
        return False
    worded = [
        set(column)
        for column in itertools.zip_longest(*body, fillvalue="")
        if 2 * sum(math.isnan(_value(cell)) for cell in column) > len(column)
    ]
    return len(worded) == 1 and len(worded[0].intersection(top) - {""}) > 2  # two may be chance


def _value(cell: str) -> float:
    return _WORDS.get(cell.lower(), loosely(cell))


def _are_row_numbers(cells: list[str]) -> bool:
    return any(cells == [str(k + start) for k in range(len(cells))] for start in (0, 1))
