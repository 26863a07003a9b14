"""A file of inputs as rows, and which of them are its title, its header and its data.

It is split as a topology's table is. Here the graph's labels help to tell a header from data.
"""

import re
from collections.abc import Container
from pathlib import Path

from ..base.errors import OptionError
from ..topology import Limits, TopologyError
from ..topology.decoding import read_text
from ..topology.errors import naming
from ..topology.tables import column_names
from ..topology.tables.header import TITLE_ROWS, find_header
from ..topology.tables.split import BLANKS, Row, find_separator, is_number, split_rows

_SURE_HEADINGS = ["node", "nodeid", "mote", "moteid", "sensorid", "deviceid", "vertex"]
_VAGUE_HEADINGS = [*column_names.IDS, *column_names.LABELS, "sensor", "device", "v"]
_LABEL_HEADINGS = _SURE_HEADINGS + _VAGUE_HEADINGS
_QUOTED = re.compile(r'"[^"]*"')
_SPREADSHEET_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]")


def read_rows(path: Path, notes: list[str]) -> tuple[str, list[Row]]:
    """The separator, and the rows. A row keeps the empty cells at its end, which mean ``None``."""
    try:
        with naming(str(path)):
            whole = read_text(path, Limits(), notes)
            separator, text = find_separator(whole)
            separator = _even_separator(whole) or separator
            if separator != BLANKS:
                separator = separator[0]  # two tabs are an empty cell
            rows = list(split_rows(text, separator))
    except TopologyError as error:
        raise OptionError(str(error)) from None
    width = max((len(cells) for _, cells in rows), default=0)
    if width < 2:
        raise OptionError(f"{path}: each row must have a label, a comma, and that node's input")
    lines = text.split("\n")
    for line, cells in rows if separator != BLANKS else ():
        written = _QUOTED.sub("", lines[line - 1]).count(separator) + 1
        cells += [""] * (min(written, width) - len(cells))
    if broken := [at for at, line in enumerate(lines, 1) if _SPREADSHEET_ERROR.match(line)]:
        notes.append(f"skipped line {broken[0]}, which starts with a spreadsheet's error")
    return separator, _header_in_comment(lines, rows[0], separator) + rows


def _even_separator(text: str) -> str | None:
    """Give the first row's separator, if all rows have as many. Inputs may be any text, in which
    ``find_separator`` could take blanks or a semicolon for the separator."""
    lines = [_QUOTED.sub("", line) for line in text.split("\n")]
    lines = [line for line in lines if line.strip(" \t,;") and not line.startswith("#")]
    mark = next((mark for mark in "\t;," if lines and mark in lines[0].strip()), None)
    is_even = mark and len({line.count(mark) for line in lines}) == 1
    return mark if is_even and not lines[0].lower().startswith("sep=") else None


def _header_in_comment(lines: list[str], first: Row, separator: str) -> list[Row]:
    """numpy writes its header as a comment. It counts only where it moves the labels."""
    line, cells = first
    above = lines[line - 2] if line > 1 else ""
    words = above.lstrip("#% ").split(None if separator == BLANKS else separator)
    names = [column_names.simplify(word) for word in words]
    is_header = len(words) == len(cells) and column_names.find(names, _SURE_HEADINGS)
    if not is_header or _names_labels(cells):
        return []
    return [(line - 1, [word.strip() for word in words])]


def headed_column(header: list[str]) -> int | None:
    """Give the column whose heading says most surely that it holds the labels."""
    return column_names.find([column_names.simplify(name) for name in header], _LABEL_HEADINGS)


def _names_labels(cells: list[str]) -> bool:
    return headed_column(cells) is not None and any(cells[1:]) and not any(map(is_number, cells))


def data_start(rows: list[Row], labels: Container[str]) -> int:
    """Tell how many rows stand above the data. One that starts with a node's label never does."""
    top = rows[:TITLE_ROWS]
    most = next((at for at, (_, cells) in enumerate(top) if cells[0] in labels), len(top))
    for at, (_, cells) in enumerate(top[:most]):
        if _names_labels(cells) and len(cells) >= len(rows[-1][1]):
            return at + 1
    filled = [(line, [*cells]) for line, cells in rows[: 10 * TITLE_ROWS]]
    for _, cells in filled:
        while cells and not cells[-1]:
            cells.pop()
    return min(most, find_header(filled, [], ",", [])[1])


def label_column(
    header: list[str], data: list[Row], labels: Container[str], notes: list[str]
) -> int:
    """Give the column headed as the nodes', or else the first."""

    def fits(column: int) -> bool:
        cells = [row[column] for _, row in data]
        return len(set(cells)) == len(cells) and all(cell in labels for cell in cells)

    named = headed_column(header)
    if named is None and header and header[0] and fits(0):  # no heading is familiar
        named = next(filter(fits, range(1, len(header))), None)
    if not named or column_names.simplify(header[0]) in _SURE_HEADINGS:
        return 0
    first_name, name = column_names.simplify(header[0]), column_names.simplify(header[named])
    if data[0][1][0] in labels and not any(row[named] in labels for _, row in data):
        return 0
    first_is_headed, other_is_sure = first_name in _LABEL_HEADINGS, name in _SURE_HEADINGS
    if not fits(0) or (other_is_sure and not first_is_headed):
        return named
    if first_is_headed and not other_is_sure:
        return 0
    notes.append(
        f"took the first column, {header[0]!r}, for the nodes' labels, though {header[named]!r} "
        "could hold them too: give only the right one the heading node"
    )
    return 0
