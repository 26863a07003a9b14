"""What a table lists: `_guesses` gives the kinds that fit it, and `_choose` picks or refuses."""

import math
import re
from collections.abc import Callable, Iterator

import attrs

from ...base.text import counted, quoted
from ..builder import GraphBuilder
from ..errors import InputError
from . import column_names, guess_columns
from .adjacency import COLON_LISTS, add_lists, are_packed, neighbour_lists, read_lists
from .edges import add_edges, check_edge_list, declares_edges
from .first_column import (
    ends_beside_times,
    first_column_is_no_end,
    has_interval_after_ends,
    overlap,
    refuse_picked_ends,
)
from .guess_columns import ColumnMap, TableFit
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
class Guess:
    """One way to read a table: its kind, how well that fits, and which column is which."""

    kind: str
    fit: TableFit
    columns: ColumnMap = attrs.Factory(dict)

    def __str__(self) -> str:
        """Its name, and the options that pick it."""
        name, needs = _NAMES[self.kind], _NEEDS.get(self.kind, "")
        plain = self.fit is TableFit.USUAL and self.columns == {"source": 0, "target": 1}
        if plain or not self.columns:
            return f"{name} (--format {self.kind})"
        by_place = {at: role for role, at in self.columns.items() if role != "label"}
        listed = ",".join(by_place.get(at, "-") for at in range(max(by_place) + 1))
        return f"{name} (--columns={listed}{needs})"


Adder = Callable[[Table, ColumnMap, GraphBuilder], None]

_ADDERS: dict[str, Adder] = {
    "edges": add_edges,
    "links": add_links,
    "positions": add_positions,
    "adjlist": lambda table, _, builder: add_lists(table.lists(), builder),
}


def read_table(
    text: str,
    builder: GraphBuilder,
    kind: str | None = None,
    *,
    add_contacts: Adder,
    of_pairs: bool = False,
) -> None:
    """``kind`` is the user's choice. ``of_pairs`` says that the file's name promises edges."""
    options = builder.options
    guessing = not (kind or options.columns)
    matrix = None
    if guessing and not of_pairs:
        if re.match(COLON_LISTS, text[:10_000]):
            read_lists(text, builder)
            return
        # A matrix comes first, as its labels or first row would pass for a header.
        matrix = find_matrix(text, builder)
        # With --radius, a square of up to four columns is rather id x y z.
        if matrix and matrix.sure and (options.radius is None or len(matrix.names) > 4):
            matrix.add(builder)
            return
    earlier = len(builder.notes)
    table = Table(text, builder)
    if guessing and options.radius is None and are_packed(table):
        del builder.notes[earlier:]  # lists find their own header
        read_lists(text, builder)
        return
    if options.columns:
        guess = _from_columns_option(table, options.columns, kind)
    elif kind:
        guess = Guess(kind, TableFit.SURE, guess_columns.guess(kind, table, builder))
    else:
        found = list(_guesses(table, builder, of_pairs or declares_edges(table)))
        rival = [Guess("matrix", TableFit.WEAK)] if matrix and options.radius is None else []
        guess = _choose(found + rival, table, builder)
        skips_first = guess.columns.get("source") == 1 and guess_columns.ends(table)[0] == 0
        if skips_first and not options.round_seconds:
            builder.notes.append("took the first column for times or row numbers (see --columns)")
    if "source" in guess.columns and not (options.columns or kind == "edges"):
        refuse_picked_ends(table, guess.columns)
    builder.reading = _NAMES[guess.kind].capitalize() + guess_columns.in_words(guess.columns, table)
    (_ADDERS | {"contacts": add_contacts})[guess.kind](table, guess.columns, builder)
    if guess.kind == "edges":
        check_edge_list(table, guess.columns, builder, of_qualities=guessing)


def _from_columns_option(table: Table, names: tuple[str, ...], kind: str | None) -> Guess:
    given = {name: at for at, name in enumerate(names) if name != "-"}
    width = max(len(table.header), *(len(fields) for _, fields in table.sample))
    if max(given.values(), default=0) >= width:
        raise InputError(f"has {counted(width, 'column')}, but --columns names {len(names)}")
    found = guess_columns.kind_of(given)
    if kind not in (None, found):
        raise InputError(f"--columns describes {_NAMES[found]}, but --format is {kind}")
    return Guess(found, TableFit.SURE, given)


