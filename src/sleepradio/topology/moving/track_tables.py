"""Tables of positions over time: Cooja's Mobility, BonnMotion's CSV and GPS tracks."""

import re
from collections.abc import Sequence

from ...base.text import counted, quoted
from ..builder import GraphBuilder, whole
from ..clock import Times
from ..errors import InputError
from ..tables import column_names
from ..tables.edges import note_odd_ids
from ..tables.positions import check_degrees, note_unplaced
from ..tables.split import ABSENT, BLANKS, find_separator
from .movement import Waypoint, check_options, waypoint
from .records import note_time_unit, rows_of
from .tracks import Tracks

_COOJA_COLUMNS = ("id", "time", "x", "y")
_PLACES = (("x", "y", "z"), ("x", "y"), ("longitude", "latitude"))
_HEADINGS = {
    "id": r"(node|mote)?\W*_?(id|index|idx)?",
    "time": r"t|time(stamp)?|seconds",
    **{axis: rf"(pos_?)?{axis}(_?pos)?" for axis in "xyz"},
}
_OTHER_IDS = r"(?!valid|grid).*id|node|mote|name|vehicle|user|device|tag"


def read_track_table(text: str, builder: GraphBuilder, *, of_cooja: bool = False) -> None:
    """``of_cooja`` says that the user or the file's name has promised Cooja's meaning."""
    check_options(builder, "motion")
    given, tracks, times = builder.options.columns, Tracks(builder), Times()
    has_empty_cells = find_separator(text)[0] != BLANKS
    header: list[str] = []
    columns: Sequence[str] = ()
    axes: Sequence[str] = ()
    unplaced: list[int] = []
    for line, fields in rows_of(text, builder.notes, header):
        if not columns:
            columns = _find_columns(text, header, builder, line)
            axes = _axes(columns)
            note_time_unit(dict(zip(columns, header, strict=False)).get("time", ""), builder.notes)
            wanted = [columns.index(name) for name in ("id", "time", *axes)]
            width = max(len(columns), len(header) or len(fields)) if given else len(columns)
        if len(fields) > width or (len(fields) < width and not has_empty_cells):
            raise InputError(
                f"expected {' '.join(columns)}, found {quoted(' '.join(fields))}; "
                "--columns can name other columns",
                line,
            )
        fields += [""] * (width - len(fields))
        node, time, *place = (fields[at] for at in wanted)
        if all(cell.lower() in ABSENT for cell in place):
            unplaced.append(line)
            continue
        point = waypoint(times.read(time, line), place, line, axes)
        if "latitude" in axes:
            check_degrees(point[1:3], line)
        tracks.add(_node(node, line, named=bool(header or given)), point, line)

    note_unplaced(unplaced, builder.notes)
    if times.origin:
        for points in tracks.rows.values():
            points[:] = [(point[0] - times.origin, *point[1:]) for point in points]
    shown = ", ".join("skipped" if name == "-" else name for name in columns)
    builder.reading = f"Positions over time, with the columns {shown}{times.in_words()}"
    if "latitude" in axes:
        _note_rows_at_zero(list(tracks.rows.values()), builder.notes)
        tracks.join("straight", "listed", geographic=True)
    else:
        if 0 < (tracks.span_as_degrees() or 0) < 1 < (builder.options.radius or 0):
            builder.notes.append(
                "x and y span less than 1, so the radius joins all nodes (if the positions are "
                "degrees, name latitude and longitude with --columns)"
            )
        tracks.join("jumps", "always", of_cooja=of_cooja or not (header or given))
    note_odd_ids(builder)


def plain_columns(names: Sequence[str]) -> list[str]:
    """Tell what a header calls its columns, if it names a node, a time, x and y as Cooja would."""
    bare = [re.sub(r"\s*[(\[].*", "", name.lower()) for name in names]
    columns = [
        next((r for r in _HEADINGS if name and re.fullmatch(_HEADINGS[r], name)), "-")
        for name in bare
    ]
    return columns if all(columns.count(name) == 1 for name in _COOJA_COLUMNS) else []


def named_columns(header: Sequence[str]) -> list[str]:
    """Tell what a header calls its columns, if it names just one node, one time and a place."""
    if plain := plain_columns(header):
        return plain
    names = [column_names.simplify(name) for name in header]
    found = dict(zip(column_names.degrees(names), ("longitude", "latitude"), strict=False))
    found = found or dict(zip(column_names.likely_axes(names), "xyz", strict=False))
    if not found:
        return []
    for role, pattern in (("time", column_names.TIME), ("id", _OTHER_IDS)):
        places = [at for at, name in enumerate(names) if re.fullmatch(pattern, name)]
        if len(places) != 1:
            return []
        found[places[0]] = role
    return [found.get(at, "-") for at in range(len(names))]


def commented_columns(text: str) -> list[str]:
    """Give the columns that a comment names, as in ``#node time(s) x y``."""
    comments = re.match(r"(?:\s|#.*)*+", text[: 2**16])
    for comment in comments[0].splitlines() if comments else ():
        if columns := named_columns(re.findall(r"\w+", re.sub(r"[(\[]\w*[)\]]", "", comment))):
            return columns if "-" not in columns else []
    return []


def _axes(columns: Sequence[str]) -> Sequence[str]:
    """Give the columns of the place, or none unless the only others are the id and the time."""
    named = set(columns) - {"-"}
    return next((axes for axes in _PLACES if named == {"id", "time", *axes}), ())


def _find_columns(text: str, header: list[str], builder: GraphBuilder, line: int) -> Sequence[str]:
    if given := builder.options.columns:
        if not _axes(given):
            raise InputError(
                "for positions over time, --columns names id, time, and either x, y and maybe z, "
                "or latitude and longitude"
            )
        return given
    if header and not _axes(named_columns(header)):
        raise InputError(
            f"cannot tell the node, time, x and y in the header {quoted(' '.join(header))}; "
            "name them, as in --columns id,time,x,y",
            line - 1,
        )
    commented = commented_columns(text)
    return named_columns(header) or (commented if _axes(commented) else _COOJA_COLUMNS)


def _node(text: str, line: int, *, named: bool) -> str:
    """Any id will do in a column that is known to hold ids. A spreadsheet may write 7 as 7.0."""
    if number := re.fullmatch(r"(\d+)\.0", text):
        text = number[1]
    return text if named and text else str(whole(text, "the node", line))


def _note_rows_at_zero(tracks: list[list[Waypoint]], notes: list[str]) -> None:
    """A receiver without a fix may report 0, 0, far from the rest of its track."""
    afar = (rows for rows in tracks if any(abs(row[1]) + abs(row[2]) > 1 for row in rows))
    if lost := sum(row[1] == row[2] == 0 for rows in afar for row in rows):
        notes.append(
            f"kept {counted(lost, 'row')} at latitude and longitude 0, which often stands for an "
            "unknown position"
        )
