"""Measured one-way links, kept from a threshold up: plain tables, k7 and TOSSIM."""

import json
import math
import re
from array import array

from ...base.text import counted, quoted
from ..builder import GraphBuilder, finite, whole
from ..clock import Times
from ..errors import InputError
from . import column_names
from .edges import note_odd_ids
from .guess_columns import ColumnMap, in_words, of_links
from .link_quality import LinkMeasurements
from .split import ABSENT, expected, find_separator, is_number, loosely, split_rows
from .table import Table


def add_links(table: Table, columns: ColumnMap, builder: GraphBuilder) -> None:
    _measure(table, columns, builder).join()
    note_odd_ids(builder)


def _measure(
    table: Table, columns: ColumnMap, builder: GraphBuilder, k7: bool = False
) -> LinkMeasurements:
    options = builder.options
    options.allow_only("measured links", "threshold", "links", "channel", "round_seconds", "start")
    if options.round_seconds is None:
        options.refuse("measured links without --round-seconds", "start")
    elif "time" not in columns:
        options.refuse("measured links with no column of times (see --columns)", "round_seconds")
    role = next(role for role in ("quality", "pdr", "rssi") if role in columns)
    source, target, at = columns["source"], columns["target"], columns[role]
    name = table.heading(at) or role
    if column_names.is_cost(name):
        builder.notes.append(f"kept the high values of {quoted(name)}, where low ones seem better")
    measured = LinkMeasurements(builder, name, _kind(name) if role == "quality" else role)
    beside = [(kind, columns[kind]) for kind in ("pdr", "rssi") if columns.get(kind, at) != at]
    measured.beside = {kind: array("d") for kind, _ in beside}
    channel = columns.get("channel")
    time, times = columns["time"] if options.round_seconds else None, Times()
    named_time = column_names.matching(table.names, column_names.TIME)
    measured.in_bursts = k7 or "time" in columns or named_time is not None
    width = max(len(table.header) or table.width, max(columns.values()) + 1)
    partial = 0
    unrated: list[int] = []
    for row in table.rows_with_ids([source, target]):
        line, fields = row
        if len(fields) != width:
            table.check_width(row)
            fields += [""] * (width - len(fields))
        if not (fields[source] and fields[target]):
            if not k7:
                raise InputError(f"a node is missing from {quoted(table.shown(fields))}", line)
            for known in filter(None, (fields[source], fields[target])):
                builder.node(known, line)
            partial += 1
            continue
        tail, head = builder.node(fields[source], line), builder.node(fields[target], line)
        try:
            value = table.number(row, at, name)
        except InputError:
            if fields[at].lower() in ABSENT:
                unrated.append(line)
                continue
            if is_number(fields[at]) or not math.isfinite(value := loosely(fields[at])):
                raise
        measured.add(tail, head, value, line)
        for kind, place in beside:
            measured.beside[kind].append(loosely(fields[place]))
        if time is not None:
            measured.times.append(times.read(table.cell(row, time, "the time"), line))
        if channel is not None:
            number = loosely(fields[channel])
            measured.channels.append(None if math.isnan(number) else number)
    builder.reading += times.in_words()
    if partial:
        builder.notes.append(f"skipped {counted(partial, 'row')} without src or dst")
    if unrated:
        which = f"{counted(len(unrated), 'row')} without a {name}"
        if 2 * len(unrated) > len(measured.values):
            raise InputError(f"has {which}, too many to skip; see --columns", unrated[0])
        builder.notes.append(f"skipped {which}, from line {unrated[0]}")
    return measured


def _kind(heading: str) -> str | None:
    name = column_names.simplify(heading)
    if name in ("quality", "linkquality", "probability", "prob") or name.isdecimal():
        return None
    kinds = {"pdr": column_names.PDR, "rssi": f"{column_names.RSSI}|.*rssi.*"}
    return next((kind for kind, pattern in kinds.items() if re.fullmatch(pattern, name)), "other")


def read_k7(text: str, builder: GraphBuilder) -> None:
    """A line of JSON, then a CSV table of delivery ratios by time and channel."""
    first, _, rest = text.lstrip().partition("\n")
    line = text.count("\n", 0, text.index(first)) + 1
    try:
        header = dict(json.loads(first))
    except (ValueError, TypeError, RecursionError):
        raise InputError("expected the JSON header of a k7 trace", line) from None
    table = Table("\n" * line + rest, builder)
    ends = column_names.ends(table.names)
    if not ends or "pdr" not in table.names:
        raise InputError("expected the k7 columns src, dst and pdr", line + 1)

    columns = of_links(table, ends, builder)
    builder.reading += in_words(columns, table)
    measured = _measure(table, columns, builder, k7=True)
    if isinstance(channels := header.get("channels"), list):
        measured.declared_channels = [k for k in channels if type(k) is int and abs(k) < 2**53]
    measured.join()
    if isinstance(count := header.get("node_count"), int):
        builder.compare_count("node", count, len(builder.index))


def read_tossim(text: str, builder: GraphBuilder) -> None:
    # No field holds a blank, so tabs and spaces may be mixed freely.
    separator, text = find_separator(text.replace("\t", " "))

    def node(field: str, line: int) -> int:
        return builder.node(str(whole(field, "a node", line)), line)

    builder.options.allow_only("measured links", "threshold", "links")
    measured = LinkMeasurements(builder, "gain", "rssi", simulated=True)
    for line, fields in split_rows(text, separator):
        kind = fields[0].lower()
        if kind == "gain" and len(fields) == 4:
            tail, head = node(fields[1], line), node(fields[2], line)
            measured.add(tail, head, finite(fields[3].replace(",", "."), "the gain", line), line)
        elif kind == "noise" and len(fields) > 2:
            node(fields[1], line)
        elif not builder.index and kind != "gain" and not is_number(fields[-1]):
            builder.notes.append(f"skipped the title in line {line}")
        else:
            raise expected('"gain SRC DST DB" or "noise NODE FLOOR VARIANCE"', (line, fields))
    measured.keep_last()
    builder.link_notes.append(
        "A gain is the RSSI of a 0 dBm sender. TOSSIM's noise is ignored, so its weak links "
        "deliver less here."
    )
    measured.join()
