"""Tables of positions, joined within a radius."""

import math

from ...base.text import quoted
from ..builder import GraphBuilder, coordinate
from ..errors import InputError
from ..geometry import is_on_earth
from .guess_columns import ColumnMap
from .split import BLANKS, SUMMARIES
from .table import Table


def add_positions(table: Table, columns: ColumnMap, builder: GraphBuilder) -> None:
    builder.geographic = "latitude" in columns
    radius = builder.required_radius()
    axes = [(columns[axis], axis) for axis in ("longitude", "latitude", *"xyz") if axis in columns]
    identity = columns.get("id")
    label = slice(columns["label"], columns["label"] + 1) if "label" in columns else slice(0)
    # A name with a space shifts the fields after it, but there may be none that matter.
    has_spare_columns = table.width > max(axes)[0] + 1 > (identity or 0)
    may_be_wider = table.separator == BLANKS and has_spare_columns and axes[0][0] <= 1

    for count, row in enumerate(table.rows_with_ids([] if identity is None else [identity])):
        line, fields = row
        point = tuple([coordinate(table.number(row, at, axis), axis, line) for at, axis in axes])
        if fields[0].lower() in SUMMARIES:
            raise InputError(
                f"{quoted(fields[0])} starts a summary, not a node; remove the row", line
            )
        if not may_be_wider:
            table.check_width(row)
        if builder.geographic and not is_on_earth(point):
            raise InputError(
                f"latitude {point[1]:g} and longitude {point[0]:g} are not degrees on Earth; "
                "are the columns swapped?",
                line,
            )
        name = str(count) if identity is None else table.cell(row, identity, "the id")
        try:
            builder.declare(name, line, point, "".join(fields[label]))
        except InputError as error:
            hint = ", or say with --columns what each column is" * (name in builder.index)
            raise InputError(f"{error}{hint}", line) from None
    builder.join_within(radius)
    if not builder.options.columns:
        note_if_degrees(builder, "in the header or with --columns")


def note_if_degrees(builder: GraphBuilder, where: str) -> None:
    """Warn if the radius joins all nodes, as a radius in metres does to positions in degrees."""
    if len(builder.tails) == math.comb(len(builder.index), 2) > 1 and not builder.geographic:
        builder.notes.append(
            "the radius joins all nodes (if the positions are degrees, name latitude and "
            f"longitude {where})"
        )
