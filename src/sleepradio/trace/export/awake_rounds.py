"""A trace as a table, with one row for each round in which a node was awake."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import heappop, heappush, heapreplace
from itertools import groupby
from operator import itemgetter
from typing import Any

from ...base.text import counted
from ...emulator.calls.signals import SILENCE
from ...radio import Signal
from ...radio.slots import as_bytes, offsets_of
from ..database import Database, Nodes, Span
from ..errors import TraceError
from ..format.events import Event, Fate
from .senders import Senders

MOST_ROWS = 5 * 10**8

Step = tuple[int, int, str, Any, Signal | None, Sequence[Fate], bool, int, bool, bool]
"""Round, node index, action, message sent, signal if it could hear, fates, jammed, frequency,
jammed by an adversary, decoded."""

_NEVER_ARRIVED = ("lost", "faded")
_OF_THE_STRONGEST = ("captured", "uncaptured", "decoded", "drowned")


def columns(trace: Database) -> tuple[str, ...]:
    """A column appears if the run's options could give it a meaning."""
    radio, faults = trace.radio, {fault.partition(":")[0] for fault in trace.facts["faults"]}
    groups = {
        "node round action signal message senders": True,
        "lost jammed": faults & {"loss", "jam", "adversary"},
        "adversary": "adversary" in faults,
        "overheard overheard_message": radio.duplex,
        "frequency": radio.frequencies > 1,
        "arrivals source outcome": radio.selective or radio.concurrent,
        "joined": radio.concurrent,
        "strength": not radio.ideal,
        "margin_db": radio.capture_db,
        "sinr": radio.beta,
    }
    return tuple(name for names, wanted in groups.items() if wanted for name in names.split())


def too_many_rows(what: str) -> TraceError:
    return TraceError(
        f"a table has a row for each awake round, up to {MOST_ROWS:,}, but {what}: choose a part "
        "with --rounds or --node, or export to .json, which has one entry for each call"
    )


def rows(trace: Database, nodes: Nodes, span: Span) -> Iterator[dict[str, Any]]:
    """Rows come in order of round, so counting ``senders`` needs only the open batches."""
    names, labels = columns(trace), trace.labels
    has_fault_columns = "lost" in names
    has_more_columns = len(names) > (8 if has_fault_columns else 6)
    senders = Senders(trace)
    batches = trace.batches(None if nodes is None or trace.clique else trace.around(nodes), span)
    streams = ((first, _steps(events, trace.index, nodes)) for first, events in batches)
    for round, group in groupby(_merged(streams), key=itemgetter(0)):
        steps = list(group)
        senders.turn_to(round, {labels[s[1]]: s[7] for s in steps if s[2] == "transmit"})
        for step in steps:
            _, index, action, message, signal, fates, jammed, _, _, _ = step
            label = labels[index]
            if nodes is not None and label not in nodes:
                continue
            listens = action == "listen"
            row = {
                "node": label,
                "round": round,
                "action": action,
                "signal": signal.kind.value if listens and signal is not None else None,
                "message": signal.message if listens and signal is not None else message,
                "senders": senders.among_neighbours(label),
            }
            if has_fault_columns:
                row["lost"] = sum(fate.cause == "lost" for fate in fates) if fates else 0
                row["jammed"] = jammed
            if has_more_columns:
                row.update(_air(step, label, senders, trace.radio.concurrent))
                row = {name: row.get(name) for name in names}
            yield row


