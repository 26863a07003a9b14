"""Whether a table's first columns hold times or row numbers, when no heading says so."""

import itertools
import math
import re
import statistics
from collections.abc import Iterable

from . import column_names
from .guess_columns import ColumnMap, Fit
from .split import Row, loosely
from .table import Table

_CLOCK = re.compile(r"\d{1,4}[/.-]\d\d?[/.-]\d{2,4}(?![.\d])|\d\d?(:[0-5]\d){1,2}(?![:\d])")
_SPANS = (["start", "end"], ["from", "to"])
_ID_PAIR = re.compile(r"[uij]|(?!from|start).*(id|node|mote|user|person|device|tag|host).*")


def first_column_is_no_end(table: Table) -> Fit | None:
    """The two ends of edges name the same things, so see which two columns share their values."""
    if table.width < 3 or table.has_fractions(1) or table.has_fractions(2):
        return None
    if not (table.is_numeric(0) or (_is_clock(table, 0) and not _is_clock(table, 1))):
        return None
    return _judge(table, table.sample) and _judge(table, table)


def ends_beside_times(table: Table, ends: list[int]) -> tuple[Fit, ColumnMap] | None:
    """Two other columns of ids, if the usual ``ends`` may be when a contact starts and stops."""
    if column_names.ends(table.names) and [table.names[at] for at in ends] not in _SPANS:
        return None
    clocks = all(_is_clock(table, at) for at in ends)
    starts, stops = map(table.column, ends)
    if not (clocks or all(map(float.__le__, map(loosely, starts), map(loosely, stops)))):
        return None
    for pair in itertools.pairwise(range(min(table.width, 6))):
        these, those = map(table.column, pair)
        if set(pair) & set(ends) or any(map(str.__eq__, these, those)):
            continue
        names = [table.names[at] for at in pair if at < len(table.names)]
        named = bool(column_names.pair(names) and _ID_PAIR.fullmatch(names[0]))
        shared = overlap(these, those)
        plain = shared > 0.3 and (clocks or shared > 3 * overlap(starts, stops))
        spanned = named and bool(column_names.ends(table.names))
        if (plain or spanned) and not any(map(table.has_fractions, pair)):
            strong = clocks or (named and shared > 0.3) or (plain and len(these) > 20)
            return Fit.STRONG if strong else Fit.WEAK, {"source": pair[0], "target": pair[1]}
    return None


def _is_clock(table: Table, at: int) -> bool:
    return bool(table.column(at)) and all(map(_CLOCK.match, table.column(at)))


def _judge(table: Table, rows: Iterable[Row]) -> Fit | None:
    if not (found := _values(rows)):
        return None
    firsts, seconds, thirds = found
    before, after = overlap(firsts, seconds), overlap(seconds, thirds)
    if not (table.is_numeric(0) and table.is_numeric(1) and table.is_numeric(2)):
        if table.is_numeric(1) != table.is_numeric(2):
            return None
        return Fit.SURE if after > before or not table.is_numeric(0) else Fit.WEAK
    times = table.numbers(0)
    if max(map(abs, times)) > 1e30 or (len(firsts) == 1 and times[0] < 1e8 and rows is table):
        return None
    step = math.gcd(*(int(time - times[0]) for time in times))
    later = min(times) > max(table.numbers(1) + table.numbers(2))  # than any id
    regular = step >= 5 and (len(set(times)) > 2 or (later and step % 10 == 0))
    timely = regular or min(times) > 1e8 or table.has_fractions(0)
    if timely and after > 3 * before:
        return Fit.SURE
    if times != sorted(times):
        return Fit.WEAK if after > max(0.5, 3 * before) else None
    many = len(firsts) > 2 * len(seconds | thirds) > 20 and after > 0.5
    # Read as edges, small times give both loops and duplicates.
    pairs = [tuple(fields[:2]) for _, fields in table.sample]
    messy = len(set(pairs)) < 0.9 * len(pairs) and any(len(set(pair)) == 1 for pair in pairs)
    if (
        many
        or (messy and after > 0.3 and len(pairs) > 20)
        or (regular and (later or len(firsts) > 7) and before < 0.1)
    ):
        return Fit.STRONG
    # Ids of one kind are of one size, where weights seldom are.
    second, third = (abs(statistics.median(table.numbers(at))) + 1 for at in (1, 2))
    return Fit.WEAK if after > before or timely or second / 3 < third < 3 * second else None


def _values(rows: Iterable[Row]) -> tuple[set[str], set[str], set[str]] | None:
    """Those of the first three columns, unless the first two are plainly the ends."""
    firsts, seconds, thirds = set[str](), set[str](), set[str]()
    loops = 0
    for count, (_, fields) in enumerate(rows):
        if len(fields) < 3 or fields[1] == fields[2]:
            loops += 1
            if loops > count // 100:
                return None
        else:
            firsts.add(fields[0])
            seconds.add(fields[1])
            thirds.add(fields[2])
    after = overlap(seconds, thirds)
    plain = after < 0.6 and overlap(firsts, seconds) >= max(0.15, after)
    return None if plain or len(thirds) < 2 else (firsts, seconds, thirds)


def overlap(these: Iterable[str], those: Iterable[str]) -> float:
    these, those = set(these), set(those)
    return len(these & those) / max(1, len(these | those))
