"""A table as people save it: its title, its header, its rows and its numbers."""

import itertools
import re
from collections import Counter
from collections.abc import Iterator

from sleepradio.topology.draft import finite
from sleepradio.topology.errors import InputError, counted, quoted
from sleepradio.topology.readers import columns
from sleepradio.topology.readers.rows import (
    BLANKS,
    COMMENT,
    SAMPLE_ROWS,
    Row,
    find_separator,
    is_number,
    split_rows,
)
from sleepradio.topology.text import lines

_TITLE_ROWS = 20
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")


class Table:
    """Iterates over the data rows. ``names`` holds the simplified header, if there is one."""

    def __init__(self, text: str, notes: list[str]) -> None:
        self.separator, self._text = find_separator(text)
        self.header: list[str] = []
        self._notes = notes
        self._decimal_marks: dict[str, str] = {}
        rows = list(itertools.islice(split_rows(self._text, self.separator), SAMPLE_ROWS))
        if not rows:
            raise InputError("holds no rows, only comments or empty lines")
        above = itertools.islice(lines(self._text), rows[0][0] - 1)
        self.comments = [line.strip() for line in above if line.lstrip().startswith(COMMENT)]
        self._skip = self._find_header(rows)
        self._header_row = self.header
        self.sample = rows[self._skip :]
        if not self.sample:
            raise InputError("has a header but no rows below it", rows[-1][0])
        self._margin = self._find_margin()
        self.header = self.header[self._margin :]
        self.sample = [(line, fields[self._margin :]) for line, fields in self.sample]
        self.names = [columns.simplify(name) for name in self.header]
        self.width = _usual_width(self.sample)
        self._note_rows_in_comments()

    def __iter__(self) -> Iterator[Row]:
        rows = split_rows(self._text, self.separator)
        rows = itertools.islice(rows, self._skip, None)
        if self._header_row:  # files that were joined repeat it
            rows = (row for row in rows if row[1] != self._header_row)
        return map(self._without_margin, rows) if self._margin else rows

    def column(self, at: int) -> list[str]:
        """The sampled values of a column, without the empty ones."""
        return _column(self.sample, at)

    def is_numeric(self, at: int) -> bool:
        return _mostly_numbers(self.column(at))

    def cell(self, row: Row, at: int, name: str) -> str:
        line, fields = row
        if at >= len(fields) or not fields[at]:
            raise InputError(f"{name} is missing from {quoted(self.shown(fields))}", line)
        return fields[at]

    def shown(self, fields: list[str]) -> str:
        return (self.separator if self.separator.isprintable() else " ").join(fields)

    def check_width(self, row: Row) -> None:
        """Refuse a row with too many fields, whose columns may have shifted."""
        line, fields = row
        expected = len(self.header) or self.width
        if len(fields) > expected:
            raise InputError(
                f"has {len(fields)} fields where {expected} are expected; "
                "put quotes around any value that holds the separator",
                line,
            )

    def number(self, row: Row, at: int, name: str) -> float:
        """Read a number with a decimal point or comma, whichever the whole table uses."""
        text = self.cell(row, at, name)
        mark = "," if "," in text else "." if "." in text else ""
        if mark and mark not in self._decimal_marks and is_number(text):
            self._adopt_mark(mark, text, name, row[0])
        return finite(
            text.replace(",", ".") if mark == "," and is_number(text) else text, name, row[0]
        )

    def _adopt_mark(self, mark: str, text: str, name: str, line: int) -> None:
        if self._decimal_marks:
            (other,) = self._decimal_marks.values()
            raise InputError(
                f"{name} is {quoted(text)} but an earlier number is {quoted(other)}; "
                "use one decimal mark, and no thousands separators",
                line,
            )
        if self.separator != ";" and _GROUPED.fullmatch(text):
            cells = (cell for _, fields in self for cell in fields)
            if all(_GROUPED.fullmatch(cell) for cell in cells if "," in cell and is_number(cell)):
                raise InputError(
                    f"{name} is {quoted(text)}, where the comma may mark decimals or thousands; "
                    "use a decimal point, and no thousands separators",
                    line,
                )
        self._decimal_marks[mark] = text

    def _find_header(self, rows: list[Row]) -> int:
        """Set ``header``, and return how many rows stand above the data."""
        for at, (line, fields) in enumerate(rows[:_TITLE_ROWS]):
            if _is_known_header(fields, rows[at + 1 :]):
                self.header = self._align(fields, rows[at + 1 :])
                if at:
                    self._notes.append(f"skipped the title above the header in line {line}")
                return at + 1
            if len(fields) > 1 and all(map(is_number, fields)):
                break
        for comment in reversed(self.comments[-3:]):
            for separator in (self.separator, ",", BLANKS):
                bare = comment.lstrip("#%/ ").replace('"', "")
                fields = self._align(next(split_rows(bare, separator), (0, []))[1], [])
                if len(fields) == _usual_width(rows) and _is_known_header(fields, rows):
                    self.header = fields
                    return 0
        skip = 0
        while skip < min(_TITLE_ROWS, len(rows) - 1) and _is_heading(
            rows[skip][1], rows[skip + 1 :]
        ):
            skip += 1
        if skip:
            line, fields = rows[skip - 1]
            self._notes.append(f"took line {line}, {quoted(self.shown(fields))}, for a heading")
            if len(fields) == _usual_width(rows[skip:]):
                self.header = self._align(fields, [])
            else:
                self.header = (
                    self._align(fields, rows[skip:]) if self._has_row_names(rows[skip:]) else []
                )
        return skip

    def _align(self, header: list[str], body: list[Row]) -> list[str]:
        if self.separator == BLANKS:
            header = [name for name in header if columns.simplify(name)]  # units, as in "x (m)"
        if self._has_row_names(body) and _usual_width(body) == len(header) + 1:
            return ["", *header]
        return header

    def _has_row_names(self, body: list[Row]) -> bool:
        """R starts each row with its quoted number, and gives that column no heading."""
        counts = all(fields[0] == str(k) for k, (_, fields) in enumerate(body, 1))
        return bool(body) and counts and '\n"1"' in self._text

    def _find_margin(self) -> int:
        """The number of empty columns at the left of a sheet."""
        rows = [fields for _, fields in self.sample] + [self.header] * bool(self.header)
        return min(next((at for at, cell in enumerate(row) if cell), 0) for row in rows)

    def _without_margin(self, row: Row) -> Row:
        line, fields = row
        if any(fields[: self._margin]):
            raise InputError("has a value in a column that is empty in the rows above", line)
        return line, fields[self._margin :]

    def _note_rows_in_comments(self) -> None:
        """An id such as ``#radio`` makes its row look like a comment."""
        if self.is_numeric(0) or not any(mark in self._text for mark in "#%"):
            return
        doubtful = [
            number
            for number, line in enumerate(lines(self._text), 1)
            if re.match(r"[#%]\w", line)
            and len(fields := line.split(self.separator[0].strip(" ") or None)) == self.width
            and [columns.simplify(field) for field in fields] != self.names
        ]
        if doubtful:
            self._notes.append(
                f"skipped {counted(len(doubtful), 'comment')} shaped like a row, from line "
                f"{doubtful[0]} (put quotes around an id that starts with # or %)"
            )


