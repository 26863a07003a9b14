"""Tables of positions, joined within a radius."""

import math

from ...base.text import quoted
from ..builder import GraphBuilder, coordinate
from ..errors import InputError
from ..geometry import is_on_earth
from .guess_columns import ColumnMap
from .split import BLANKS, SUMMARIES
from .table import Table


def add_positions(table: Table, roles: ColumnMap, draft: GraphBuilder) -> None:
    draft.geographic = "latitude" in roles
    radius = draft.required_radius()
    axes = [(roles[axis], axis) for axis in ("longitude", "latitude", *"xyz") if axis in roles]
    identity = roles.get("id")
    label = slice(roles["label"], roles["label"] + 1) if "label" in roles else slice(0)
    # A name with a space shifts the fields after it, but there may be none that matter.
    open_ended = table.separator == BLANKS and table.width > max(axes)[0] + 1 > (identity or 0)

    for count, row in enumerate(table.rows_with_ids([] if identity is None else [identity])):
        line, fields = row
        point = tuple([coordinate(table.number(row, at, axis), axis, line) for at, axis in axes])
        if fields[0].lower() in SUMMARIES:
            raise InputError(
                f"{quoted(fields[0])} starts a summary, not a node; remove the row", line
            )
        if not (open_ended and axes[0][0] <= 1):
            table.check_width(row)
        if draft.geographic and not is_on_earth(point):
            raise InputError(
                f"latitude {point[1]:g} and longitude {point[0]:g} are not degrees on Earth; "
                "are the columns swapped?",
                line,
            )
        name = str(count) if identity is None else table.cell(row, identity, "the id")
        try:
            draft.declare(name, line, point, "".join(fields[label]))
        except InputError as error:
            hint = ", or say with --columns what each column is" * (name in draft.index)
            raise InputError(f"{error}{hint}", line) from None
    draft.join_within(radius)
    if not draft.options.columns:
        doubt_degrees(draft, "in the header or with --columns")


def doubt_degrees(draft: GraphBuilder, where: str) -> None:
    if len(draft.tails) == math.comb(len(draft.index), 2) > 1 and not draft.geographic:
        draft.notes.append(
            "the radius joins all nodes (if the positions are degrees, name latitude and "
            f"longitude {where})"
        )
