"""Tables of positions, joined within a radius."""

import math
import re

import attrs

from ...base.text import counted, quoted
from ..builder import GraphBuilder, coordinate
from ..clock import LIKE_A_DATE
from ..errors import InputError
from ..geometry import Point, is_on_earth
from . import column_names
from .guess_columns import ColumnMap
from .split import ABSENT, BLANKS, SUMMARIES
from .table import Table

_MOST_EDGES_A_ROW = 100  # a mean degree of 200, which few radio networks have


def add_positions(table: Table, columns: ColumnMap, builder: GraphBuilder) -> None:
    builder.geographic = "latitude" in columns
    radius = builder.required_radius()
    axes = [(columns[axis], axis) for axis in ("longitude", "latitude", *"xyz") if axis in columns]
    identity = columns.get("id")
    label = slice(columns["label"], columns["label"] + 1) if "label" in columns else slice(0)
    # A name with a space shifts the fields after it, but there may be none that matter.
    has_spare_columns = table.width > max(axes)[0] + 1 > (identity or 0)
    may_be_wider = table.separator == BLANKS and has_spare_columns and axes[0][0] <= 1

    unplaced: list[int] = []
    for count, row in enumerate(table.rows_with_ids([] if identity is None else [identity])):
        line, fields = row
        if _has_no_place(table, fields, axes):
            unplaced.append(line)
            continue
        point = tuple([coordinate(table.number(row, at, axis), axis, line) for at, axis in axes])
        if fields[0].lower() in SUMMARIES:
            raise InputError(
                f"{quoted(fields[0])} starts a summary, not a node; remove the row", line
            )
        if not may_be_wider:
            table.check_width(row)
        if builder.geographic:
            check_degrees(point, line)
        name = str(count) if identity is None else table.cell(row, identity, "the id")
        try:
            builder.declare(name, line, point, "".join(fields[label]))
        except InputError as error:
            hint = ", or say with --columns what each column is" * (name in builder.index)
            raise InputError(f"{error}{hint}", line) from None
    if not builder.index:
        raise InputError("no row has a position", unplaced[0])
    note_unplaced(unplaced, builder.notes)
    if builder.options.columns:
        builder.join_within(radius)
        return
    if (time := _column_of_times(table, columns)) is None:
        builder.join_within(radius)
    else:
        _join_unless_tracks(table, time, builder, radius)
    note_if_degrees(builder, "in the header or with --columns")


def _has_no_place(table: Table, fields: list[str], axes: list[tuple[int, str]]) -> bool:
    """Tell whether all of a row's coordinates are left empty, as opposed to cut off."""
    for at, _ in axes:
        if at < len(fields) and fields[at].lower() not in ABSENT:
            return False
    return len(fields) > max(axes)[0] or table.has_empty_last_cells


def note_unplaced(lines: list[int], notes: list[str]) -> None:
    if lines:
        rows = counted(len(lines), "row")
        notes.append(f"left out {rows} without a position, from line {lines[0]}")


def check_degrees(point: Point, line: int) -> None:
    if not is_on_earth(point):
        raise InputError(
            f"latitude {point[1]:g} and longitude {point[0]:g} are not degrees on Earth; "
            "are the columns swapped?",
            line,
        )


def _column_of_times(table: Table, columns: ColumnMap) -> int | None:
    """Find a column of dates, or one headed as times, unless all rows have the same."""
    places = {at for role, at in columns.items() if role not in ("id", "label")}
    for at in sorted(set(range(max(table.width, len(table.header)))) - places):
        cells, name = table.column(at), column_names.simplify(table.heading(at))
        are_dates = bool(cells) and all(map(LIKE_A_DATE.match, cells))
        are_times = are_dates or re.fullmatch(column_names.TIME, name)
        if are_times and any(fields[at : at + 1] != cells[:1] for _, fields in table):
            return at
    return None


def _join_unless_tracks(table: Table, time: int, builder: GraphBuilder, radius: float) -> None:
    """Rows with times may be a few nodes' tracks, and nearly all pairs of those are near."""
    name = quoted(table.heading(time)) if table.heading(time) else f"column {time + 1}"
    advice = (
        "if the rows are tracks, name their id, time and place with --columns, and give "
        "--round-seconds"
    )
    limits, most = builder.limits, _MOST_EDGES_A_ROW * max(len(builder.index), 1000)
    builder.limits = attrs.evolve(limits, edges=min(limits.edges, most))
    try:
        builder.join_within(radius)
    except InputError:
        if limits.edges <= most:
            raise
        raise InputError(
            f"has times in {name}, and with a node for each row it would have more than {most:,} "
            f"edges; {advice}. If they are fixed nodes, name their columns without the time"
        ) from None
    builder.limits = limits
    builder.notes.append(f"took each row for a fixed node, despite the times in {name} ({advice})")


def note_if_degrees(builder: GraphBuilder, where: str) -> None:
    """Warn if the radius joins all nodes, as a radius in metres does to positions in degrees."""
    if len(builder.tails) == math.comb(len(builder.index), 2) > 1 and not builder.geographic:
        builder.notes.append(
            "the radius joins all nodes (if the positions are degrees, name latitude and "
            f"longitude {where})"
        )
