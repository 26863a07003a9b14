"""Tables of who met whom: rows with one time, as SocioPatterns has, or with a start and an end."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from operator import itemgetter

from ...base.constants import FOREVER
from ...base.text import counted, quoted
from ..builder import GraphBuilder
from ..clock import SECOND, Times, seconds, ticks
from ..errors import InputError
from ..limits import enforce
from ..tables.edges import note_odd_ids
from ..tables.guess_columns import ColumnMap
from ..tables.split import Row, loosely
from ..tables.table import Table
from .records import note_time_unit
from .up_rounds import Contact, add_schedule, clock_for

_SLOT = 20  # seconds: SocioPatterns' badges report this often

Pair = tuple[int, int]
Span = tuple[int, int | None]  # from a time to just before another, or for ever


def add_contacts(table: Table, columns: ColumnMap, builder: GraphBuilder) -> None:
    """Each row has two nodes, and either a start and an end, or the time at which a slot ends."""
    options, has_slots = builder.options, "time" in columns
    if has_slots:
        options.allow_only("a list of contacts", "round_seconds", "start", "contact_seconds")
    else:
        options.allow_only("contacts with a start and an end", "round_seconds", "start")
    slot = ticks(options.contact_seconds or _SLOT, name="--contact-seconds")
    spans: defaultdict[Pair, list[Span]] = defaultdict(list)
    times = Times()
    seen: set[int] = set()
    loops = 0
    for count, row in enumerate(table.rows_with_ids([columns["source"], columns["target"]]), 1):
        line = row[0]
        if has_slots:
            end = times.read(table.decimal(row, columns["time"], "time"), line)
            span: Span = end - slot, end
            seen.add(end)
        else:
            span = _interval(table, row, columns, times)
            seen.update(time for time in span if time is not None)
        u, v = (builder.node(table.cell(row, columns[k], k), line) for k in ("source", "target"))
        enforce(builder.limits, "changes", 2 * count, line)
        if u == v:
            loops += 1
        else:
            spans[min(u, v), max(u, v)].append(span)
    if not seen:
        raise InputError("has no contacts")
    if loops:
        builder.notes.append(f"dropped {counted(loops, 'contact')} of a node with itself")
    note_odd_ids(builder)
    if options.round_seconds:
        note_time_unit(table.heading(columns["time" if has_slots else "start"]), builder.notes)
        if has_slots and not options.contact_seconds:
            _note_slots(sorted(seen), builder.notes)
            _note_lengths(table, columns, builder.notes)

    first = min(seen) - slot * has_slots
    if times.are_dates:  # time 0 is when the first contact begins, or it would be left out
        times.origin = first
        for some in spans.values():
            some[:] = [(begin - first, None if end is None else end - first) for begin, end in some]
    builder.reading += times.in_words()
    # One tick is too short for any other round to fall in, so it holds just that instant.
    for some in () if has_slots else spans.values():
        some[:] = [(begin, begin + 1 if end == begin else end) for begin, end in some]
    add_spans(spans, builder, first - times.origin, max(seen) - times.origin)


def _interval(table: Table, row: Row, columns: ColumnMap, times: Times) -> Span:
    line, fields = row
    begin = times.read(table.decimal(row, columns["start"], "start"), line, "the start")
    text = "".join(fields[columns["end"] : columns["end"] + 1])
    if not text and len(fields) <= columns["end"] and not table.has_empty_last_cells:
        table.cell(row, columns["end"], "end")  # the row was cut short, and has no empty cell
    if not text or loosely(text) == -1:
        return begin, None
    end = times.read(table.decimal(row, columns["end"], "end"), line, "the end")
    if end < begin:
        raise InputError(
            f"the contact ends at {quoted(text)}, before its start, "
            f"{quoted(fields[columns['start']])}; expected a later time, or -1 for never",
            line,
        )
    return begin, end


def _note_slots(times: list[int], notes: list[str]) -> None:
    slot = _SLOT * SECOND
    step = min((after - before for before, after in itertools.pairwise(times)), default=slot)
    # Among only a few times, the least gap may be longer than a slot by chance.
    if step < slot or (step > slot and len(times) >= 10):
        notes.append(
            f"took each row for the {_SLOT} s that end at its time, though the file's times are "
            f"as little as {seconds(step)} s apart (see --contact-seconds)"
        )


def _note_lengths(table: Table, columns: ColumnMap, notes: list[str]) -> None:
    """A table may say when each contact ends, under a heading or just after its start."""
    after = columns["time"] + 1
    starts, ends = table.numbers(after - 1), table.numbers(after)
    next_is_end = after not in columns.values() and ends and all(map(float.__le__, starts, ends))
    if next_is_end or any(re.search("^(end|stop)|duration", name) for name in table.names):
        notes.append(
            f"took each row for the {_SLOT} s that end at its time, and ignored how long it lasts "
            "(name a start and an end with --columns, or give --contact-seconds)"
        )


def add_spans(
    spans: Mapping[Pair, Iterable[Span]], builder: GraphBuilder, first: int, last: int
) -> None:
    """Link each pair during its spans. The file runs from the time ``first`` to ``last``."""
    clock = clock_for(builder, first, last)

    def contacts() -> Iterator[Contact]:
        for (u, v), some in spans.items():
            for begin, end in _joined(some):
                if end is None:
                    yield u, v, clock.first_round(begin), FOREVER
                elif end > clock.start or begin == clock.start:
                    yield u, v, clock.first_round(begin), clock.first_round(end)

    add_schedule(builder, clock, contacts(), last)


def _joined(spans: Iterable[Span]) -> list[Span]:
    """Put the spans in order, and join those that touch or overlap."""
    joined: list[Span] = []
    for begin, end in sorted(spans, key=itemgetter(0)):
        if joined and (joined[-1][1] is None or begin <= joined[-1][1]):
            begin, before = joined.pop()
            end = None if end is None or before is None else max(end, before)
        joined.append((begin, end))
    return joined
