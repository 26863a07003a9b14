"""The rows of the moving formats that have one record a line."""

import re
from collections.abc import Iterator

from ...base.text import quoted
from ..clock import LIKE_A_DATE
from ..errors import InputError
from ..tables import column_names
from ..tables.split import BLANKS, Row, find_separator, is_number, note_thousands, split_rows

_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_NO_THOUSANDS = re.compile(r"\d,(\d\d?|\d{4,})(?!\S)")
_SPREADSHEET_ERROR = re.compile(r"^#(N/A|DIV/0!|REF!|VALUE!|NUM!|NULL!|NAME\?)", re.MULTILINE)
_OTHER_UNIT = re.compile(
    r"(?i)(?:time|stamp|[\W_])(?:[mµun]s|m(?:illi|icro)\w*|min\w*|h|hours?)\W*$"
)


def note_time_unit(heading: str, notes: list[str]) -> None:
    if _OTHER_UNIT.search(heading[:100]):
        notes.append(f"took the times under {quoted(heading)} for seconds")


def rows_of(text: str, notes: list[str], header: list[str] | None = None) -> Iterator[Row]:
    """Give the rows from the first that starts with a number, or is at least half numbers.

    ``header`` is filled with the row above it, if that is as wide or names a place. Other skipped
    text is noted.
    """
    separator, text = find_separator(text)
    note_thousands(text, separator, notes)
    rows = split_rows(text, separator)
    if separator != "," and _DECIMAL_COMMA.search(text):
        sure = separator == ";" or bool(_NO_THOUSANDS.search(text))
        rows = ((line, [_with_point(cell, sure) for cell in fields]) for line, fields in rows)
    skipped: list[Row] = []
    for row in rows:
        fields = row[1]
        above = skipped[-1][1] if header is not None and skipped else []
        numbers = sum(is_number(cell) or bool(LIKE_A_DATE.match(cell)) for cell in fields)
        # Only between separators can a row be shorter than its header, by its empty cells.
        fits = len(above) == len(fields) or (len(above) > len(fields) and separator != BLANKS)
        under_header = bool(numbers) and fits and _names_a_place(above)
        if under_header or is_number(fields[0]) or _is_mostly_numbers(fields):
            if header is not None and (under_header or len(above) == len(fields)):
                header += skipped.pop()[1]
            if skipped:
                notes.append(f"skipped the text above line {skipped[-1][0] + 1}")
            yield row
            break
        skipped.append(row)
    yield from rows
    if error := _SPREADSHEET_ERROR.search(text):  # which would pass for a comment
        line = text.count("\n", 0, error.start()) + 1
        raise InputError(f"starts with the spreadsheet error {quoted(error[0])}", line)


def _names_a_place(header: list[str]) -> bool:
    return bool(column_names.place([column_names.simplify(name) for name in header]))


def _is_mostly_numbers(fields: list[str]) -> bool:
    """A date and two numbers are a row of a track, however much text stands beside them."""
    numbers = sum(map(is_number, fields))
    return 2 * numbers >= len(fields) or (numbers > 1 and any(map(LIKE_A_DATE.match, fields)))


def _with_point(cell: str, sure: bool) -> str:
    """Unless commas are ``sure`` to mark decimals, 1,234 is left for the reader to refuse."""
    doubtful = not sure and re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", cell)
    return cell.replace(",", ".") if is_number(cell) and not doubtful else cell
