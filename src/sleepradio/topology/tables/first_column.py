"""Whether the columns that are taken for an edge's ends hold something else, such as times."""

import itertools
import math
import re
import statistics
from collections.abc import Iterable

from ...base.text import quoted
from ..errors import InputError
from . import column_names
from .guess_columns import UNIX_TIME, ColumnMap, TableFit, free_columns, named_ends
from .split import Row, loosely
from .table import Table

_CLOCK = re.compile(r"\d{1,4}[/.-]\d\d?[/.-]\d{2,4}(?![.\d])|\d\d?(:[0-5]\d){1,2}(?![:\d])")
_SPANS = (["start", "end"], ["from", "to"])
_ID_PAIR = re.compile(r"[uij]|(?!from|start).*(id|node|mote|user|person|device|tag|host).*")
# Two columns of ids share many values, and a column of times shares few with either.
_SOME_OVERLAP = 0.3
_MUCH_OVERLAP = 0.5
_CLEAR_LEAD = 3  # one overlap must be this many times another, as small ones vary by chance
_FEW = 20  # rows or ids, in which a pattern may well be chance


def first_column_is_no_end(table: Table) -> TableFit | None:
    """The two ends of edges name the same things, so see which two columns share their values."""
    if table.width < 3 or table.has_fractions(1) or table.has_fractions(2):
        return None
    if not (table.is_numeric(0) or (_is_clock(table, 0) and not _is_clock(table, 1))):
        return None
    return _fit_of_times(table, table.sample) and _fit_of_times(table, table)


def ends_beside_times(table: Table, ends: list[int]) -> tuple[TableFit, ColumnMap] | None:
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
        named_as_ids = bool(column_names.pair(names) and _ID_PAIR.fullmatch(names[0]))
        shared = overlap(these, those)
        share_ids = shared > _SOME_OVERLAP
        beat_ends = share_ids and (clocks or shared > _CLEAR_LEAD * overlap(starts, stops))
        named_beside_span = named_as_ids and bool(column_names.ends(table.names))
        if (beat_ends or named_beside_span) and not any(map(table.has_fractions, pair)):
            strong = clocks or (named_as_ids and share_ids) or (beat_ends and len(these) > _FEW)
            fit = TableFit.STRONG if strong else TableFit.WEAK
            return fit, {"source": pair[0], "target": pair[1]}
    return None


def refuse_picked_ends(table: Table, columns: ColumnMap) -> None:
    """Ask for ``--columns`` if the header names no ends, and other columns may as well be them."""
    pair = columns["source"], columns["target"]
    others = [at for at in free_columns(table) if at not in columns.values()]
    if not (table.header and others) or named_ends(table) or "start" in columns:
        return
    names = {at: column_names.simplify(table.heading(at)) for at in (*pair, *others)}
    measures = "|".join([*column_names.QUALITIES, column_names.PDR, column_names.RSSI, "weight"])
    if not any(re.fullmatch(measures, names[at]) for at in pair):
        if overlap(*map(table.column, pair)) > _SOME_OVERLAP:
            return
        # Two kinds of nodes share no ids, but they stand side by side, and neither is a cost.
        rivals = [at for at in others if not re.search(column_names.GOOD, names[at])]
        has_rival = any(
            column_names.is_an_end(names[at])
            or any(overlap(table.column(at), table.column(end)) > _MUCH_OVERLAP for end in pair)
            for at in rivals
            if not column_names.is_cost(names[at])
        )
        has_cost = any(table.is_numeric(at) and column_names.is_cost(names[at]) for at in pair)
        if pair[1] == pair[0] + 1 and not (has_rival or has_cost):
            return
    raise InputError(
        f"the header {quoted(table.shown(table.header))} does not say which columns are the "
        "source and the target; name them with --columns, and put - for each one to skip"
    )


