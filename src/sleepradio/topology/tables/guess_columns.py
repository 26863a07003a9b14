"""Which column is which, in a table of a known kind. ``--columns`` gives the same as a guess."""

import enum
import re

from ...base.text import quoted
from ..builder import GraphBuilder
from ..errors import InputError
from . import column_names
from .table import Table

ColumnMap = dict[str, int]  # from a name that --columns takes, or "label", to a column

UNIX_TIME = 1e8  # seconds up to 1973: a larger number is more likely a time than an id

_ENDS = {"source", "target"}
_QUALITIES = {"quality", "pdr", "rssi"}


class TableFit(enum.Enum):
    """How well a guess fits a table."""

    USUAL = "the usual guess for such a table, taken with a warning if its rivals are weak"
    WEAK = "may be a coincidence"
    STRONG = "too good for the usual guess to be plausible"
    SURE = "stated by the file, or no coincidence"


def kind_of(given: ColumnMap) -> str:
    """Give the kind of table that has these columns."""
    names = set(given)
    if names >= _ENDS and names - _ENDS <= _QUALITIES | {"time", "channel"}:
        return "links" if names & _QUALITIES else "contacts" if "time" in names else "edges"
    if names == _ENDS | {"start", "end"}:
        return "contacts"
    if names - {"id"} in ({"x", "y"}, {"x", "y", "z"}, {"latitude", "longitude"}):
        return "positions"
    raise InputError(
        "--columns must name source and target (perhaps with time, channel, quality, pdr or rssi, "
        "or with both start and end), or x and y (perhaps with id, z or time), or latitude and "
        "longitude (perhaps with id or time)"
    )


def in_words(given: ColumnMap, table: Table) -> str:
    words = []
    for at in range(max(table.width, len(table.header)) if given else 0):
        role = next((role for role, place in given.items() if place == at), "skipped")
        words.append(role + (f" ({quoted(table.heading(at))})" if table.heading(at) else ""))
    return f", with the columns {', '.join(words[:20])}{', ...' * (len(words) > 20)}" * bool(words)


def guess(kind: str, table: Table, builder: GraphBuilder) -> ColumnMap:
    if kind == "positions":
        return _of_positions(table, builder)
    if kind == "links":
        return of_links(table, ends(table), builder)
    if kind == "edges":
        return dict(zip(("source", "target"), ends(table), strict=True))
    if interval := _of_intervals(table):
        return interval
    pair = ends(table)
    others = ["" if at in pair else name for at, name in enumerate(table.names)]
    time = column_names.matching(others, column_names.TIME)
    if time is not None:
        return guess("edges", table, builder) | {"time": time}
    if table.width < 3 or 0 in named_ends(table):
        builder.options.allow_only("a table with no column of times (see --columns)")
        raise InputError("has no column of times; say what each column is with --columns")
    return {"time": 0, "source": 1, "target": 2}


def _of_intervals(table: Table) -> ColumnMap:
    """Give the columns of contacts if the header names a start and an end, and no other time."""
    names = table.names
    start, end = (column_names.matching(names, k) for k in (column_names.START, column_names.END))
    if start is None or end is None:
        return {}
    others = ["" if at in (start, end) else name for at, name in enumerate(names)]
    # Beside a time, or just after a first column, start and end (or from and to) are the nodes.
    if column_names.matching(others, column_names.TIME) is not None:
        return {}
    if column_names.ends(names) == [start, end] == [1, 2]:
        return {}
    free = [at for at in free_columns(table) if at not in (start, end)]
    alike = column_names.pair([column_names.simplify(table.heading(at)) for at in free])
    pair = column_names.ends(others) or [free[at] for at in alike]
    pair = pair or (free if len(free) == 2 and free[1] == free[0] + 1 else [])
    if not pair and len(free) > 1:
        raise InputError(
            "its header does not say which columns are the two nodes; name them, as in "
            "--columns=source,target,start,end"
        )
    return {"source": pair[0], "target": pair[1], "start": start, "end": end} if pair else {}


def named_ends(table: Table) -> list[int]:
    """Source and target by name, or else a pair such as ``node1,node2`` at the left."""
    pair = column_names.pair(table.names)
    likely = pair in ([0, 1], [1, 2]) and not any(map(table.has_fractions, pair))
    return column_names.ends(table.names) or (pair if likely else [])


def ends(table: Table) -> list[int]:
    free = free_columns(table)
    return named_ends(table) or (free[:2] if len(free) > 1 else [0, 1])


def free_columns(table: Table) -> list[int]:
    """Give the columns that are not headed as indices, times or channels."""
    names = table.names
    taken = {at for at, name in enumerate(names) if re.fullmatch(column_names.BOOKKEEPING, name)}
    if "t" in names[1:3] and names[names.index("t") - 1] in ("s", "f"):  # target, or to
        taken.remove(names.index("t"))
    if names[:1] == [""]:
        taken.add(0)
    return [at for at in range(max(table.width, len(names))) if at not in taken]