def _column(rows: list[Row], at: int) -> list[str]:
    return [fields[at] for _, fields in rows if at < len(fields) and fields[at]]


def _mostly_numbers(values: list[str]) -> bool:
    return 2 * sum(map(is_number, values)) > len(values)


def _usual_width(rows: list[Row]) -> int:
    return Counter(len(fields) for _, fields in rows).most_common(1)[0][0]


def _recurs(fields: list[str], body: list[Row]) -> bool:
    """Whether the cells show up in other rows, as ids do and headings do not."""
    cells = set(fields) - {""}
    return any(not cells.isdisjoint(other) for _, other in body if other != fields)


def _is_known_header(fields: list[str], body: list[Row]) -> bool:
    names = [columns.simplify(field) for field in fields]
    named = columns.ends(names) or columns.degrees(names) or columns.axes(names)
    if not named or _recurs([fields[at] for at in named], body[: _TITLE_ROWS * 10]):
        return False
    if body and (len(fields) > _usual_width(body) and any(_is_named(row) for _, row in body[:3])):
        return False  # a title such as "Links from A to B"
    # "x y" may also be an edge between two letters.
    return bool(columns.ends(names)) or len(fields) > 2 or not body or is_number(body[0][1][-1])


def _is_named(fields: list[str]) -> bool:
    names = [columns.simplify(field) for field in fields]
    return bool(columns.ends(names) or columns.degrees(names) or columns.axes(names))


def _is_heading(fields: list[str], body: list[Row]) -> bool:
    """Whether a row of unfamiliar words is a title or a header, and not data."""
    cells = [cell for cell in fields if cell]
    if not cells or is_number(cells[0]) or _recurs(cells[:1], body):
        return False
    if len(cells) == 1:
        return True
    if len(fields) != _usual_width(body):
        return _mostly_numbers(_column(body, 0)) or not (
            is_number(cells[-1]) or _recurs(cells[:2], body) or _is_numbered(cells[0], body)
        )
    if any(map(is_number, cells)) or _recurs(cells, body):
        return False
    if any(cell and _mostly_numbers(_column(body, at)) for at, cell in enumerate(fields)):
        return True
    first, second = map(columns.simplify, cells[:2])  # as in "node1,node2" or "gene_a,gene_b"
    paired = first[:-1] == second[:-1] and first[-1:] + second[-1:] in ("12", "ab")
    return paired and len(first) > 2 and not _is_numbered(cells[0], body)


def _is_numbered(cell: str, body: list[Row]) -> bool:
    """Whether ``cell`` is one of a series of ids such as ``node1``, ``node3``."""
    return len(cell) > 1 and any(fields[0].startswith(cell[:-1]) for _, fields in body)
