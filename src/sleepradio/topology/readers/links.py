"""Measured one-way links, kept from a threshold up: plain tables, k7 and TOSSIM."""

import json
import math
from collections.abc import Iterable, Iterator

from sleepradio.topology.draft import Draft, finite, whole
from sleepradio.topology.errors import InputError, counted, quoted
from sleepradio.topology.limits import enforce
from sleepradio.topology.readers import columns
from sleepradio.topology.readers.edges import end_columns, note_odd_ids
from sleepradio.topology.readers.rows import find_separator, is_number, split_rows
from sleepradio.topology.readers.table import Table

Link = tuple[int, int, float]  # two nodes of the draft, and a quality


def join_links(links: Iterable[Link], draft: Draft, quality: str) -> None:
    """Add an edge where the mean quality reaches the threshold in both directions, or either."""
    threshold = draft.options.threshold
    if threshold is None:
        raise InputError(
            f"lists measured links; give --threshold to keep those whose {quality} is at least that"
        )
    draft.options.allow_only("measured links", "threshold", "links")
    # Summing the margins keeps a link that sits exactly on the threshold in every row.
    margins: dict[tuple[int, int], float] = {}
    rows, low, high = 0, math.inf, -math.inf
    for tail, head, value in links:
        margins[tail, head] = margins.get((tail, head), 0.0) + (value - threshold)
        rows += 1
        if not low <= value <= high:
            low, high = min(low, value), max(high, value)
        if rows > draft.limits.edges:
            enforce(draft.limits, "edges", rows)
    passed = dict.fromkeys(
        pair for pair, margin in margins.items() if margin >= -1e-12 * abs(threshold)
    )
    either = draft.options.links == "either"
    one_way = 0
    for tail, head in passed:
        mutual = (head, tail) in passed
        one_way += not mutual
        if (tail <= head) if mutual else either:
            draft.edge(tail, head)
    if rows and not low <= threshold <= high:  # as with 0.9 for per cent, or for dBm
        draft.notes.append(
            f"{quality} runs from {low:g} to {high:g}, so --threshold {threshold:g} keeps "
            + ("every link" if threshold < low else "no link")
        )
    if rows > len(margins):
        draft.notes.append(f"averaged {rows:,} rows into {counted(len(margins), 'directed link')}")
    if one_way:
        which = f"{counted(one_way, 'link')} passing in one direction only"
        draft.notes.append(f"kept {which}" if either else f"dropped {which} (see --links either)")


def read_links(text: str, draft: Draft) -> None:
    add_links(Table(text, draft.notes), draft)


def add_links(table: Table, draft: Draft) -> None:
    ends = end_columns(table)
    at = _quality_column(table, ends, draft)
    name = table.header[at] if at < len(table.header) else "quality"

    def links() -> Iterator[Link]:
        for row in table.rows_with_ids(ends):
            tail = draft.node(table.cell(row, ends[0], "a node"), row[0])
            head = draft.node(table.cell(row, ends[1], "a node"), row[0])
            quality = table.number(row, at, name)
            table.check_width(row)
            yield tail, head, quality

    join_links(links(), draft, name)
    note_odd_ids(draft)


def _quality_column(table: Table, ends: list[int], draft: Draft) -> int:
    width = max(table.width, len(table.names))
    others = [at for at in range(width) if at not in ends]
    if not others:
        draft.options.allow_only("an edge list with no column of qualities")
        raise InputError("expected rows of source, destination and quality", table.sample[0][0])
    numeric = [at for at in others if table.is_numeric(at)]
    at = columns.find(table.names, columns.QUALITIES + columns.WEIGHTS)
    if at is None:
        at = next((at for at in numeric if at > max(ends)), (numeric or others)[0])
    if at < len(table.names) and table.names[at] in columns.COSTS:
        raise InputError(
            f"--threshold keeps high values, but a good link has a low {table.header[at]}; "
            "give a column of qualities"
        )
    rivals = [name for name in table.names if name in columns.QUALITIES]
    if len(numeric) > 1 and len(rivals) != 1:
        name = quoted(table.header[at]) if at < len(table.header) else at + 1
        draft.notes.append(f"took the quality from column {name}")
    return at


def read_k7(text: str, draft: Draft) -> None:
    """A line of JSON, then a CSV table of delivery ratios by time and channel."""
    first, _, rest = text.lstrip().partition("\n")
    line = text.count("\n", 0, text.index(first)) + 1
    try:
        header = dict(json.loads(first))
    except (ValueError, TypeError, RecursionError):
        raise InputError("expected the JSON header of a k7 trace", line) from None
    table = Table("\n" * line + rest, draft.notes)
    ends, pdr = columns.ends(table.names), columns.find(table.names, ["pdr"])
    if not ends or pdr is None:
        raise InputError("expected the k7 columns src, dst and pdr", line + 1)

    def links() -> Iterator[Link]:
        partial = 0
        for row in table.rows_with_ids(ends):
            line, fields = row
            table.check_width(row)
            quality = table.number(row, pdr, "pdr")
            names = [name for end in ends for name in fields[end : end + 1] if name]
            nodes = [draft.node(name, line) for name in names]
            if len(nodes) == 2:
                yield nodes[0], nodes[1], quality
            else:
                partial += 1
        if partial:
            draft.notes.append(f"skipped {counted(partial, 'row')} without src or dst")

    join_links(links(), draft, "pdr")
    if isinstance(count := header.get("node_count"), int):
        draft.compare_count("node", count, len(draft.index))


def read_tossim(text: str, draft: Draft) -> None:
    # No field holds a blank, so tabs and spaces may be mixed freely.
    separator, text = find_separator(text.replace("\t", " "))

    def node(field: str, line: int) -> int:
        return draft.node(str(whole(field, "a node", line)), line)

    def links() -> Iterator[Link]:
        for line, fields in split_rows(text, separator):
            kind = fields[0].lower()
            if kind == "gain" and len(fields) == 4:
                tail, head = node(fields[1], line), node(fields[2], line)
                yield tail, head, finite(fields[3].replace(",", "."), "the gain", line)
            elif kind == "noise" and len(fields) > 2:
                node(fields[1], line)
            elif not draft.index and kind != "gain" and not is_number(fields[-1]):
                draft.notes.append(f"skipped the title in line {line}")
            else:
                raise InputError(
                    'expected "gain SRC DST DB" or "noise NODE FLOOR VARIANCE", '
                    f"found {quoted(' '.join(fields))}",
                    line,
                )

    join_links(links(), draft, "gain")