def _choose(found: list[Guess], table: Table, builder: GraphBuilder) -> Guess:
    sure = [guess for guess in found if guess.fit is TableFit.SURE]
    if sure or len(found) == 1:
        return (sure or found)[0]
    first, *rivals = found
    line, fields = table.sample[0]
    rows = f"rows such as {quoted(table.shown(fields))}"
    if first.fit is not TableFit.USUAL or any(rival.fit is TableFit.STRONG for rival in rivals):
        raise InputError(f"{rows} may be {' or '.join(map(str, found))}; say which", line)
    builder.notes.append(f"read {rows} as {first}, though they fit {' or '.join(map(str, rivals))}")
    return first


def _guesses(table: Table, builder: GraphBuilder, declared: bool) -> Iterator[Guess]:
    """Give the guesses that fit the table and the options. The usual one comes first."""
    options, names = builder.options, table.names
    ends_named = bool(column_names.ends(names))
    if options.radius is not None or (column_names.place(names) and not ends_named):
        if (ends_named or declared) and not _has_named_axes(table):
            options.allow_only("an edge list", "threshold", "links")
        yield from _as_positions(table, builder)
        return
    ends = guess_columns.ends(table)
    stated = declared or bool(guess_columns.named_ends(table))
    # How well the table fits ends that are shifted one column to the right.
    shifted = None if stated or ends != [0, 1] else first_column_is_no_end(table)
    measured = options.threshold is not None or options.channel is not None
    if options.round_seconds is not None and not measured:
        yield from _as_contacts(table, ends, shifted, builder)
    elif measured or set(names) & set(column_names.QUALITIES):
        yield from _as_links(table, ends, shifted, stated, builder)
    else:
        pair = {"source": ends[0], "target": ends[1]}
        other_ends = None if declared else ends_beside_times(table, ends)
        yield Guess("edges", TableFit.SURE if stated and not other_ends else TableFit.USUAL, pair)
        if other_ends:
            yield Guess("edges", *other_ends)
        elif not stated:
            yield from _rivals_of_edges(table, ends, shifted, builder)


def _has_named_axes(table: Table) -> bool:
    return bool(column_names.place(table.names) or column_names.likely_axes(table.names))


def _as_contacts(
    table: Table, ends: list[int], shifted: TableFit | None, builder: GraphBuilder
) -> Iterator[Guess]:
    other_ends = None if table.header else ends_beside_times(table, ends)
    rivals = []
    if other_ends:
        rivals.append(Guess("contacts", other_ends[0], {"start": 0, "end": 1, **other_ends[1]}))
    if not table.header and shifted is not TableFit.SURE and has_interval_after_ends(table):
        interval = {"source": 0, "target": 1, "start": 2, "end": 3}
        rivals.append(Guess("contacts", TableFit.STRONG, interval))
    starts_with_ids = overlap(table.column(0), table.column(1)) > 0.2  # times match few ids
    is_refused_anyway = any(rival.fit is TableFit.STRONG for rival in rivals)
    if starts_with_ids and not (table.header or shifted or is_refused_anyway):
        raise InputError(
            "its first column looks like ids, where contacts have a time; say where the time "
            "is, as in --columns=source,target,time"
        )
    fit = TableFit.USUAL if rivals else TableFit.SURE
    yield Guess("contacts", fit, guess_columns.guess("contacts", table, builder))
    yield from rivals


def _as_links(
    table: Table, ends: list[int], shifted: TableFit | None, stated: bool, builder: GraphBuilder
) -> Iterator[Guess]:
    if shifted is TableFit.SURE and table.width == 3:
        builder.options.allow_only("a time or an index and two nodes (see --columns)")
    if shifted and table.width > 3:
        if shifted is TableFit.WEAK:
            yield Guess("links", TableFit.USUAL, guess_columns.of_links(table, ends, builder))
        time = {"time": 0} if builder.options.round_seconds else {}
        yield Guess("links", shifted, time | guess_columns.of_links(table, [1, 2], builder))
    elif not stated and any(map(table.has_fractions, ends)):
        raise InputError(
            "expected rows of source, destination and quality, but the first two columns hold "
            "fractions; say what each is with --columns",
            table.sample[0][0],
        )
    else:
        fit = TableFit.SURE if stated else TableFit.USUAL
        yield Guess("links", fit, guess_columns.of_links(table, ends, builder))