def of_links(table: Table, pair: list[int], builder: GraphBuilder) -> ColumnMap:
    """Give the columns of measured links whose source and target are in the columns ``pair``."""
    names = table.names
    found = {"source": pair[0], "target": pair[1]}
    for role, pattern in (
        ("pdr", column_names.PDR),
        ("rssi", column_names.RSSI),
        ("channel", column_names.CHANNEL),
    ):
        if (at := column_names.matching(names, pattern)) is not None:
            found[role] = at
    time = column_names.matching(names, column_names.TIME)
    if builder.options.round_seconds and time is not None and time not in pair:
        found["time"] = time
    others = [at for at in free_columns(table) if at not in pair]
    if not others:
        builder.options.allow_only("an edge list with no column of qualities")
        raise InputError("expected rows of source, destination and quality", table.sample[0][0])
    numeric = sorted(filter(table.is_numeric, others), key=lambda at: at < max(pair))
    at = column_names.find(names, column_names.QUALITIES + column_names.WEIGHTS)
    if at is None:
        at = found.get("pdr", found.get("rssi"))
    if at is None:
        threshold = builder.options.threshold or 0
        at = min(numeric or others, key=lambda at: _is_unlikely(table.numbers(at), threshold))
    if column_names.is_cost(table.heading(at)):
        raise InputError(
            f"--threshold keeps high values, but a good link has a low {table.heading(at)}; "
            "give a column of qualities"
        )
    named_plainly = "pdr" in names or len(set(names) & set(column_names.QUALITIES)) == 1
    if len(numeric) > 1 and not named_plainly:
        name = quoted(table.heading(at)) if table.heading(at) else at + 1
        note = f"took the quality from column {name} (see --columns)"
        builder.notes += [note] * (note not in builder.notes)
    elif table.heading(at) and not re.search(column_names.GOOD, names[at]):
        builder.notes.append(f"took high values of {quoted(table.heading(at))} for good links")
    # The threshold is for the first of quality, pdr and rssi.
    first = found.get("pdr", found.get("rssi"))
    return found if at == first else {"quality": at} | found


def _is_unlikely(values: list[float], threshold: float) -> bool:
    """Whether a column is like 802.15.4's channels or a clock, or off the threshold's scale."""
    low, high = min(values, default=0), max(values, default=0)
    like_channels, like_times = 11 <= low <= high <= 26, low > UNIX_TIME
    if all(map(float.is_integer, values)) and (like_channels or like_times):
        return True
    if threshold < 0:  # in dBm
        return low >= 0
    return 0 < threshold < 1 and (low < 0 or high > 2)  # a ratio may stray a little over 1


def _of_positions(table: Table, builder: GraphBuilder) -> ColumnMap:
    names = table.names
    if places := column_names.degrees(names):
        found = dict(zip(("longitude", "latitude"), places, strict=True))
        if column_names.axes(names):
            builder.notes.append("used latitude and longitude, not x and y")
    elif places := column_names.likely_axes(names):
        found = dict(zip("xyz", places, strict=False))
    elif found := unnamed_positions(table):
        # A fourth column is as often an energy or a type as a height.
        has_heights = len(found) == 4 and len(set(table.numbers(3))) > 1
        if table.header or has_heights or "id" not in found:
            builder.notes.append(
                f"read the columns as {' '.join(found)}"
                + ("" if "id" in found else ", numbering the rows from 0")
                + " (if the last is no height, give --columns=id,x,y)" * has_heights
            )
    else:
        line, fields = table.sample[0]
        raise InputError(
            f"expected id x y or id x y z, found {quoted(table.shown(fields))}; say what each "
            "column is with --columns, from id, x, y, z, latitude, longitude, and - to skip one",
            line,
        )
    if places and (identity := _id_column(table, places, builder)) is not None:
        found["id"] = identity
    for at, name in enumerate(names):
        if at not in found.values() and re.match(r"alt|elev|height|z(?!one|ip)", name):
            advice = " (for 3-D distances, give --columns)" * ("x" in found)
            builder.notes.append(f"ignored the column {quoted(table.header[at])}{advice}")
    label = column_names.find(names, column_names.LABELS)
    return found if label is None or label == found.get("id") else found | {"label": label}


def unnamed_positions(table: Table) -> ColumnMap:
    """Give the columns as x y, x y z, id x y or id x y z, if the numbers allow one of them."""
    width = next((at for at in range(3, table.width) if not table.is_numeric(at)), table.width)
    if not (2 <= width <= 4 and table.numbers(1)) or (width == 4 and table.has_fractions(0)):
        return {}
    has_ids = width > 2 and not table.has_fractions(0)
    return dict(zip(["id", *"xyz"] if has_ids else "xyz", range(width), strict=False))


def _id_column(table: Table, places: list[int], builder: GraphBuilder) -> int | None:
    if (named := column_names.find(table.names, column_names.IDS)) is not None:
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
        builder.notes.append(
            "no column has a different id in each row, so numbered the rows from 0"
        )
    return None
