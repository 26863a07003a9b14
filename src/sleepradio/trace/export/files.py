"""Writing a trace in other programs' formats."""

import csv
import os
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any, TextIO

from ...base.gc_tuning import rare_collections
from ...base.outputs import whole_file
from ...base.text import natural, spreadsheet_safe
from ..database import Database, Nodes, Span
from ..errors import TraceError
from ..explain.story import milestone
from ..format.events import Event
from ..format.radio_facts import RadioFacts
from ..format.schema import to_json
from ..format.values import short_repr, stable_repr, tagged
from .awake_rounds import MOST_ROWS, columns, rows, too_many_rows

_LAST_CHROME_ROUND = 2**63 // 1000  # Perfetto counts nanoseconds in 64 bits

_LABELS = {"node", "source"}
_MESSAGES = {"message", "overheard_message"}
_FIGURES = {"strength", "margin_db", "sinr"}  # which may be infinite


def export(
    trace: Database, path: str | os.PathLike[str], nodes: Nodes, span: Span, overwrite: bool
) -> None:
    writers = {".csv": _write_csv, ".jsonl": _write_jsonl, ".json": _write_chrome}
    suffix = Path(path).suffix.lower()
    if suffix not in writers:
        raise TraceError(f"cannot export to {path}: the name must end in .csv, .jsonl or .json")
    with (
        rare_collections(len(trace.labels)),
        whole_file(path, inputs=[trace.path], overwrite=overwrite, error=TraceError) as temporary,
        temporary.open("w", encoding="utf-8", newline="") as file,
    ):
        writers[suffix](file, trace, nodes, span)


def _table(trace: Database, nodes: Nodes, span: Span) -> Iterator[dict[str, Any]]:
    """The rows, once it is clear that they will come to an end."""
    if len(nodes or trace.labels) * (trace.stop_of(span) - span.start) > MOST_ROWS:
        count = sum(event.masks.tally.awake for event in trace.events(nodes, span))
        if count > MOST_ROWS:
            raise too_many_rows(f"this one would have {count:,}")
    return rows(trace, nodes, span)


def _write_csv(file: TextIO, trace: Database, nodes: Nodes, span: Span) -> None:
    names, safe = columns(trace), cache(spreadsheet_safe)
    labels, messages = (list(set(names) & kind) for kind in (_LABELS, _MESSAGES))
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(names)
    for row in _table(trace, nodes, span):
        for name in labels:
            row[name] = row[name] and safe(row[name])
        for name in messages:
            if (message := row[name]) is not None:
                text = message if type(message) is str else stable_repr(message)
                row[name] = spreadsheet_safe(text)
        writer.writerow(row.values())


def _write_jsonl(file: TextIO, trace: Database, nodes: Nodes, span: Span) -> None:
    values = list(set(columns(trace)) & (_MESSAGES | _FIGURES))
    for row in _table(trace, nodes, span):
        for name in values:
            row[name] = tagged(row[name])
        file.write(to_json(row) + "\n")


def _write_chrome(file: TextIO, trace: Database, nodes: Nodes, span: Span) -> None:
    """A round is a microsecond, a node is a thread, and its calls nest inside its stages."""
    if trace.stop_of(span) > _LAST_CHROME_ROUND:
        raise TraceError(
            f"the Chrome trace format ends at round {_LAST_CHROME_ROUND}: give earlier --rounds"
        )
    about = trace.facts | {"complete": trace.complete, "time": "one microsecond is one round"}
    process = {"ph": "M", "pid": 1, "name": "process_name", "args": {"name": about["protocol"]}}
    file.write(f'{{"otherData":{to_json(about)},"traceEvents":[\n{to_json(process)}')

    def write(thread: int, entry: dict[str, Any]) -> None:
        file.write(",\n" + to_json({"pid": 1, "tid": thread, **entry}))

    # Thread 1 would be taken for the main thread of process 1, and be labelled so.
    threads = {label: t for t, label in enumerate(sorted(nodes or trace.labels, key=natural), 2)}
    for label, thread in threads.items():
        write(thread, {"ph": "M", "name": "thread_name", "args": {"name": f"node {label}"}})
        write(thread, {"ph": "M", "name": "thread_sort_index", "args": {"sort_index": thread}})
    for label, events in groupby(trace.events(nodes, span, history=True), attrgetter("node")):
        for entry in _track(events, span.start, trace.radio):
            write(threads[label], entry)
    file.write("\n]}\n")


def _track(events: Iterator[Event], start: int, radio: RadioFacts) -> Iterator[dict[str, Any]]:
    """Sleep is left blank. Perfetto nests slices by start, then by length, and then by their
    order in the file. So a stage, whose length is known last, is written before its first call."""
    current = None

    def stage_of(event: Event) -> str | None:
        nonlocal current
        current = None if event.kind == "restart" else event.named("stage") or current
        return current

    for stage, group in groupby(events, stage_of):
        first, end = None, start
        for event in group:
            if event.kind == "wake":
                name = f"woken: {event.signals[0].kind}"
                yield {"ph": "i", "s": "t", "ts": event.round, "cat": event.kind, "name": name}
            elif event.length:
                first, end = first or event, event.round + event.length
                if event is not first and event.masks.tally.awake:
                    yield _slice(event, radio)
            elif event.round >= start:
                name = milestone(event)
                yield {"ph": "i", "s": "t", "ts": event.round, "cat": event.kind, "name": name}
        if first and stage:
            length = end - first.round
            yield {"ph": "X", "ts": first.round, "dur": length, "cat": "stage", "name": stage}
        if first and first.masks.tally.awake:
            yield _slice(first, radio)


def _slice(event: Event, radio: RadioFacts) -> dict[str, Any]:
    masks = event.masks
    args: dict[str, Any] = {name: count for name, count in masks.tally._asdict().items() if count}
    if masks.sent:
        args["message"] = short_repr(event.value)
    if masks.received and masks.model != "beep":
        args["first_received"] = short_repr(masks.received[0])
    if radio.frequencies > 1:
        args["frequencies"] = " ".join(map(str, masks.frequencies))
    if masks.fates:
        args.update(masks.causes(radio.concurrent))
    if masks.adversary:
        args["adversary"] = masks.adversary.bit_count()
    if masks.strengths:
        args["first_strength"] = tagged(masks.strengths[0])
    name = event.kind
    if event.kind == "listen" or masks.duplex:
        name += f": {event.signals[0].kind}" if masks.heard else ": silence"
    place = {"ph": "X", "ts": event.round, "dur": event.length}
    return {**place, "cat": "radio", "name": name, "args": args}
