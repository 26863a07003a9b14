"""A table as people save it: its title, its header, its rows and its numbers."""

import functools
import itertools
import math
import re
from collections.abc import Iterator

from ...base.text import counted, quoted
from ..builder import GraphBuilder, finite
from ..decoding import lines
from ..errors import InputError
from . import column_names
from .header import column_of, find_header, mostly_numbers, usual_width
from .split import (
    BLANKS,
    COMMENT,
    SAMPLE_ROWS,
    Row,
    find_separator,
    is_number,
    loosely,
    note_thousands,
    split_rows,
)

_FLOAT = re.compile(r"-?\d++(?:[.,]0{1,2}|(?:[.,]\d++)?[eE]\+\d\d|\.0{4,})")
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2},\d{3}")


class Table:
    """Iterates over the data rows. ``names`` holds the simplified header, if there is one."""

    def __init__(self, text: str, builder: GraphBuilder) -> None:
        self.separator, self._text = find_separator(text)
        self._notes = notes = builder.notes
        self._decimal_marks: dict[str, str] = {}
        rows = list(itertools.islice(split_rows(self._text, self.separator), SAMPLE_ROWS))
        if not rows:
            raise InputError("holds no rows, only comments or empty lines")
        above = itertools.islice(lines(self._text), rows[0][0] - 1)
        self.comments = [line.strip() for line in above if line.lstrip().startswith(COMMENT)]
        self.has_count_row = self._starts_with_count(rows)
        self.header, skip = find_header(
            rows[self.has_count_row :], self.comments, self.separator, notes
        )
        self._skip = self.has_count_row + skip
        self._header_row = self.header
        self.sample = rows[self._skip :]
        if not self.sample:
            raise InputError("has a header but no rows below it", rows[-1][0])
        if self._has_row_names(sure=bool(builder.options.columns)):
            self.header = ["", *self.header]
        self._margin = self._find_margin()
        self.header = self.header[self._margin :]
        self.sample = [(line, fields[self._margin :]) for line, fields in self.sample]
        self.names = [column_names.simplify(name) for name in self.header]
        self.width = usual_width(self.sample)
        self._note_rows_in_comments()

    def __iter__(self) -> Iterator[Row]:
        rows = split_rows(self._text, self.separator)
        rows = itertools.islice(rows, self._skip, None)
        if self._header_row:  # files that were joined repeat it
            rows = (row for row in rows if row[1] != self._header_row)
        return map(self._without_margin, rows) if self._margin else rows

    def rows_with_ids(self, places: list[int]) -> Iterator[Row]:
        """The rows, with ids that numpy or pandas saved as floats (``7.0``) made whole again."""
        ids = [cell for at in places for cell in self.column(at)]
        floats = [cell for cell in ids if not cell.removeprefix("-").isdecimal()]
        if not floats or not all(map(_whole_form, floats)):
            return iter(self)
        self._notes.append(f"read ids such as {quoted(floats[0])} as whole numbers")
        return (
            (line, [(at in places and _whole_form(cell)) or cell for at, cell in enumerate(fields)])
            for line, fields in self
        )

    def lists(self) -> Iterator[Row]:
        """Give the rows, with any first ones that were taken for headings only for being words."""
        return iter(self) if self.is_numeric(0) else split_rows(self._text, self.separator)

    def heading(self, at: int) -> str:
        return "".join(self.header[at : at + 1])

    @functools.cached_property
    def has_empty_last_cells(self) -> bool:
        mark = re.escape(self.separator[0])
        return self.separator != BLANKS and bool(re.search(f'(?m){mark}("")? *$', self._text))

    def column(self, at: int) -> list[str]:
        """Give the sampled values of a column, without the empty ones."""
        return column_of(self.sample, at)

    def is_numeric(self, at: int) -> bool:
        return mostly_numbers(self.column(at))

    def numbers(self, at: int) -> list[float]:
        """Give the sampled numbers of a column, read loosely: enough to tell what the column is."""
        return list(itertools.filterfalse(math.isnan, map(loosely, self.column(at))))

    def counts_up(self, at: int) -> bool:
        """Tell whether a column is like row numbers: all different, and mostly 1 apart."""
        numbers = sorted(self.numbers(at))
        steps = [after - before for before, after in itertools.pairwise(numbers)]
        return 0 not in steps and 2 * steps.count(1) >= len(steps)

    def has_fractions(self, at: int) -> bool:
        """Tell whether a column holds numbers that are not whole, and so hardly ids."""
        return self.is_numeric(at) and not all(map(float.is_integer, self.numbers(at)))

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
        if "." in self._decimal_marks and text.replace(".", "", 1).isdecimal() and len(text) < 99:
            return float(text)  # the usual case, kept short for speed
        return finite(self.decimal(row, at, name), name, row[0])

    def decimal(self, row: Row, at: int, name: str) -> str:
        """Give a cell's text, with a decimal point if it is a number with a decimal comma."""
        text = self.cell(row, at, name)
        mark = "," if "," in text else "." if "." in text else ""
        if mark and mark not in self._decimal_marks and is_number(text):
            self._adopt_mark(mark, text, name, row[0])
        has_decimal_comma = mark == "," and is_number(text)
        return text.replace(",", ".") if has_decimal_comma else text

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
        if mark == ".":
            note_thousands(self._text, self.separator, self._notes)
        self._decimal_marks[mark] = text

    def _starts_with_count(self, rows: list[Row]) -> bool:
        """Tell whether the first row is just the number of the others."""
        first = rows[0][1]
        if len(first) > 1 or len(rows) < 3 or not first[0].isdecimal():
            return False
        return first[0] == str(sum(1 for _ in split_rows(self._text, self.separator)) - 1)

    def _has_row_names(self, sure: bool) -> bool:
        """R and pandas start each row with its number, and give that column no heading."""
        firsts = self.column(0)
        if not self.header or usual_width(self.sample) != len(self.header) + 1:
            return False
        headed_as_ids = column_names.simplify(self.header[0]) in column_names.IDS
        all_different = len(set(firsts)) == len(self.sample)
        if headed_as_ids or not (all_different and all(map(str.isdecimal, firsts))):
            return False
        from_r = firsts[0] == "1" and '\n"1"' in self._text
        from_pandas = firsts[0] == "0" and re.match(r"  .*\n0 ", self._text)
        if sure or from_r or from_pandas:
            return True
        raise InputError(
            f"has {len(self.header) + 1} fields under {len(self.header)} headings, so the first "
            "may be a row number; give every column a heading, or give --columns",
            self.sample[0][0],
        )

    def _find_margin(self) -> int:
        """Give the number of empty columns at the left of a sheet."""
        rows = [fields for _, fields in self.sample] + [self.header] * bool(self.header)
        return min(next((at for at, cell in enumerate(row) if cell), 0) for row in rows)

    def _without_margin(self, row: Row) -> Row:
        line, fields = row
        if any(fields[: self._margin]):
            raise InputError("has a value in a column that is empty in the rows above", line)
        return line, fields[self._margin :]

    def _note_rows_in_comments(self) -> None:
        """An id such as ``#radio`` makes its row look like a comment."""
        if not any(mark in self._text for mark in "#%"):
            return
        # Among numbers, only a spreadsheet's #N/A or #REF! is doubtful.
        start = re.compile(r"#N/A|#[A-Z/0]+[!?]" if self.is_numeric(0) else r"[#%]\w")
        doubtful = [
            number
            for number, line in enumerate(lines(self._text), 1)
            if start.match(line)
            and len(fields := line.split(self.separator[0].strip(" ") or None)) == self.width
            and [column_names.simplify(field) for field in fields] != self.names
        ]
        if doubtful:
            self._notes.append(
                f"skipped {counted(len(doubtful), 'comment')} shaped like a row, from line "
                f"{doubtful[0]} (put quotes around an id that starts with # or %)"
            )


def _whole_form(cell: str) -> str | None:
    if not _FLOAT.fullmatch(cell):
        return None
    value = float(cell.replace(",", "."))
    return str(int(value)) if value.is_integer() and abs(value) < 2**53 else None
