"""Lists of times and places: BonnMotion's waypoints, and the positions of Cooja's Mobility."""

import itertools
import re
from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter

from ...base.text import counted, quoted
from ..builder import GraphBuilder, coordinate, whole
from ..clock import seconds, ticks
from ..errors import InputError
from ..limits import enforce
from .movement import Waypoint, add_movement, check_options
from .records import note_time_unit, rows_of

_COOJA_COLUMNS = ("id", "time", "x", "y")
_HEADINGS = {
    "id": r"(node|mote)?\W*_?(id|index|idx)?",
    "time": r"t|time(stamp)?|seconds",
    **{axis: rf"(pos_?)?{axis}(_?pos)?" for axis in "xyz"},
}


def read_bonnmotion(text: str, builder: GraphBuilder) -> None:
    check_options(builder)
    width = 4 if re.match(r'(?:\s|#(?!3D).*)*+"?#3D\b', text) else 3
    shape = " ".join("txyz"[:width])
    builder.reading = f"BonnMotion waypoints: a line for each node, of {shape} repeated"
    paths: dict[str, list[Waypoint]] = {}
    count = 0
    for line, fields in rows_of(text, builder.notes):
        hint = " (for t x y z, the first line must be #3D)" * (width == 3 and len(fields) % 4 == 0)
        if len(fields) % width:
            raise InputError(
                f"has {counted(len(fields), 'number')}, expected {shape} for each waypoint{hint}",
                line,
            )
        enforce(builder.limits, "nodes", len(paths) + 1, line)
        enforce(builder.limits, "waypoints", count := count + len(fields) // width, line)
        path = [_waypoint(fields[at : at + width], line) for at in range(0, len(fields), width)]
        for before, after in itertools.pairwise(path):
            if after[0] < before[0]:
                raise InputError(
                    f"the time goes back from {seconds(before[0])} to {seconds(after[0])}{hint}",
                    line,
                )
        paths[str(len(paths))] = path
    add_movement(paths, builder)


def read_cooja_positions(text: str, builder: GraphBuilder) -> None:
    check_options(builder)
    header: list[str] = []
    seen: defaultdict[str, list[Waypoint]] = defaultdict(list)
    columns: Sequence[str] = ()
    for count, (line, fields) in enumerate(rows_of(text, builder.notes, header), 1):
        if not columns:
            columns = _find_columns(text, header, builder, line)
            note_time_unit(dict(zip(columns, header, strict=False)).get("time", ""), builder.notes)
            pick = itemgetter(*(columns.index(name) for name in _HEADINGS if name in columns))
        if len(fields) != len(columns):
            raise InputError(
                f"expected {' '.join(columns)}, found {quoted(' '.join(fields))}; "
                "--columns can name other columns",
                line,
            )
        node, *rest = pick(fields)
        name = _node(node, line, named=bool(header or builder.options.columns))
        seen[name].append(_waypoint(rest, line))
        enforce(builder.limits, "nodes", len(seen), line)
        enforce(builder.limits, "waypoints", count, line)
    builder.reading = f"Positions over time, each held until the node's next: {', '.join(columns)}"
    add_movement({node: _jumps(points) for node, points in seen.items()}, builder)


def named_columns(names: Sequence[str]) -> list[str]:
    """Tell what a header calls its columns, if it names a node, a time and a place."""
    bare = [re.sub(r"\s*[(\[].*", "", name.lower()) for name in names]
    columns = [
        next((r for r in _HEADINGS if name and re.fullmatch(_HEADINGS[r], name)), "-")
        for name in bare
    ]
    return columns if all(columns.count(name) == 1 for name in _COOJA_COLUMNS) else []


def commented_columns(text: str) -> list[str]:
    """What ``named_columns`` finds in a header that is a comment, as in ``#node time(s) x y``."""
    comments = re.match(r"(?:\s|#.*)*+", text[: 2**16])
    for comment in comments[0].splitlines() if comments else ():
        if columns := named_columns(re.findall(r"\w+", re.sub(r"[(\[]\w*[)\]]", "", comment))):
            return columns if "-" not in columns else []
    return []


def _find_columns(text: str, header: list[str], builder: GraphBuilder, line: int) -> Sequence[str]:
    if given := builder.options.columns:
        if not set(_COOJA_COLUMNS) <= set(given) <= {*_HEADINGS, "-"}:
            raise InputError("for positions over time, --columns names id, time, x, y and maybe z")
        return given
    if header and not named_columns(header):
        raise InputError(
            f"cannot tell the node, time, x and y in the header {quoted(' '.join(header))}; "
            "name them, as in --columns id,time,x,y",
            line - 1,
        )
    return named_columns(header) or commented_columns(text) or _COOJA_COLUMNS


def _node(text: str, line: int, *, named: bool) -> str:
    """Any id will do in a column that is known to hold ids. A spreadsheet may write 7 as 7.0."""
    if number := re.fullmatch(r"(\d+)\.0", text):
        text = number[1]
    return text if named and text else str(whole(text, "the node", line))


def _waypoint(fields: Sequence[str], line: int) -> Waypoint:
    z = coordinate(fields[3], "z", line) if len(fields) > 3 else 0.0
    time = ticks(fields[0], line)
    return time, coordinate(fields[1], "x", line), coordinate(fields[2], "y", line), z


def _jumps(points: list[Waypoint]) -> list[Waypoint]:
    """A path that rests at each point, then jumps. Of several at one time, the last counts."""
    first, *rest = sorted({point[0]: point for point in points}.values())
    path = [first]
    for point in rest:
        if point[1:] != path[-1][1:]:
            path.append((point[0], *path[-1][1:]))
        path.append(point)
    return path
