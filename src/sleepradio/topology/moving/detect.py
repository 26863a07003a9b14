"""The formats of moving networks, and how to recognise them. Contact tables are found as tables."""

import contextlib
import functools
import itertools
import re
from collections.abc import Callable

from ..builder import GraphBuilder
from ..errors import InputError
from ..options import TopologyOptions
from ..tables.split import is_number, loosely
from . import one
from .bonnmotion import read_bonnmotion
from .ns2 import read_ns2
from .records import rows_of
from .sumo import read_fcd
from .track_tables import commented_columns, named_columns, plain_columns, read_track_table

READERS: dict[str, Callable[[str, GraphBuilder], None]] = {
    "ns2": read_ns2,
    "bonnmotion": read_bonnmotion,
    "cooja-positions": functools.partial(read_track_table, of_cooja=True),
    "tracks": read_track_table,
    "sumo-fcd": read_fcd,
    "one-movement": one.read_movement,
    "one": one.read_events,
}

_SIGNATURES = {
    "ns2": r'^[ \t]*+(\$\w++ ++at ++\S++ ++" *+\\?)?\$node_?\([^)\n]*+\)\s++set(dest| ++[xyz]_)',
    "one": r'^[ \t"]*+[-\d][\d.,e+-]*[ \t,;"]++conn([ \t,;"]++[^\s,;"]++){2}[ \t,;"]++(up|down)\b',
}


def recognise(head: str, filename: str, options: TopologyOptions) -> str | None:
    """Give the format, by a file's start and by its name, in lower case and without ``.gz``."""
    if options.columns:
        has_place = {"x", "latitude"} & set(options.columns)
        return "tracks" if has_place and "time" in options.columns else None
    lowered = head.lower()
    for name, word in (("ns2", "$node"), ("one", "conn")):
        if word in lowered and re.search(_SIGNATURES[name], lowered, re.MULTILINE):
            return name
    if filename.endswith(".ns_movements"):
        return "ns2"
    if "#3D" not in head and _is_one_movement(head, options):
        return "one-movement"
    if filename.endswith(".movements"):
        return "bonnmotion"
    if options.radius is None and options.round_seconds is None and "positions" not in filename:
        return None
    return _by_rows(head, filename, options)


def _first_rows(head: str, most: int, header: list[str] | None = None) -> list[list[str]]:
    rows: list[list[str]] = []
    with contextlib.suppress(InputError):  # the head may end inside a quote
        rows += (fields for _, fields in itertools.islice(rows_of(head, [], header), most))
    if len(head) >= 2**16 and len(rows) > 1:
        rows.pop()  # it may be cut short
    return rows


def _is_one_movement(head: str, options: TopologyOptions) -> bool:
    """A line of bounds, and then rows of four. Without a radius, the bounds must also hold."""
    bounds, *rows = _first_rows(head, 50) or [[]]
    if not (rows and one.are_bounds(bounds) and all(len(row) in (4, 5) for row in rows)):
        return False
    low, high = list(map(loosely, bounds[:6:2])), list(map(loosely, bounds[1:6:2]))
    points = [list(map(loosely, (row[0], *row[2:4]))) for row in rows]
    if options.radius is not None:
        return all(map(float.__le__, low, high))
    inside = all(low[k] <= point[k] <= high[k] for point in points for k in range(3))
    return inside and len(rows) > 1 and points[0][0] == points[1][0] == low[0]


def _by_rows(head: str, filename: str, options: TopologyOptions) -> str | None:
    """Bare numbers could be anything, so a header, the name or the options must agree."""
    header: list[str] = []
    if not (rows := _first_rows(head, 2000, header)):
        return None
    has_rounds = options.round_seconds is not None
    columns = named_columns(header) or commented_columns(head)
    bare = not header and all(map(is_number, rows[0]))
    if bare and not columns and filename.endswith("positions.dat") and len(rows[0]) == 4:
        columns = ["id"]
    if columns:
        # Fixed positions have each node once, or in a log with other headings, at one place.
        is_log = bool(header and not plain_columns(header)) or "latitude" in columns
        at = columns.index("id")
        compared = [name not in ("time", "-") for name in columns]
        different = {tuple(itertools.compress(row, compared) if is_log else row) for row in rows}
        moves = len({tuple(row[at : at + 1]) for row in rows}) < len(different)
        if has_rounds or moves or options.presence or options.motion:
            return "cooja-positions" if filename.endswith("positions.dat") else "tracks"
        return None
    if not has_rounds or options.radius is None:
        return None
    are_paths = max(map(len, rows)) > 3 and all(map(_is_path, rows))
    if bare and (are_paths or re.match(r"\s*#3D\b", head)):
        return "bonnmotion"
    raise InputError(
        "--round-seconds does not apply to edges or fixed positions; if the file lists movement, "
        "name its columns, as in --columns id,time,x,y or id,time,latitude,longitude, or give "
        "its --format"
    )


def _is_path(fields: list[str]) -> bool:
    may_be_cut_short = len(fields) >= 1000  # only the head of the file is looked at
    if (len(fields) % 3 and not may_be_cut_short) or not all(map(is_number, fields)):
        return False
    times = list(map(loosely, fields[:-2:3]))
    return times == sorted(times)
