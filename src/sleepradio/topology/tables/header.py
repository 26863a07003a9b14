"""Where the data of a table begin, below any title, and what its columns are called."""

import math
from collections import Counter

from ...base.text import quoted
from . import column_names
from .split import ABSENT, BLANKS, Row, is_number, loosely, split_rows

TITLE_ROWS = 20  # the most that a title is taken to fill
_TWO_WORD_IDS = [[noun, "id"] for noun in ("node", "mote", "sensor")]


def find_header(
    rows: list[Row], comments: list[str], separator: str, notes: list[str]
) -> tuple[list[str], int]:
    """Give the header, if any, and how many of the first ``rows`` are not data."""
    for at, (line, fields) in enumerate(rows[:TITLE_ROWS]):
        if _is_known_header(fields, rows[at + 1 :]):
            if at:
                notes.append(f"skipped the title above the header in line {line}")
            return _words_joined(fields, separator), at + 1
        if len(fields) > 1 and all(map(is_number, fields)):
            break
    for comment in reversed(comments[-3:]):
        bare = comment.lstrip("#%/ ").replace('"', "")[:1000]
        for between in (separator, ",", BLANKS):
            fields = _words_joined(next(split_rows(bare, between), (0, []))[1], between)
            axes = column_names.likely_axes([column_names.simplify(field) for field in fields])
            if len(fields) == usual_width(rows) and (axes or _is_known_header(fields, rows)):
                return fields, 0
    skip = 0
    while skip < min(TITLE_ROWS, len(rows) - 1) and _is_heading(rows[skip][1], rows[skip + 1 :]):
        skip += 1
    if not skip:
        return [], 0
    line, fields = rows[skip - 1]
    notes.append(f"took line {line}, {quoted(' '.join(fields))}, for a heading")
    return fields if len(fields) == usual_width(rows[skip:]) else [], skip


def _words_joined(header: list[str], separator: str) -> list[str]:
    """Between blanks, "node id" and "x (m)" are one heading each."""
    if separator != BLANKS:
        return header
    header = [name for name in header if column_names.simplify(name)]
    return header[1:] if [name.lower() for name in header[:2]] in _TWO_WORD_IDS else header


def column_of(rows: list[Row], at: int) -> list[str]:
    return [fields[at] for _, fields in rows if at < len(fields) and fields[at]]


def mostly_numbers(values: list[str]) -> bool:
    return 2 * sum(math.isnan(loosely(value)) for value in values) < len(values)


def usual_width(rows: list[Row]) -> int:
    return Counter(len(fields) for _, fields in rows).most_common(1)[0][0]


def _recurs(fields: list[str], body: list[Row]) -> bool:
    """Tell whether the cells show up in other rows, as ids do and headings do not."""
    cells = set(fields) - {""}
    return any(not cells.isdisjoint(other) for _, other in body if other != fields)


def _named_columns(fields: list[str]) -> list[int]:
    names = [column_names.simplify(field) for field in fields]
    return column_names.ends(names) or column_names.place(names)


def _is_known_header(fields: list[str], body: list[Row]) -> bool:
    named = _named_columns(fields)
    if not named or not body:
        return bool(named)
    if len(fields) > usual_width(body) and any(_named_columns(row) for _, row in body[:3]):
        return False  # a title such as "Links from A to B"
    # "tx rx" and "x y" may also be edges.
    names = {column_names.simplify(fields[at]) for at in named}
    if len(fields) > 2 or names == {"source", "target"}:
        return True
    return not _recurs(fields, body) and (names != {"x", "y"} or is_number(body[0][1][-1]))


def _is_heading(fields: list[str], body: list[Row]) -> bool:
    """Tell whether a row of unfamiliar words is a title or a header, and not data."""
    cells = [cell for cell in fields if cell]
    # pandas numbers the columns that have no names.
    if len(cells) > 1 and cells == [str(k) for k in range(len(cells))]:
        return not fields[0] or all("." in cell for cell in column_of(body, 0))
    if not cells or is_number(cells[0]) or _recurs(cells[:1], body):
        return False
    if len(cells) == 1:
        return True
    if len(fields) != usual_width(body):
        like_data = is_number(cells[-1]) or _recurs(cells, body) or _is_numbered(cells[0], body)
        return mostly_numbers(column_of(body, 0)) or not like_data
    # The first three marks of absence (nothing, a dash and a question mark) may head a column.
    holds_values = any(is_number(cell) or cell.lower() in ABSENT[3:] for cell in cells)
    if holds_values or _recurs(cells, body):
        return False
    if any(cell and mostly_numbers(column_of(body, at)) for at, cell in enumerate(fields)):
        return True
    first, second = map(column_names.simplify, cells[:2])  # as in "node1,node2" or "gene_a,gene_b"
    if first + second in ("uv", "ij", "st"):
        return all(len(cell) > 1 for cell in column_of(body, 0))
    paired = first[:-1] == second[:-1] and first[-1:] + second[-1:] in ("12", "ab")
    return paired and len(first) > 2 and not _is_numbered(cells[0], body)


def _is_numbered(cell: str, body: list[Row]) -> bool:
    """Tell whether ``cell`` is one of a series of ids such as ``node1``, ``node3``."""
    return len(cell) > 1 and any(fields[0].startswith(cell[:-1]) for _, fields in body)
