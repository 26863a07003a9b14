"""Traces of who met whom: the ONE simulator's events, and SocioPatterns' rows."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from operator import itemgetter

from ...base.constants import FOREVER
from ...base.text import counted, quoted
from ..builder import GraphBuilder
from ..clock import SECOND, seconds, ticks
from ..errors import InputError
from ..limits import enforce
from ..tables.guess_columns import ColumnMap
from ..tables.split import expected
from ..tables.table import Table
from .records import note_time_unit, rows_of
from .up_rounds import Contact, add_schedule, clock_for

_SLOT = 20 * SECOND  # SocioPatterns' badges report this often
_MESSAGE_EVENTS = {"C", "S", "DE", "A", "DR", "R"}

_Pair = tuple[int, int]
_Span = tuple[int, int | None]  # from a time to just before another, or for ever


def add_contacts(table: Table, columns: ColumnMap, builder: GraphBuilder) -> None:
    """Each row has a time and two nodes, which were in contact for the 20 s before it."""
    builder.options.allow_only("a list of contacts", "round_seconds", "start")
    spans: defaultdict[_Pair, list[_Span]] = defaultdict(list)
    times: dict[str, int] = {}
    loops = 0
    for count, row in enumerate(table.rows_with_ids([columns["source"], columns["target"]]), 1):
        line = row[0]
        text, one, other = (table.cell(row, columns[k], k) for k in ("time", "source", "target"))
        if (time := times.get(text)) is None:
            time = times[text] = ticks(text, line)
        u, v = builder.node(one, line), builder.node(other, line)
        enforce(builder.limits, "changes", 2 * count, line)
        if u == v:
            loops += 1
        else:
            spans[min(u, v), max(u, v)].append((time - _SLOT, time))
    if not times:
        raise InputError("has no contacts")
    if loops:
        builder.notes.append(f"dropped {counted(loops, 'contact')} of a node with itself")
    order = sorted(set(times.values()))
    step = min((after - before for before, after in itertools.pairwise(order)), default=_SLOT)
    # Among only a few times, the least gap may be longer than a slot by chance.
    has_other_slots = step < _SLOT or (step > _SLOT and len(order) >= 10)
    if builder.options.round_seconds and has_other_slots:
        builder.notes.append(
            "took each row for the 20 s that end at its time, though the file's times are as "
            f"little as {seconds(step)} s apart"
        )
    if builder.options.round_seconds:
        note_time_unit(table.heading(columns["time"]), builder.notes)
        _note_lengths(table, columns, builder.notes)
    for some in spans.values():
        some.sort()
    _add_spans(spans, builder, order[0] - _SLOT, order[-1])


def _note_lengths(table: Table, columns: ColumnMap, notes: list[str]) -> None:
    """A table may say when each contact ends, under a heading or just after its start."""
    after = columns["time"] + 1
    starts, ends = table.numbers(after - 1), table.numbers(after)
    next_is_end = after not in columns.values() and ends and all(map(float.__le__, starts, ends))
    if next_is_end or any(re.search("^(end|stop)|duration", name) for name in table.names):
        notes.append(
            "took each row for the 20 s that end at its time, and ignored how long it lasts "
            "(for that, write TIME CONN A B up, and later down)"
        )


def read_one(text: str, builder: GraphBuilder) -> None:
    builder.options.allow_only("a list of contacts", "round_seconds", "start")
    builder.reading = "The ONE simulator's events: time, CONN, two nodes, up or down"
    switches: defaultdict[_Pair, list[tuple[int, bool]]] = defaultdict(list)
    hosts = _Hosts(builder)
    times: list[int] = []
    interfaces: set[str] = set()
    unknown: list[int] = []
    for line, fields in rows_of(text, builder.notes):
        time, action = ticks(fields[0], line), "".join(fields[1:2]).upper()
        if action != "CONN" and action.isalpha() and len(fields) > 2:
            unknown += [line] * (action not in _MESSAGE_EVENTS)
            continue
        if action != "CONN" or "".join(fields[4:5]).lower() not in ("up", "down") or "" in fields:
            raise expected("TIME CONN NODE NODE up or down", (line, fields))
        u, v = hosts.node(fields[2], line), hosts.node(fields[3], line)
        times.append(time)
        enforce(builder.limits, "changes", len(times), line)
        interfaces.update(fields[5:6])
        if u != v:
            switches[min(u, v), max(u, v)].append((time, fields[4].lower() == "up"))
    if not times:
        raise InputError("has no CONN events")
    if unknown:
        builder.notes.append(
            f"ignored {counted(len(unknown), 'unknown event')}, from line {unknown[0]}"
        )
    if len(interfaces) > 1:
        builder.notes.append(f"took its {len(interfaces):,} interfaces for one")
    spans = {pair: _switched_on(events) for pair, events in switches.items()}
    _add_spans(spans, builder, min(times), max(times))


class _Hosts:
    """The ONE knows a host by its number, whatever group's prefix stands before it."""

    def __init__(self, builder: GraphBuilder) -> None:
        self._builder = builder
        self._nodes: dict[str, int] = {}
        self._first_name: dict[int, str] = {}
        self._noted = False

    def node(self, name: str, line: int) -> int:
        if name not in self._nodes:
            parts = re.fullmatch(r"([^\d-]\D*|)(\d{1,30})", name)
            at = self._nodes[name] = self._builder.node(str(int(parts[2])) if parts else name, line)
            prefixed = parts and parts[1]
            if prefixed and self._first_name.setdefault(at, name) != name and not self._noted:
                self._noted = True
                self._builder.notes.append(
                    f"took {quoted(self._first_name[at])} and {quoted(name)} for one node, "
                    "since the ONE ignores a prefix"
                )
        return self._nodes[name]


def _switched_on(events: list[tuple[int, bool]]) -> Iterator[_Span]:
    since = None
    for time, up in sorted(events, key=itemgetter(0)):
        if up and since is None:
            since = time
        elif not up and since is not None:
            yield since, time
            since = None
    if since is not None:
        yield since, None


def _add_spans(
    spans: Mapping[_Pair, Iterable[_Span]], builder: GraphBuilder, first: int, last: int
) -> None:
    clock = clock_for(builder, first, last)

    def contacts() -> Iterator[Contact]:
        for (u, v), some in spans.items():
            for begin, end in _joined(some):
                if end is None:
                    yield u, v, clock.first_round(begin), FOREVER
                elif end > clock.start or begin == clock.start:
                    yield u, v, clock.first_round(begin), clock.first_round(end)

    add_schedule(builder, clock, contacts(), last)


def _joined(spans: Iterable[_Span]) -> list[_Span]:
    """Join the spans that touch. Their begins and their ends must be in order."""
    joined: list[_Span] = []
    for begin, end in spans:
        if joined and (before := joined[-1][1]) is not None and begin <= before:
            begin = joined.pop()[0]
        joined.append((begin, end))
    return joined
