"""What a table lists. Each reading says whether the table fits it, and `read_table` chooses."""

import math
import re
from collections.abc import Callable, Iterator

import attrs

from ...base.text import counted, quoted
from ..builder import GraphBuilder
from ..errors import InputError
from . import column_names, guess_columns
from .adjacency import COLON_LISTS, add_lists, are_packed, neighbour_lists, read_lists
from .edges import add_edges, declares_edges, doubt_edges
from .first_column import ends_beside_times, first_column_is_no_end, overlap
from .guess_columns import ColumnMap, Fit
from .links import add_links
from .matrix import find_matrix
from .positions import add_positions
from .table import Table

_NAMES = {
    "edges": "an edge list",
    "links": "measured links",
    "positions": "positions",
    "contacts": "contacts",
    "adjlist": "adjacency lists",
    "matrix": "a matrix",
}
_NEEDS = {"links": " with --threshold", "positions": " with --radius"}


@attrs.frozen
class Reading:
    kind: str
    fit: Fit
    roles: ColumnMap = attrs.Factory(dict)

    def __str__(self) -> str:
        """Its name, and the options that pick it."""
        name, needs = _NAMES[self.kind], _NEEDS.get(self.kind, "")
        plain = self.fit is Fit.USUAL and self.roles == {"source": 0, "target": 1}
        if plain or not self.roles:
            return f"{name} (--format {self.kind})"
        by_place = {at: role for role, at in self.roles.items() if role != "label"}
        listed = ",".join(by_place.get(at, "-") for at in range(max(by_place) + 1))
        return f"{name} (--columns={listed}{needs})"


Adder = Callable[[Table, ColumnMap, GraphBuilder], None]

_ADDERS: dict[str, Adder] = {
    "edges": add_edges,
    "links": add_links,
    "positions": add_positions,
    "adjlist": lambda table, _, draft: add_lists(table.lists(), draft),
}


def read_table(
    text: str,
    draft: GraphBuilder,
    kind: str | None = None,
    *,
    add_contacts: Adder,
    of_pairs: bool = False,
) -> None:
    """``kind`` is the user's choice. ``of_pairs`` says that the file's name promises edges."""
    options = draft.options
    guessing = not (kind or options.columns)
    matrix = None
    if guessing and not of_pairs:
        if re.match(COLON_LISTS, text[:10_000]):
            read_lists(text, draft)
            return
        # A matrix comes first, as its labels or first row would pass for a header.
        matrix = find_matrix(text, draft)
        if matrix and matrix.sure and (options.radius is None or len(matrix.names) > 4):
            matrix.add(draft)
            return
    earlier = len(draft.notes)
    table = Table(text, draft)
    if guessing and options.radius is None and are_packed(table):
        del draft.notes[earlier:]  # lists find their own header
        read_lists(text, draft)
        return
    if options.columns:
        reading = _given(table, options.columns, kind)
    elif kind:
        reading = Reading(kind, Fit.SURE, guess_columns.guess(kind, table, draft))
    else:
        found = list(_fitting(table, draft, of_pairs or declares_edges(table)))
        rival = [Reading("matrix", Fit.WEAK)] if matrix and options.radius is None else []
        reading = _choose(found + rival, table, draft)
        if (
            reading.roles.get("source") == 1
            and guess_columns.ends(table)[0] == 0
            and not options.round_seconds
        ):
            draft.notes.append("took the first column for times or row numbers (see --columns)")
    draft.reading = _NAMES[reading.kind].capitalize() + guess_columns.in_words(reading.roles, table)
    (_ADDERS | {"contacts": add_contacts})[reading.kind](table, reading.roles, draft)
    if reading.kind == "edges":
        doubt_edges(table, reading.roles, draft, of_qualities=guessing)


def _given(table: Table, names: tuple[str, ...], kind: str | None) -> Reading:
    given = {name: at for at, name in enumerate(names) if name != "-"}
    width = max(len(table.header), *(len(fields) for _, fields in table.sample))
    if max(given.values(), default=0) >= width:
        raise InputError(f"has {counted(width, 'column')}, but --columns names {len(names)}")
    found = guess_columns.kind_of(given)
    if kind not in (None, found):
        raise InputError(f"--columns describes {_NAMES[found]}, but --format is {kind}")
    return Reading(found, Fit.SURE, given)


def _choose(found: list[Reading], table: Table, draft: GraphBuilder) -> Reading:
    sure = [reading for reading in found if reading.fit is Fit.SURE]
    if sure or len(found) == 1:
        return (sure or found)[0]
    first, *rivals = found
    line, fields = table.sample[0]
    rows = f"rows such as {quoted(table.shown(fields))}"
    if first.fit is not Fit.USUAL or any(rival.fit is Fit.STRONG for rival in rivals):
        raise InputError(f"{rows} may be {' or '.join(map(str, found))}; say which", line)
    draft.notes.append(f"read {rows} as {first}, though they fit {' or '.join(map(str, rivals))}")
    return first


