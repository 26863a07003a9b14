"""Nodes' inputs from a CSV file."""

import os
import re
from collections.abc import Hashable
from pathlib import Path
from random import Random
from typing import TYPE_CHECKING, Any

from ..base.errors import OptionError, warn
from ..base.public import public
from ..base.text import printable
from ..base.types import NxGraph
from ..emulator.network import label_texts

if TYPE_CHECKING:
    from ..topology.tables.split import Row

_WHOLE = re.compile(r"[+-]?[0-9]{1,4000}")  # Python refuses to read over 4,300 digits
_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_MEANT_AS_NUMBER = re.compile(r"(?i).*\d.*|#.*|nan|n/?a|null|-?inf|-")
_ROW_NUMBERS = re.compile(r"|Unnamed: 0")  # the headings that pandas gives its index
_WORDS = {"": None, "none": None, "true": True, "false": False}


@public
class CsvInputs:
    """Inputs from a CSV file, in which each row has a label and its input.

    The labels are in the column with a heading such as ``node``, or else in the first. A cell is an
    int, a float, true, false, empty for ``None``, or else text. Several cells make a tuple, or a
    dict if the file has a header. Nodes without a row get ``None``.

    Args:
        path: The file. It is read once, when the object is made.

    Example:
        >>> import pathlib, tempfile
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "readings.csv")
        ...     with path.open("w") as file:
        ...         print("node,celsius", file=file)
        ...         print("0,21.5", file=file)
        ...     readings = sr.CsvInputs(path)
        >>> sr.Problem(inputs=readings).inputs_for(nx.path_graph(2))
        {0: 21.5}
    """

    # An instance has its own only where it is not 0. So a sweep, which knows stored runs by the
    # attributes, redoes just those of files in which 0.2 took the wrong column for the labels.
    _headed_column = 0

    def __init__(self, path: str | os.PathLike[str]) -> None:
        from .input_rows import data_start, headed_column, read_rows

        self.path = Path(path)
        notes: list[str] = []
        separator, self._rows = read_rows(self.path, notes)
        self._decimal_comma = separator != ","
        start = data_start(self._rows, ())
        if start and (column := headed_column(self._rows[start - 1][1])):
            self._headed_column = column
        self._check_numbers(self._rows[start:], notes)
        self._warn(notes)

    def __repr__(self) -> str:
        return f"CsvInputs({str(self.path)!r})"

    def __call__(self, graph: NxGraph, rng: Random) -> dict[Hashable, object]:
        from .input_rows import label_column

        labels = _Labels(graph)
        notes: list[str] = []
        header, rows = self._table(labels, notes)
        at_label = label_column(header, rows, labels, notes)
        kept = [at for at in range(len(rows[0][1])) if at != at_label]
        if at_label and _ROW_NUMBERS.fullmatch(header[0]) and len(kept) > 1:
            kept.remove(0)
        names = [header[at] for at in kept] if header else []
        if len(set(names)) < len(names):
            raise OptionError(f"{self.path}: two columns have the same name")
        inputs: dict[Hashable, object] = {}
        for line, cells in rows:
            if (text := cells[at_label]) not in labels:
                raise OptionError(
                    f"{self.path}, line {line}: the graph has no node {text[:80]!r}. The nodes' "
                    "labels must be in the first column, or under the heading node"
                )
            if labels[text] in inputs:
                raise OptionError(f"{self.path}, line {line}: node {text} has a row already")
            values = tuple(self._value(cells[at]) for at in kept)
            several = dict(zip(names, values, strict=True)) if names else values
            inputs[labels[text]] = values[0] if len(values) == 1 else several
        self._warn(notes)
        return inputs

    def _table(self, labels: "_Labels", notes: list[str]) -> tuple[list[str], list["Row"]]:
        """Give the header, if there is one, and the rows of data, all equally wide."""
        from .input_rows import data_start

        rows = self._rows
        start = data_start(rows, labels)
        if start < len(rows) and not (start and _is_row(rows[start - 1][1])):
            cells = rows[start][1]  # the first full row may be a header of unfamiliar words
            words = all(isinstance(self._value(cell), str) for cell in cells if cell)
            start += words and cells[0] not in labels
        if start == len(rows):
            raise OptionError(f"{self.path}: no row names a node of the graph")
        has_header = start > 0 and _is_row(rows[start - 1][1])
        header = rows[start - 1][1] if has_header else []
        if start > has_header:
            notes.append(f"skipped the title above line {rows[start - has_header][0]}")
        table = [row for row in rows[start:] if row[1] != header]  # joined files repeat it
        table[:0] = rows[start - has_header : start]
        filled = {at for _, cells in table for at, cell in enumerate(cells) if cell}
        margin, width = min(filled), max(filled) + 1
        if width - margin < 2 or len(table) == has_header:
            raise OptionError(f"{self.path}: each row must have a label and that node's input")
        for line, cells in table:
            if len(cells) < width:
                raise OptionError(
                    f"{self.path}, line {line}: {len(cells)} cells, but others have {width}"
                )
        return header[margin:width], [(n, cells[margin:width]) for n, cells in table[has_header:]]

    def _check_numbers(self, rows: list["Row"], notes: list[str]) -> None:
        """A number that is taken for text, or for a thousandth of itself, must not go unnoticed."""
        cells = [
            (line, *cell)
            for line, row in rows
            for cell in enumerate(row)
            if cell[0] != self._headed_column
        ]
        numbers = [cell for cell in cells if type(self._value(cell[2])) in (int, float)]
        commas, points = ([cell for cell in numbers if mark in cell[2]] for mark in ",.")
        if commas and points:
            raise OptionError(
                f"{self.path}, line {points[0][0]}: {points[0][2]} has a point, but {commas[0][2]} "
                "has a comma: use one decimal mark, and none for thousands"
            )
        numeric = {column for _, column, _ in numbers}
        for line, column, text in cells:
            is_odd_one = column in numeric and isinstance(self._value(text), str)
            if is_odd_one and _MEANT_AS_NUMBER.fullmatch(text):
                notes.append(f"line {line}: {text[:80]!r} is taken as text, in a column of numbers")
                return

    def _warn(self, notes: list[str]) -> None:
        for note in notes:
            warn(printable(f"{self.path}: {note}"))

    def _value(self, cell: str) -> object:
        number = cell.replace("−", "-")
        if _WHOLE.fullmatch(number):
            return int(number)
        number = number.replace(",", ".") if self._decimal_comma else number
        return float(number) if _DECIMAL.fullmatch(number) else _WORDS.get(cell.lower(), cell)


def _is_row(cells: list[str]) -> bool:
    """A title fills only the first cell."""
    return any(cells[1:])


class _Labels:
    """The graph's nodes by their text. Spreadsheets and pandas write 7 as 007 or 7.0."""

    def __init__(self, graph: NxGraph) -> None:
        self._nodes: dict[str, Hashable] = dict(zip(label_texts(graph), graph, strict=True))

    def __contains__(self, text: Any) -> bool:
        return self._key(text) in self._nodes

    def __getitem__(self, text: str) -> Hashable:
        return self._nodes[self._key(text)]

    def _key(self, text: str) -> str:
        if text not in self._nodes and _WHOLE.fullmatch(whole := text.removesuffix(".0")):
            return str(int(whole))
        return text