def _air(step: Step, label: str, senders: Senders, concurrent: bool) -> dict[str, Any]:
    """The columns from ``adversary`` on, where they have a value."""
    _, _, action, _, signal, fates, jammed, frequency, adversary, clear = step
    found: dict[str, Any] = {"frequency": frequency, "adversary": adversary}
    if signal is None:
        return found
    if action == "transmit":
        found.update(overheard=signal.kind.value, overheard_message=signal.message)
    gone = {fate.sender for fate in fates if fate.cause in _NEVER_ARRIVED}
    arrivals, source = senders.arriving(label, frequency, gone)
    found["arrivals"] = arrivals
    causes = {fate.cause: fate for fate in fates if fate.cause not in _NEVER_ARRIVED}
    strongest = next((causes[cause] for cause in _OF_THE_STRONGEST if cause in causes), None)
    if strongest:
        found.update(margin_db=strongest.figure, sinr=strongest.figure)
    joined = 0
    if jammed or "garbled" in causes:
        found["outcome"] = "jammed" if jammed else "garbled"
    elif strongest:
        found["outcome"], source = strongest.cause, strongest.sender
        if strongest.cause in ("captured", "decoded"):
            joined = sum(fate.cause == strongest.cause for fate in fates)
    elif arrivals:
        decoded = arrivals == 1 or (concurrent and clear)
        found["outcome"] = "decoded" if decoded else "collided"
        joined = arrivals if decoded else 0
    found.update(joined=joined or None, source=source if joined == 1 else None)
    return found | {"strength": signal.strength}


def _merged(streams: Iterable[tuple[int, Iterator[Step]]]) -> Iterator[Step]:
    """Merge as ``heapq.merge`` does, but open a stream only when its first round is due."""
    heap: list[tuple[Step, Iterator[Step]]] = []

    def take() -> Step:
        step, rest = heap[0]
        if later := next(rest, None):
            heapreplace(heap, (later, rest))
        else:
            heappop(heap)
        return step

    for start, steps in streams:
        while heap and heap[0][0][0] < start:
            yield take()
        if first := next(steps, None):
            heappush(heap, (first, steps))
    while heap:
        yield take()


def _steps(events: list[Event], indices: dict[str, int], chosen: Nodes) -> Iterator[Step]:
    """Of a node that is not chosen, only the transmissions matter."""
    for event in events:
        start, masks, index = event.round, event.masks, indices[event.node]
        if not masks.tally.awake:
            continue
        hops = masks.frequencies
        if chosen is not None and event.node not in chosen:
            for at in _offsets(masks.sent):
                hop = hops[at % len(hops)]
                yield start + at, index, "transmit", None, None, (), False, hop, False, False
            continue
        if masks.waited > MOST_ROWS:
            raise too_many_rows(f"node {event.node} waited for {counted(masks.waited, 'round')}")
        signals = masks.signals() if masks.heard else {}
        fates = defaultdict(list)
        for fate in masks.fates:
            for at in _offsets(fate.mask):
                fates[fate.offset + at].append(fate)
        sent = _bit_of(masks.sent) if masks.tally.listens else lambda _: True
        jammed, adversary, clear = map(_bit_of, (masks.jammed, masks.adversary, masks.clear))
        for at in range(masks.waited) or _offsets(masks.sent | masks.listened):
            action, message = ("transmit", event.value) if sent(at) else ("listen", None)
            signal = signals.get(at, SILENCE) if action == "listen" or masks.duplex else None
            round, hop = start + at, hops[at % len(hops)]
            met, noise = fates.get(at, ()), jammed(at)
            yield (
                round,
                index,
                action,
                message,
                signal,
                met,
                noise,
                hop,
                noise and adversary(at),
                clear(at),
            )


def _offsets(mask: int) -> Iterable[int]:
    """A mask with one bit, such as a slot of a long frame, is not searched."""
    return (mask.bit_length() - 1,) if mask.bit_count() == 1 else offsets_of(mask)


def _never(at: int) -> bool:
    return False


def _bit_of(mask: int) -> Callable[[int], bool]:
    """A test for one bit that, unlike a shift, does not cost the whole mask's length."""
    if not mask:
        return _never
    packed = as_bytes(mask)
    return lambda at: at >> 3 < len(packed) and packed[at >> 3] >> (at & 7) & 1 == 1