def _fitting(table: Table, draft: GraphBuilder, declared: bool) -> Iterator[Reading]:
    """The readings that fit the table and the options. The usual one comes first."""
    options, names = draft.options, table.names
    ends_named = bool(column_names.ends(names))
    if options.radius is not None or (column_names.place(names) and not ends_named):
        if (ends_named or declared) and not (
            column_names.place(names) or column_names.likely_axes(names)
        ):
            options.allow_only("an edge list", "threshold", "links")
        yield from _as_positions(table, draft)
        return
    kind = "edges"
    if options.round_seconds is not None:
        kind = "contacts"
    elif options.threshold is not None or set(names) & set(column_names.QUALITIES):
        kind = "links"
    ends = guess_columns.ends(table)
    stated = declared or bool(guess_columns.named_ends(table))
    shifted = None if stated or ends != [0, 1] else first_column_is_no_end(table)
    if kind == "contacts":
        if not table.header and not shifted and overlap(table.column(0), table.column(1)) > 0.2:
            raise InputError(
                "its first column looks like ids, where contacts have a time; say where the time "
                "is, as in --columns=source,target,time"
            )
        beside = None if table.header else ends_beside_times(table, ends)
        yield Reading(
            kind, Fit.USUAL if beside else Fit.SURE, guess_columns.guess(kind, table, draft)
        )
        if beside:
            yield Reading(kind, beside[0], {"time": 0, **beside[1]})
    elif kind == "links":
        if shifted is Fit.SURE and table.width == 3:
            options.allow_only("a time or an index and two nodes (see --columns)")
        if shifted and table.width > 3:
            if shifted is Fit.WEAK:
                yield Reading(kind, Fit.USUAL, guess_columns.of_links(table, ends, draft))
            yield Reading(kind, shifted, guess_columns.of_links(table, [1, 2], draft))
        elif not stated and any(map(table.has_fractions, ends)):
            raise InputError(
                "expected rows of source, destination and quality, but the first two columns hold "
                "fractions; say what each is with --columns",
                table.sample[0][0],
            )
        else:
            fit = Fit.SURE if stated else Fit.USUAL
            yield Reading(kind, fit, guess_columns.of_links(table, ends, draft))
    else:
        pair = {"source": ends[0], "target": ends[1]}
        beside = None if declared else ends_beside_times(table, ends)
        yield Reading(kind, Fit.SURE if stated and not beside else Fit.USUAL, pair)
        if beside:
            yield Reading(kind, *beside)
        elif not stated:
            yield from _rivals_of_edges(table, ends, shifted, draft)


def _rivals_of_edges(
    table: Table, ends: list[int], shifted: Fit | None, draft: GraphBuilder
) -> Iterator[Reading]:
    if lists := neighbour_lists(table) if ends == [0, 1] else None:
        yield Reading("adjlist", lists)
    placed = _placed(table, ends)
    if shifted:
        fit = Fit.STRONG if placed and shifted is Fit.SURE else shifted
        pair = {"source": 1, "target": 2}
        if table.counts_up(0):
            yield Reading("edges", fit, pair)
        else:
            yield Reading("contacts", fit, {"time": 0, **pair})
    if placed:
        yield Reading(
            "positions", placed, guess_columns.unnamed_positions(table) or {"x": 0, "y": 1}
        )


def _placed(table: Table, ends: list[int]) -> Fit | None:
    """How well a table without --radius fits positions."""
    first, second = ends
    if not table.is_numeric(second):
        return None
    if table.has_fractions(second) or (table.counted and table.is_numeric(first)):
        return Fit.STRONG
    if first:  # an index, and whole numbers under headings that say nothing
        return Fit.WEAK if table.is_numeric(first) and table.names[first].isdecimal() else None
    seen: dict[str, list[str]] = {}
    if table.width < 3 or not table.is_numeric(2):
        return None
    if any(seen.setdefault(fields[0], fields) != fields for _, fields in table):
        return None
    # A weighted path or tree, too, has each node once in the first column.
    firsts, seconds = table.column(0), table.column(1)
    linked = table.width == 3 and len(set(seconds) - set(firsts)) <= 1 < len(firsts)
    weights = table.has_fractions(2) or len(set(table.column(2))) == 1
    tree = linked and weights and not any(map(str.__eq__, firsts, seconds))
    return Fit.WEAK if tree else Fit.STRONG


def _as_positions(table: Table, draft: GraphBuilder) -> Iterator[Reading]:
    found = guess_columns.guess("positions", table, draft)
    yield Reading("positions", Fit.USUAL, found)
    if column_names.place(table.names) or column_names.likely_axes(table.names):
        return
    whole = not any(map(table.has_fractions, found.values()))
    if whole and table.width == 2 and not table.counted:
        raise InputError(
            "--radius does not apply to an edge list; if the rows are x y, give --columns=x,y"
        )
    if whole and list(found) == ["id", "x", "y"] and table.is_numeric(0) and not table.counts_up(0):
        yield Reading("positions", Fit.WEAK, {"x": 0, "y": 1, "z": 2})
    if list(found) == ["id", *"xyz"] and [*map(table.has_fractions, (1, 2, 3))] == [0, 1, 1]:
        yield Reading("positions", Fit.WEAK, {"id": 0, "x": 2, "y": 3})  # after a floor or a type
    xs, ys = table.numbers(found["x"]), table.numbers(found["y"])
    if whole or not xs or not ys:
        return
    # Degrees have many decimals, lie away from 0, and a radius in metres covers them many times.
    span, far = math.hypot(max(xs) - min(xs), max(ys) - min(ys)), max(map(abs, xs + ys))
    precise = any(value != round(value, 2) for value in xs)
    cornered = min(xs + ys) >= 0 and max(min(xs), min(ys)) < span
    times = 10 if 5 * span < far else math.inf if cornered or far < 10 else 1000
    if precise and far <= 180 and (draft.options.radius or 0) > times * span > 0:
        rest = {role: at for role, at in found.items() if role == "id"}
        for latitude, longitude, values in (("x", "y", xs), ("y", "x", ys)):
            if max(map(abs, values)) <= 90:
                degrees = {"latitude": found[latitude], "longitude": found[longitude]}
                yield Reading("positions", Fit.STRONG, rest | degrees)
