"""Tables of positions, joined within a radius."""

import math
import re

from sleepradio.topology.draft import Draft, coordinate
from sleepradio.topology.errors import InputError, quoted
from sleepradio.topology.geometry import is_on_earth
from sleepradio.topology.readers import columns
from sleepradio.topology.readers.rows import BLANKS
from sleepradio.topology.readers.table import Table


def read_positions(text: str, draft: Draft) -> None:
    add_positions(Table(text, draft.notes), draft)


def add_positions(table: Table, draft: Draft) -> None:
    draft.geographic = bool(columns.degrees(table.names))
    radius = draft.options.radius
    if radius is None:
        unit = ", in metres" if draft.geographic else ""
        raise InputError(
            f"lists positions; give --radius to join the nodes within that distance{unit}"
        )
    draft.options.allow_only("positions", "radius")
    places = columns.degrees(table.names) or columns.likely_axes(table.names)
    if places:
        identity = _id_column(table, places, draft)
    else:
        identity, places = _unnamed_columns(table, draft)
    if draft.geographic and columns.axes(table.names):
        draft.notes.append("used latitude and longitude, not x and y")
    for at, name in enumerate(table.names):
        if at not in places and re.match(r"alt|elev|height|z(?!one|ip)", name):
            advice = "" if draft.geographic else " (for 3-D distances, name the columns x, y and z)"
            draft.notes.append(f"ignored the column {quoted(table.header[at])}{advice}")
    titles = ("longitude", "latitude") if draft.geographic else "xyz"
    named = list(zip(places, titles, strict=False))
    label = columns.find(table.names, columns.LABELS)
    shown = slice(0) if label in (None, identity) else slice(label, (label or 0) + 1)
    # A name with a space shifts the fields after it, but there may be none that matter.
    open_ended = table.separator == BLANKS and table.width > max(places) + 1 > (identity or 0)

    for count, row in enumerate(table.rows_with_ids([] if identity is None else [identity])):
        line, fields = row
        point = tuple([coordinate(table.number(row, at, axis), axis, line) for at, axis in named])
        if fields[0].lower() in ("total", "sum", "average", "mean"):
            raise InputError(
                f"{quoted(fields[0])} starts a summary, not a node; remove the row", line
            )
        if not (open_ended and places[0] <= 1):
            table.check_width(row)
        if draft.geographic and not is_on_earth(point):
            raise InputError(
                f"latitude {point[1]:g} and longitude {point[0]:g} are not degrees on Earth; "
                "are the columns swapped?",
                line,
            )
        name = str(count) if identity is None else table.cell(row, identity, "the id")
        draft.declare(name, line, point, "".join(fields[shown]))
    draft.join_within(radius)
    if not draft.geographic and len(draft.tails) == math.comb(len(draft.index), 2) > 1:
        draft.notes.append(
            "the radius joins all nodes (if the positions are degrees, name their columns "
            "latitude and longitude)"
        )


def _id_column(table: Table, places: list[int], draft: Draft) -> int | None:
    if (named := columns.find(table.names, columns.IDS)) is not None:
        return named
    others = [at for at in range(len(table.names)) if at not in places]
    likely = [at for at in others if re.search(r"(id|name|label)$", table.names[at])]
    likely.sort(key=lambda at: not table.names[at].endswith("id"))
    for at in likely + [at for at in others[:1] if not table.has_fractions(at)]:
        values = ["".join(fields[at : at + 1]) for _, fields in table]
        if all(values) and len(set(values)) == len(values):
            return at
    if likely and table.names[likely[0]] != "label":
        return likely[0]  # so that the repeat is reported with its line
    if others:
        draft.notes.append("no column has a different id in each row, so numbered the rows from 0")
    return None


def _unnamed_columns(table: Table, draft: Draft) -> tuple[int | None, list[int]]:
    line, fields = table.sample[0]
    width = next((at for at in range(3, table.width) if not table.is_numeric(at)), table.width)
    if not 2 <= width <= 4:
        raise InputError(
            f"expected id x y or id x y z, found {quoted(table.shown(fields))}; "
            "for other columns, add a header that names x and y, or latitude and longitude",
            line,
        )
    if width == 2 or (width == 3 and table.has_fractions(0)):
        draft.notes.append(
            f"read the columns as {' '.join('xyz'[:width])}, numbering the rows from 0"
        )
        return None, list(range(width))
    if table.header:
        draft.notes.append(f"read the columns as id {' '.join('xyz'[: width - 1])}")
    return 0, list(range(1, width))
