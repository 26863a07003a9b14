"""Adjacency lists: each row is a node, and then its neighbours."""

import itertools
import re
from collections.abc import Iterable

from ..builder import GraphBuilder
from ..errors import InputError, unsupported
from .edges import note_odd_ids
from .guess_columns import TableFit
from .split import BLANKS, Row, find_separator, is_number, split_rows
from .table import Table

# Two or more lines such as "1: 2 3", and no other but comments, up to where the text was cut.
COLON_LISTS = r"(?:(?:\s|[#%].*)*+[^\s:,;]++ ?:(?:[ \t][^:\n]*+)?(?:\n|\Z)){2,}+\s*+[^\n]*+\Z"
_PACKED = re.compile(r"[^\s,;|'\[\]{}()]+")  # an id in a cell such as "2;3" or "['b', 'c']"


def read_lists(text: str, builder: GraphBuilder) -> None:
    if re.search(r"^\S+ \{.*\}$", text, re.MULTILINE):
        raise InputError(unsupported("networkx's multiline adjacency list"))
    if re.match(r"(?:\s|[#%].*)*+[^\s:,;]++ ?:[^:\n]*+(?:\n|\Z)", text):
        text = re.sub(r"(?m)^([ \t]*+[^\s:]++) ?:|[,;\[\]]", r"\1 ", text)
    separator, text = find_separator(text)
    rows = split_rows(text, separator)
    if are_packed(split_rows(text, separator)):
        rows = ((line, [first, *_PACKED.findall("".join(rest))]) for line, (first, *rest) in rows)
    builder.reading = "Adjacency lists"
    heading = re.compile(r"neighbou?r|adjacen|target|peers|friends|connect", re.IGNORECASE)
    add_lists(itertools.dropwhile(lambda row: heading.match("".join(row[1][1:2])), rows), builder)


def add_lists(rows: Iterable[Row], builder: GraphBuilder) -> None:
    builder.options.allow_only("adjacency lists")
    builder.reading += ": each row is a node, and then its neighbours"
    arcs = []
    for line, fields in rows:
        if not fields[0]:
            raise InputError("expected a node at the start of the row", line)
        tail, *heads = (builder.node(field, line) for field in fields if field)
        arcs += [(tail, head) for head in heads]
        builder.check_edges(len(arcs) // 2, line)
    builder.add_arcs(arcs)
    note_odd_ids(builder)


def are_packed(rows: Iterable[Row]) -> bool:
    """Whether the second and last cell of each row holds a list of ids from the first cells."""
    cells: dict[str, str] = {}
    for _, (first, *rest) in rows:
        if len(rest) > 1 or first in cells:
            return False
        cells[first] = "".join(rest)
    lists = (_PACKED.findall(cell) for cell in cells.values() if cell not in cells)
    listed = [name in cells for names in lists if len(names) > 1 for name in names]
    return 2 * sum(listed) > len(listed) > 2  # most are ids; a lone pair may be a two-word name


def neighbour_lists(table: Table) -> TableFit | None:
    """Tell how well the table fits adjacency lists, if at all."""
    widths = {len(fields) for _, fields in table.sample}
    if widths in ({1}, {2}):
        return None
    # A long table is read to its end only if its sample fits.
    if len(table.sample) > 150 and not _fit_of_lists(table.sample, whole=False):
        return None
    fit = _fit_of_lists(table.lists(), whole=True)
    # A few longer rows among pairs of words more likely have a blank in a name.
    word_pairs = table.separator == BLANKS and table.width == 2 and not table.is_numeric(0)
    blanks_in_names = word_pairs and widths <= {2, 3, 4}
    return None if blanks_in_names and fit is not TableFit.SURE else fit


def _fit_of_lists(rows: Iterable[Row], whole: bool) -> TableFit | None:
    lists: dict[str, list[str]] = {}
    widths = set()
    repeats = 0  # lists give each node one row, where edge lists repeat it
    for _, (first, *others) in rows:
        if len(set(others)) < len(others) or "" in others:
            return None
        repeats += first in lists
        lists.setdefault(first, []).extend(others)
        widths.add(len(others))
        if repeats > 1000:  # plainly enough to judge by
            break
    named = set(itertools.chain.from_iterable(lists.values()))
    numbers = sum(map(is_number, named | set(lists)))
    if numbers and not all(name.lstrip("-").isdecimal() for name in named):
        return None  # weights, or words that describe the edges
    if not whole:
        return TableFit.WEAK if len(widths) > 1 or not repeats else None
    ragged = len(widths) > 1
    if not repeats and named <= set(lists):
        arcs = {(u, v) for u, others in lists.items() for v in others}
        if ragged or all(u != v and (v, u) in arcs for u, v in arcs):
            return TableFit.SURE
    if max(widths) < 2 or (numbers and not ragged):
        return None
    ends = set(lists) | {others[0] for others in lists.values() if others}
    later = [name for others in lists.values() for name in others[1:]]
    later_cells_are_nodes = 2 * sum(name in ends for name in later) > len(later)
    # An optional column gives an edge list two widths. Each further width speaks for lists.
    if not repeats and (later_cells_are_nodes or len(widths) > 2):
        return TableFit.STRONG
    if numbers:
        if len(widths) > 3:
            return TableFit.STRONG
        return TableFit.WEAK if len(widths) > 2 or not repeats else None
    stems = {name.rstrip("0123456789") for name in ends}  # as in n1, n2, ...
    named_like_nodes = any(name.rstrip("0123456789") in stems for name in later)
    too_long_for_edges = max(widths) > 4
    return TableFit.WEAK if (named_like_nodes or too_long_for_edges) and not repeats else None
