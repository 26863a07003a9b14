"""Splitting text into rows of fields: the one reader under all row-based formats."""

import csv
import functools
import itertools
import math
import re
from collections.abc import Iterator

from ...base.text import quoted
from ..decoding import lines
from ..errors import InputError
from . import column_names

Row = tuple[int, list[str]]  # a line number and its fields

BLANKS = " "  # any run of white space
TABS = "\t\t"  # any run of tabs, as used to align columns
COMMENT = ("#", "%", "//")
SAMPLE_ROWS = 200  # guesses look at this many, so that they cost little in a large file
ABSENT = ("", "-", "?", "nan", "inf", "-inf", "n/a", "#n/a", "na", "null", "none")
SUMMARIES = ("total", "sum", "average", "mean")

_NUMBER = re.compile(r"[-+−]?(?:\d++(?:[.,]\d*+)?|[.,]\d++)(?:[eE][-+]?\d++)?")
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
_QUOTED = re.compile(r'"[^"]*+"')
_SEP_LINE = re.compile(r'"?sep=([^"\n])"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
# A remark after the data, or the attributes that networkx writes there.
_TAIL = re.compile(r"\s(?:#\s|\{['}])")
_WITH_POINT = re.compile(r'(?m)(?:^|;)[ "]*+([-+−]?\d*+\.\d++)[ "]*+(?=;|$)')
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}\.\d{3}")
_TUPLES = re.compile(r'(?:\s|#.*)*+\([^()"\n]*+\)[ \t,;]++\([^()"\n]*+\)')


def expected(what: str, row: Row) -> InputError:
    return InputError(f"expected {what}, found {quoted(' '.join(row[1]))}", row[0])


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


@functools.lru_cache(maxsize=4096)  # several guesses read the same sampled cells
def loosely(text: str) -> float:
    """A number with either decimal mark, and perhaps in per cent or dBm. Anything else is NaN."""
    bare = text.removesuffix("%").removesuffix("dBm").removesuffix("dB").rstrip()
    if not is_number(bare):
        return math.nan
    return float(bare.replace(",", ".").replace("−", "-")) / (100 if text[-1] == "%" else 1)


def find_separator(text: str) -> tuple[str, str]:
    """Give the separator of a table's fields, and its text without any ``sep=`` line."""
    if declared := _SEP_LINE.match(text):
        return declared[1], text[declared.end() :]
    if _TUPLES.match(text):  # ids such as (0, 1), which networkx leaves without quotes
        text = re.sub(r'\([^()"\n]*+\)', r'"\g<0>"', re.sub(r"[ \t,;]\{.*", "", text))
    content = (line for line in lines(text) if _is_content(line))
    sample = [
        _QUOTED.sub("q", _TAIL.split(line, 1)[0].strip(" "))
        for line in itertools.islice(content, SAMPLE_ROWS)
    ]
    for separator in "\t;,|":
        cells = [[cell.strip() for cell in line.split(separator)] for line in sample]
        filled = [[cell for cell in row if cell] for row in cells]
        split = [row for row in filled if len(row) > 1]
        # A title of a few lines can be half of a table, but only of one under a dozen lines.
        short_table = len(sample) < 12 and len(split) > 1 and len(filled[-1]) > 1
        # In adjacency lists, most rows may be a single node.
        lists = bool(split) and all(len(line.split()) == 1 for line in sample)
        splits_most_rows = 2 * len(split) > len(sample)
        plausible = splits_most_rows or short_table or lists
        if separator != "," and _is_csv(sample, sure=not splits_most_rows):
            continue
        if plausible and not _is_incidental(separator, split, sample):
            aligned = separator == "\t" and any("\t\t" in line.strip() for line in sample)
            return TABS if aligned and len(set(map(len, split))) == 1 else separator, text
    return BLANKS, text


def _is_csv(sample: list[str], sure: bool) -> bool:
    """Tell whether commas split all rows alike, so that another separator is part of a cell.

    Decimal commas may do that too, so unless we are ``sure``, a header must name the columns.
    """
    if not sample or {line.count(",") for line in sample} != {sample[0].count(",") or -1}:
        return False
    names = [column_names.simplify(name) for name in sample[0].split(",")]
    return sure or bool(column_names.ends(names) or column_names.place(names))