def _rivals_of_edges(
    table: Table, ends: list[int], shifted: TableFit | None, builder: GraphBuilder
) -> Iterator[Guess]:
    if lists := neighbour_lists(table) if ends == [0, 1] else None:
        yield Guess("adjlist", lists)
    as_positions = _fit_of_positions(table, ends)
    if shifted:
        fit = TableFit.STRONG if as_positions and shifted is TableFit.SURE else shifted
        pair = {"source": 1, "target": 2}
        if table.counts_up(0):
            yield Guess("edges", fit, pair)
        else:
            yield Guess("contacts", fit, {"time": 0, **pair})
    if as_positions:
        columns = guess_columns.unnamed_positions(table) or {"x": 0, "y": 1}
        yield Guess("positions", as_positions, columns)


def _fit_of_positions(table: Table, ends: list[int]) -> TableFit | None:
    """Tell how well a table without --radius fits positions."""
    first, second = ends
    if not table.is_numeric(second):
        return None
    if table.has_fractions(second) or (table.has_count_row and table.is_numeric(first)):
        return TableFit.STRONG
    if first:  # an index, and whole numbers under headings that say nothing
        return TableFit.WEAK if table.is_numeric(first) and table.names[first].isdecimal() else None
    seen: dict[str, list[str]] = {}
    if table.width < 3 or not table.is_numeric(2):
        return None
    if any(seen.setdefault(fields[0], fields) != fields for _, fields in table):
        return None  # a node has one position
    # A weighted path or tree, too, has each node once in the first column.
    firsts, seconds = table.column(0), table.column(1)
    targets_are_sources = table.width == 3 and len(set(seconds) - set(firsts)) <= 1 < len(firsts)
    weights = table.has_fractions(2) or len(set(table.column(2))) == 1
    tree = targets_are_sources and weights and not any(map(str.__eq__, firsts, seconds))
    return TableFit.WEAK if tree else TableFit.STRONG


def _as_positions(table: Table, builder: GraphBuilder) -> Iterator[Guess]:
    found = guess_columns.guess("positions", table, builder)
    yield Guess("positions", TableFit.USUAL, found)
    if _has_named_axes(table):
        return
    whole = not any(map(table.has_fractions, found.values()))
    if whole and table.width == 2 and not table.has_count_row:
        raise InputError(
            "--radius does not apply to an edge list; if the rows are x y, give --columns=x,y"
        )
    if whole and list(found) == ["id", "x", "y"] and table.is_numeric(0) and not table.counts_up(0):
        yield Guess("positions", TableFit.WEAK, {"x": 0, "y": 1, "z": 2})
    if list(found) == ["id", *"xyz"] and [*map(table.has_fractions, (1, 2, 3))] == [0, 1, 1]:
        yield Guess(
            "positions", TableFit.WEAK, {"id": 0, "x": 2, "y": 3}
        )  # after a floor or a type
    xs, ys = table.numbers(found["x"]), table.numbers(found["y"])
    if whole or not xs or not ys:
        return
    # Degrees have many decimals, lie away from 0, and a radius in metres covers them many times.
    span, farthest = math.hypot(max(xs) - min(xs), max(ys) - min(ys)), max(map(abs, xs + ys))
    many_decimals = any(value != round(value, 2) for value in xs)
    starts_at_origin = min(xs + ys) >= 0 and max(min(xs), min(ys)) < span
    spans: float  # how many times the radius must cover the nodes to raise the doubt
    if 5 * span < farthest:  # a small patch far from 0, as a site on Earth is
        spans = 10
    elif starts_at_origin or farthest < 10:  # a floor plan or a unit square
        spans = math.inf
    else:
        spans = 1000
    if many_decimals and farthest <= 180 and (builder.options.radius or 0) > spans * span > 0:
        rest = {role: at for role, at in found.items() if role == "id"}
        for latitude, longitude, values in (("x", "y", xs), ("y", "x", ys)):
            if max(map(abs, values)) <= 90:
                degrees = {"latitude": found[latitude], "longitude": found[longitude]}
                yield Guess("positions", TableFit.STRONG, rest | degrees)