def has_interval_after_ends(table: Table) -> bool:
    """Tell whether the rows fit ``a b start end`` rather than ``time a b`` and something else."""
    if table.width < 4 or overlap(table.column(1), table.column(2)) > _SOME_OVERLAP:
        return False
    spans = [list(map(loosely, fields[2:4])) for _, fields in table.sample if len(fields) > 3]
    clocks = _is_clock(table, 2) and _is_clock(table, 3)
    in_order = sum(start <= end or end == -1 for start, end in spans)
    return clocks or in_order >= 0.95 * len(spans)  # real traces have the odd faulty row


def _is_clock(table: Table, at: int) -> bool:
    return bool(table.column(at)) and all(map(_CLOCK.match, table.column(at)))


def _fit_of_times(table: Table, rows: Iterable[Row]) -> TableFit | None:
    if not (found := _values(rows)):
        return None
    firsts, seconds, thirds = found
    left, right = overlap(firsts, seconds), overlap(seconds, thirds)
    if not all(map(table.is_numeric, range(3))):
        if table.is_numeric(1) != table.is_numeric(2):
            return None
        return TableFit.SURE if right > left or not table.is_numeric(0) else TableFit.WEAK
    times = table.numbers(0)
    too_large_for_times = max(map(abs, times)) > 1e30
    centre_of_star = len(firsts) == 1 and times[0] < UNIX_TIME and rows is table
    if too_large_for_times or centre_of_star:
        return None
    step = math.gcd(*(int(time - times[0]) for time in times))
    above_all_ids = min(times) > max(table.numbers(1) + table.numbers(2))
    # Ids may go up in small steps. Two values always have a step, so they need more evidence.
    periodic = step >= 5 and (len(set(times)) > 2 or (above_all_ids and step % 10 == 0))
    like_times = periodic or min(times) > UNIX_TIME or table.has_fractions(0)
    if like_times and right > _CLEAR_LEAD * left:
        return TableFit.SURE
    if times != sorted(times):
        return TableFit.WEAK if right > max(_MUCH_OVERLAP, _CLEAR_LEAD * left) else None
    outnumber_ids = len(firsts) > 2 * len(seconds | thirds) > _FEW and right > _MUCH_OVERLAP
    # Read as edges, small times give loops, and more duplicates than the odd slip would.
    pairs = [tuple(fields[:2]) for _, fields in table.sample]
    messy = len(set(pairs)) < 0.9 * len(pairs) and any(len(set(pair)) == 1 for pair in pairs)
    poor_edges = messy and right > _SOME_OVERLAP and len(pairs) > _FEW
    # A period that lasts is no chance, if next to none of its values are ids.
    steady_clock = periodic and (above_all_ids or len(firsts) > 7) and left < 0.1
    if outnumber_ids or poor_edges or steady_clock:
        return TableFit.STRONG
    # Ids of one kind are of one size, where weights seldom are.
    second, third = (abs(statistics.median(table.numbers(at))) + 1 for at in (1, 2))
    same_size = second / 3 < third < 3 * second
    return TableFit.WEAK if right > left or like_times or same_size else None


def _values(rows: Iterable[Row]) -> tuple[set[str], set[str], set[str]] | None:
    """Give the values of the first three columns, unless the first two are plainly the ends."""
    firsts, seconds, thirds = set[str](), set[str](), set[str]()
    loops = 0
    for count, (_, fields) in enumerate(rows):
        if len(fields) < 3 or fields[1] == fields[2]:
            loops += 1
            if loops > count // 100:  # a node seldom meets itself
                return None
        else:
            firsts.add(fields[0])
            seconds.add(fields[1])
            thirds.add(fields[2])
    left, right = overlap(firsts, seconds), overlap(seconds, thirds)
    # Small whole weights overlap with ids too, so only a high overlap on the right keeps the doubt.
    ends_come_first = right < 0.6 and left >= max(0.15, right)
    return None if ends_come_first or len(thirds) < 2 else (firsts, seconds, thirds)


def overlap(these: Iterable[str], those: Iterable[str]) -> float:
    """Give the share of all their values that two columns have in common."""
    these, those = set(these), set(those)
    return len(these & those) / max(1, len(these | those))