def note_thousands(text: str, separator: str, notes: list[str]) -> None:
    """Where semicolons separate cells, a comma usually marks decimals, and a point thousands."""
    cells = (found[1] for found in _WITH_POINT.finditer(text if separator == ";" else ""))
    first = next(cells, None)
    if first and all(map(_THOUSANDS.fullmatch, itertools.chain([first], cells))):
        notes.append(
            f"took the point in {quoted(first)} for a decimal point (if it separates thousands, "
            "remove it)"
        )


def _is_content(line: str) -> bool:
    line = line.strip(" \t,;")
    return bool(line) and not line.startswith(COMMENT)


def _is_incidental(separator: str, rows: list[list[str]], sample: list[str]) -> bool:
    """Tell whether the fields are really separated by something else, as in ``1 21,5 23``."""
    if separator == "\t" and all(row[0][-1] in ",;" for row in rows):
        return True
    blanks = [line.split() for line in sample]
    inside_ids = separator != "\t" and all(
        separator in "".join(row[:2]).strip(separator) for row in blanks[:1]
    )
    evenly_spaced = len(set(map(len, blanks))) == 1
    if inside_ids and evenly_spaced and _ends_recur(blanks) and not _ends_recur(rows):
        return True  # as in "Paris,FR Rome,IT 5"
    if separator == ",":  # decimal commas, in rows that have an id and two values at least
        words = [",".join(row).split() for row in rows]
        return all(len(row) > 2 and all(is_number(w) for w in row if "," in w) for row in words)
    return separator == "\t" and any(
        " " in cell and all(map(is_number, cell.split())) for row in rows for cell in row[:2]
    )


def _ends_recur(rows: list[list[str]]) -> bool:
    """Tell whether the first two columns share a value, as the ends of edges do."""
    return not {row[0] for row in rows}.isdisjoint(cell for row in rows for cell in row[1:2])


def split_rows(text: str, separator: str = BLANKS, *, keep_empty: bool = False) -> Iterator[Row]:
    """Each row that is not empty or a comment, trimmed and without empty fields at its end."""
    if separator == BLANKS:
        return _split_at_blanks(text, keep_empty)
    return _split_at(text, separator)


def _split_at_blanks(text: str, keep_empty: bool) -> Iterator[Row]:
    plain = not any(char in text for char in '",;{') and " # " not in text
    for number, line in enumerate(lines(text), 1):
        fields = line.split()
        if fields and fields[0].startswith(COMMENT):
            continue
        if not plain:
            if '"' in line:
                words = _WORD.findall(line.rstrip(" \t,;"))
                fields = _tidy([bare or inner.replace('""', '"') for inner, bare in words])
            else:
                fields = _TAIL.split(line, 1)[0].rstrip(" \t,;").split()
        if fields or keep_empty:
            yield number, fields


def _split_at(text: str, separator: str) -> Iterator[Row]:
    delimiter = separator[0]
    if '" ' in text:  # csv refuses padding after a closing quote
        mark = re.escape(delimiter)
        text = re.sub(f'(?m)(?:^|(?<={mark})) *+("(?:[^"]|"")*+") *+(?={mark}|$)', r"\1", text)
    content = ("" if line.lstrip().startswith(COMMENT) else line + "\n" for line in lines(text))
    reader = csv.reader(content, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for cells in reader:
            fields = _tidy([cell for cell in cells if cell] if separator == TABS else cells)
            if fields:
                yield number, fields
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"a quote is misplaced or never closed ({error})", number) from None


def _tidy(cells: list[str]) -> list[str]:
    fields = list(map(str.strip, cells))
    while fields and not fields[-1]:
        fields.pop()
    if fields and " " in fields[-1]:
        numbers = fields[-1].partition(" # ")[0].split()
        # A number with a remark, or a whole row of numbers typed or pasted into one cell.
        if (len(numbers) == 1 or len(fields) == 1) and all(map(is_number, numbers)):
            fields[-1:] = numbers
    return fields
