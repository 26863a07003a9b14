"""A trace as a table, with one row for each round in which a node was awake."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from heapq import heappop, heappush, heapreplace
from itertools import groupby
from operator import itemgetter
from typing import Any

from ..radio.slots import offsets_of
from .events import Event
from .store import Span, Store

Step = tuple[int, int, str, str | None, Any, int, bool]
"""Round, node index, action, signal, message, lost, jammed."""

_COLUMNS = ("node", "round", "action", "signal", "message", "senders")


def columns(store: Store) -> tuple[str, ...]:
    """``lost`` and ``jammed`` appear if the run had a fault that could cause either."""
    noisy = any(fault.startswith(("loss:", "jam:")) for fault in store.facts["faults"])
    return (*_COLUMNS, "lost", "jammed") if noisy else _COLUMNS


def rows(store: Store, nodes: Collection[str] | None, span: Span) -> Iterator[dict[str, Any]]:
    """In order of round, which lets ``senders`` be counted with only the open batches in memory."""
    names, labels = columns(store), store.labels

    @cache
    def surroundings(index: int) -> tuple[frozenset[int], int | None]:
        near = store.neighbours(labels[index])
        horizons = [round for round in map(horizon, near) if round is not None]
        return frozenset(store.index[label] for label in near), min(horizons, default=None)

    horizon = cache(store.horizon)
    batches = store.batches(None if nodes is None else store.around(nodes), span)
    streams = ((first, _steps(events, store.index)) for first, events in batches)
    for round, group in groupby(_merged(streams), key=itemgetter(0)):
        steps = list(group)
        sending = {step[1] for step in steps if step[2] == "transmit"}
        for _, index, action, signal, message, lost, jammed in steps:
            if nodes is None or labels[index] in nodes:
                near, known_until = surroundings(index)
                senders = (
                    len(sending & near) if known_until is None or round < known_until else None
                )
                values = (labels[index], round, action, signal, message, senders, lost, jammed)
                yield dict(zip(names, values, strict=False))


def _merged(streams: Iterable[tuple[int, Iterator[Step]]]) -> Iterator[Step]:
    """Like ``heapq.merge``, but opens a stream only when its first round is due."""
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


def _steps(events: list[Event], indices: dict[str, int]) -> Iterator[Step]:
    for event in events:
        start, masks, index = event.round, event.masks, indices[event.node]
        if not masks.sent and not masks.listened:
            continue
        signals = masks.signals() if masks.heard else {}
        sent, jammed = _bit_of(masks.sent), _bit_of(masks.jammed)
        losses = [_bit_of(mask) for mask in masks.lost.values()]
        for offset in offsets_of(masks.sent | masks.listened):
            if sent(offset):
                yield start + offset, index, "transmit", None, event.value, 0, False
            else:
                signal = signals.get(offset)
                kind, message = (signal.kind.value, signal.message) if signal else ("silence", None)
                lost = sum(loss(offset) for loss in losses) if losses else 0
                yield start + offset, index, "listen", kind, message, lost, jammed(offset)


def _bit_of(mask: int) -> Callable[[int], bool]:
    """A test for one bit that, unlike a shift, does not cost the whole mask's length."""
    packed = mask.to_bytes((mask.bit_length() + 7) // 8, "little")
    return lambda at: at >> 3 < len(packed) and packed[at >> 3] >> (at & 7) & 1 == 1
