"""A sheet of an .xlsx workbook, as the text that saving it as CSV would give."""

import contextlib
import csv
import io
import itertools
import warnings
import zipfile
from typing import Any

from ...base.text import counted, quoted
from ..builder import GraphBuilder
from ..errors import InputError
from ..limits import Limits, enforce
from .xml_stream import elements

_MOST_ROWS = 2**20  # Excel's own limit


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def sheet_as_csv(data: bytes, builder: GraphBuilder) -> tuple[str, bytes]:
    """Give the sheet's name, and its text."""
    try:
        import openpyxl  # type: ignore[import-untyped,unused-ignore]
    except ImportError:
        raise InputError(
            "is a workbook; to read it, pip install 'sleepradio[formats]', or save the sheet as CSV"
        ) from None
    try:
        has_formulas = _check_parts(data, builder.limits)
        # The warnings are of styles and other things that we skip.
        with warnings.catch_warnings(action="ignore"), contextlib.ExitStack() as stack:

            def opened(values: bool) -> Any:
                book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
                return stack.enter_context(contextlib.closing(book))

            sheet = typed = _chosen(opened(values=False).worksheets, builder)
            if has_formulas:
                sheet = opened(values=True)[typed.title]
                _note_uncomputed(typed, sheet, builder)
            return sheet.title, _text(sheet, builder.limits).encode()
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets all kinds through
        raise InputError(f"the workbook is damaged or cut short: {quoted(error)}") from None


def _check_parts(data: bytes, limits: Limits) -> bool:
    """Refuse what is too large, and tell whether there are formulas.

    zipfile unpacks no more than a part declares, so their sum bounds what openpyxl can get.
    """
    formulas = 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        enforce(limits, "bytes", sum(part.file_size for part in archive.infolist()))
        for part in archive.infolist():
            if part.filename.lower().endswith((".xml", ".rels")):
                content = archive.read(part)
                text = content.decode("utf-16" if b"\0" in content[:4] else "utf-8-sig")
                try:
                    formulas += sum(element.tag == "f" for element in elements(text, None, limits))
                except InputError as error:
                    raise InputError(f"in {quoted(part.filename)}: {error}") from None
    return formulas > 0


def _note_uncomputed(typed: Any, stored: Any, builder: GraphBuilder) -> None:
    """A script that writes a formula stores no result with it, or else a 0 for each."""
    rows = zip(_rows(typed, values=False), _rows(stored, values=False), strict=True)
    results = [
        result
        for cells in rows
        for cell, result in zip(*cells, strict=True)
        if cell.data_type == "f"
    ]
    # A formula that gave an empty text has no value either, but its type is that of text.
    empty = [cell for cell in results if cell.value is None and cell.data_type == "n"]
    if empty:
        which = f"{counted(len(empty), 'formula')}, from {empty[0].coordinate}, as empty"
        cause = f"read {which}, since no result is stored"
    elif results and all(type(cell.value) is int and cell.value == 0 for cell in results):
        cause = f"each formula, from {results[0].coordinate}, has 0 stored as its result"
    else:
        return
    builder.notes.append(f"{cause} (to compute them, recalculate and save it in a spreadsheet)")


def _rows(sheet: Any, values: bool = True) -> Any:
    sheet.reset_dimensions()  # some writers declare them wrongly
    return itertools.islice(sheet.iter_rows(values_only=values), _MOST_ROWS)


def _chosen(sheets: list[Any], builder: GraphBuilder) -> Any:
    wanted = builder.options.sheet
    names = ", ".join(quoted(sheet.title) for sheet in sheets[:20])
    if wanted is not None:
        by_key = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
        if isinstance(wanted, str):
            by_key |= {sheet.title.casefold(): sheet for sheet in sheets}
        if str(wanted).casefold() not in by_key:
            raise InputError(f"has no sheet {quoted(wanted)}; its sheets are {names}")
        return by_key[str(wanted).casefold()]
    visible = (sheet for sheet in sheets if sheet.sheet_state == "visible")
    filled = [sheet for sheet in visible if any(set(row) - {None} for row in _rows(sheet))]
    if not filled:
        raise InputError("the workbook is empty")
    if len(filled) > 1:
        builder.notes.append(f"read the sheet {quoted(filled[0].title)} of {names} (see --sheet)")
    return filled[0]


def _text(sheet: Any, limits: Limits) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    width = 0
    for row in _rows(sheet):
        width = max(width, len(row))
        writer.writerow([*row, *[None] * (width - len(row))] if row else [])
        enforce(limits, "bytes", stream.tell())
    return stream.getvalue()
