"""The formats of moving networks, and how to recognise them. Contact tables are found as tables."""

import contextlib
import itertools
import re
from collections.abc import Callable

from ..builder import GraphBuilder
from ..errors import InputError
from ..options import TopologyOptions
from ..tables.split import is_number, loosely
from .bonnmotion_cooja import (
    commented_columns,
    named_columns,
    read_bonnmotion,
    read_cooja_positions,
)
from .contacts import read_one
from .ns2 import read_ns2
from .records import rows_of

READERS: dict[str, Callable[[str, GraphBuilder], None]] = {
    "ns2": read_ns2,
    "bonnmotion": read_bonnmotion,
    "cooja-positions": read_cooja_positions,
    "one": read_one,
}

_SIGNATURES = {
    "ns2": r'^[ \t]*+(\$\w++ ++at ++\S++ ++" *+\\?)?\$node_?\([^)\n]*+\)\s++set(dest| ++[xyz]_)',
    "one": r'^[ \t"]*+[-\d][\d.,e+-]*[ \t,;"]++conn([ \t,;"]++[^\s,;"]++){2}[ \t,;"]++(up|down)\b',
}


def recognise(head: str, filename: str, options: TopologyOptions) -> str | None:
    """Give the format, by a file's start and by its name, in lower case and without ``.gz``."""
    if options.columns:
        return "cooja-positions" if {"time", "x", "y"} <= set(options.columns) else None
    lowered = head.lower()
    for name, word in (("ns2", "$node"), ("one", "conn")):
        if word in lowered and re.search(_SIGNATURES[name], lowered, re.MULTILINE):
            return name
    if filename.endswith(".ns_movements"):
        return "ns2"
    if filename.endswith(".movements"):
        return "bonnmotion"
    if options.radius is None and options.round_seconds is None and "positions" not in filename:
        return None
    return _by_rows(head, filename, options)


def _by_rows(head: str, filename: str, options: TopologyOptions) -> str | None:
    """Bare numbers could be anything, so a header, the name or the options must agree."""
    header: list[str] = []
    rows: list[list[str]] = []
    with contextlib.suppress(InputError):  # the head may end inside a quote
        rows += (fields for _, fields in itertools.islice(rows_of(head, [], header), 2000))
    if len(head) >= 2**16 and len(rows) > 1:
        rows.pop()  # it may be cut short
    if not rows:
        return None
    has_rounds = options.round_seconds is not None
    columns = named_columns(header) or commented_columns(head)
    bare = not header and all(map(is_number, rows[0]))
    if bare and not columns and filename.endswith("positions.dat") and len(rows[0]) == 4:
        columns = ["id"]
    if columns:  # fixed positions have each node once
        at = columns.index("id")
        repeats = len({tuple(row[at : at + 1]) for row in rows}) < len(set(map(tuple, rows)))
        return "cooja-positions" if has_rounds or repeats else None
    if not has_rounds or options.radius is None:
        return None
    are_paths = max(map(len, rows)) > 3 and all(map(_is_path, rows))
    if bare and (are_paths or re.match(r"\s*#3D\b", head)):
        return "bonnmotion"
    raise InputError(
        "--round-seconds does not apply to edges or fixed positions; if the file lists movement, "
        "name its columns, as in --columns id,time,x,y, or give --format bonnmotion or ns2"
    )


def _is_path(fields: list[str]) -> bool:
    may_be_cut_short = len(fields) >= 1000  # only the head of the file is looked at
    if (len(fields) % 3 and not may_be_cut_short) or not all(map(is_number, fields)):
        return False
    times = list(map(loosely, fields[:-2:3]))
    return times == sorted(times)
