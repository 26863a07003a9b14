"""Nodes' inputs from a CSV file."""

import csv
import io
import os
import re
import warnings
from collections.abc import Hashable
from pathlib import Path
from random import Random
from typing import TYPE_CHECKING, Any

from ..base.public import public
from ..emulator.errors import OptionError
from ..emulator.network import label_texts

if TYPE_CHECKING:
    import networkx as nx

_WHOLE = re.compile(r"[+-]?[0-9]{1,4000}")
_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_SPOILT = re.compile(r"(?i).*\d.*|#.*|nan|n/?a|null|-?inf|-")  # probably meant as a number
_WORDS = {"": None, "none": None, "true": True, "false": False}


@public
class CsvInputs:
    """Inputs from a CSV file, which is read once, here. Each row is a label, then its input.

    A cell is an int, a float, true, false, empty for ``None``, or else text. Several cells make a
    tuple, or a dict if the file has a header. Nodes without a row get ``None``.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self._decimal_comma, self._rows = _read(self.path)
        self._check_numbers()

    def __repr__(self) -> str:
        return f"CsvInputs({str(self.path)!r})"

    def __call__(self, graph: "nx.Graph[Any]", rng: Random) -> dict[Hashable, object]:
        labels = dict(zip(label_texts(graph), graph, strict=True))
        rows, header = self._rows, None
        first = rows[0][1]
        words = all(isinstance(self._value(cell), str) for cell in first if cell)
        if words and first[0] not in labels:
            header, rows = first[1:], rows[1:]
        if header and len(set(header)) < len(header):
            raise OptionError(f"{self.path}: two columns have the same name")
        if not rows:
            raise OptionError(f"{self.path}: no row names a node of the graph")
        inputs: dict[Hashable, object] = {}
        for line, (text, *cells) in rows:
            if text not in labels and _WHOLE.fullmatch(whole := text.removesuffix(".0")):
                text = str(int(whole))  # spreadsheets and pandas write 7 as 007 or 7.0
            if text not in labels:
                raise OptionError(
                    f"{self.path}, line {line}: the graph has no node {text[:80]!r}. "
                    "But for one header, each row must start with a node's label"
                )
            if labels[text] in inputs:
                raise OptionError(f"{self.path}, line {line}: node {text} has a row already")
            values = tuple(map(self._value, cells))
            several = dict(zip(header, values, strict=True)) if header else values
            inputs[labels[text]] = values[0] if len(values) == 1 else several
        return inputs

    def _check_numbers(self) -> None:
        """A number that is taken for text, or for a thousandth of itself, must not go unnoticed."""
        cells = [(line, *cell) for line, row in self._rows for cell in list(enumerate(row))[1:]]
        numbers = [cell for cell in cells if type(self._value(cell[2])) in (int, float)]
        commas, points = ([cell for cell in numbers if mark in cell[2]] for mark in ",.")
        if commas and points:
            raise OptionError(
                f"{self.path}, line {points[0][0]}: {points[0][2]} has a point, but {commas[0][2]} "
                "has a comma: use one decimal mark, and none for thousands"
            )
        numeric = {column for _, column, _ in numbers}
        for line, column, text in cells[len(self._rows[0][1]) - 1 :]:
            if column in numeric and isinstance(self._value(text), str) and _SPOILT.fullmatch(text):
                note = f"{text[:80]!r} is taken as text, in a column of numbers"
                warnings.warn(f"{self.path}, line {line}: {note}", stacklevel=3)
                return

    def _value(self, cell: str) -> object:
        if _WHOLE.fullmatch(cell):
            return int(cell)
        number = cell.replace(",", ".") if self._decimal_comma else cell
        return float(number) if _DECIMAL.fullmatch(number) else _WORDS.get(cell.lower(), cell)


def _read(path: Path) -> tuple[bool, list[tuple[int, list[str]]]]:
    """Whether a comma can be a decimal point, and the rows with their lines, all equally wide."""
    from ..topology import Limits, TopologyError
    from ..topology.errors import naming
    from ..topology.text import read_text

    notes: list[str] = []
    try:
        with naming(str(path)):
            text = read_text(path, Limits(), notes)
    except TopologyError as error:
        raise OptionError(str(error)) from None
    for note in notes:
        warnings.warn(f"{path}: {note}", stacklevel=3)
    lines = (line for line in text.split("\n") if line.strip() and not line.startswith("#"))
    first = re.sub(r'"[^"]*"', "", next(lines, "")).strip()
    delimiter = next((mark for mark in "\t;," if mark in first), ",")
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows = []
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells) and not cells[0].startswith(("#", "sep=")):
                rows.append((reader.line_num, cells))
    except csv.Error as error:
        raise OptionError(f"{path}, line {reader.line_num}: {error}") from None
    width = max((at + 1 for _, cells in rows for at, c in enumerate(cells) if c), default=0)
    if width < 2:
        raise OptionError(f"{path}: each row must have a label, a comma, and that node's input")
    for line, cells in rows:
        if len(cells) < width:
            raise OptionError(f"{path}, line {line}: {len(cells)} cells, but others have {width}")
        del cells[width:]
    return delimiter != ",", rows
