"""One node's life in words."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

import attrs

from ...base.text import counted, listed
from ...radio.slots import offsets_of
from ..database import Database, Span
from ..format.events import Event, Tally, total
from ..format.values import short_repr
from .phrases import counting
from .why import OUTPUT_VERBS, absences, why

# These only decide how long a folded story is.
_MOST_UNFOLDED = 50
_MOST_OF_ONE_NOTE = 3
_MOST_NOTES = 20
_MOST_REPORTS = 20
_KEPT_AT_EACH_END = 3
_ENDINGS = {
    "returned": "returned",
    "crash": "crashed, and is dead from here on",
    "battery": "ran its battery flat, and is dead from here on",
    "outage": "went down, and lost its state and its output",
}


@attrs.define
class _Stretch:
    """An event, or a row of calls that do the same in every round, and to which nothing comes."""

    event: Event
    length: int
    frequencies: set[int]
    calls: int = 1

    @property
    def tally(self) -> Tally:
        tally = self.event.masks.tally
        if self.calls == 1:
            return tally
        return Tally(*(self.length if count else 0 for count in tally))


def story(trace: Database, node: str, span: Span, fold: bool) -> list[str]:
    """Each line begins with its round, or with its rounds in the half-open form ``A:B``."""
    stretches = list(_stretches(trace.events([node], span)))
    lines = []
    for part in _folded(stretches) if fold else ([stretch] for stretch in stretches):
        start, end = part[0].event.round, part[-1].event.round + part[-1].length
        words = _words(trace, part[0]) if len(part) == 1 else _digest(trace, part)
        lines.append((f"{start}:{end}" if end > start + 1 else str(start), words))
    until = trace.recorded_until(node)
    if until is not None and (span.stop is None or until < span.stop):
        lines.append((str(until), "the trace is incomplete, and has no more of this node"))
    elif not lines and span.start <= trace.rounds and span.start != span.stop:
        lines.append((str(span.start), why(trace, node, span.start)))
    elif trace.complete and span.stop is None and lines and stretches[-1].event.kind != "end":
        words = "was still running when the run stopped"
        if stretches[-1].event.kind in ("dormant", "wake", "restore"):
            words = "had not started when the run stopped"
        if node in trace.facts.get("waiting", ()):
            _, words = absences(trace, node)[-1]
        lines.append((str(trace.rounds), words))
    width = max((len(rounds) for rounds, _ in lines), default=0)
    return [f"{rounds:>{width}}  {words}" for rounds, words in lines]


def _stretches(events: Iterator[Event]) -> Iterator[_Stretch]:
    last = None
    for event in events:
        if last and event.kind == last.event.kind and _continues(last.event, event):
            last.length += event.length
            last.calls += 1
            last.frequencies.update(event.masks.frequencies)
        else:
            last = _Stretch(event, event.length, set(event.masks.frequencies))
            yield last


def _continues(first: Event, event: Event) -> bool:
    if event.kind not in ("transmit", "listen", "wait"):
        return event.kind == "sleep"
    for masks in (first.masks, event.masks):
        if masks.heard or masks.clashed or masks.fates:
            return False
    return first.value is event.value or short_repr(first.value) == short_repr(event.value)


def _folded(stretches: list[_Stretch]) -> Iterator[Sequence[_Stretch]]:
    """Keep the milestones, and both ends of whatever lies between them. A note or a report is a
    milestone until it has become routine. The last report, which gives the output, always is."""
    seen: Counter[str] = Counter()
    reports = [stretch for stretch in stretches if stretch.event.kind == "report"]
    kept = set(map(id, reports[:_MOST_REPORTS] + reports[-1:]))

    def stands_out(stretch: _Stretch) -> bool:
        event = stretch.event
        if event.kind == "report":
            return id(stretch) in kept
        if event.kind != "note":
            return not event.length or event.kind == "wake"
        if seen[event.value] >= _MOST_OF_ONE_NOTE or seen.total() >= _MOST_NOTES:
            return False
        seen[event.value] += 1
        return True

    keep = _KEPT_AT_EACH_END
    for milestones, group in groupby(stretches, stands_out):
        run = list(group)
        if milestones or len(stretches) <= _MOST_UNFOLDED or len(run) <= 2 * keep + 2:
            yield from ([stretch] for stretch in run)
        else:
            yield from ([stretch] for stretch in run[:keep])
            yield run[keep:-keep]
            yield from ([stretch] for stretch in run[-keep:])


def milestone(event: Event) -> str:
    """The words for an event that takes no time."""
    if event.kind == "note":
        fields = ", ".join(f"{name}={short_repr(value)}" for name, value in event.fields.items())
        return f"noted: {event.value}" + (f" ({fields})" if fields else "")
    if event.kind in OUTPUT_VERBS:
        return f"{OUTPUT_VERBS[event.kind]} {short_repr(event.value)}"
    if event.kind == "end":
        return _ENDINGS[event.value]
    if event.kind == "restore":
        return "came back up"
    if event.kind == "dormant":
        return "waited for a signal to wake it, at no cost"
    words = "started late, with its own clock at 0" if event.round else "started"
    if event.kind == "restart":
        words = "started afresh, with its own clock at 0"
    return words if event.value is None else f"{words}, with the input {short_repr(event.value)}"


def _words(trace: Database, stretch: _Stretch) -> str:
    event, tally = stretch.event, stretch.tally
    rounds, tuned = counted(stretch.length, "round"), tuning(trace, stretch.frequencies)
    if not event.length:
        return milestone(event)
    if not tally.awake and event.kind != "wake":
        return f"slept for {rounds}"
    if stretch.length == 1:
        if tally.transmits and not event.masks.duplex:
            return f"transmitted {short_repr(event.value)}{tuned}"
        return why(trace, event.node, event.round)
    if event.kind == "transmit":
        overheard = ", and heard silence" if event.masks.duplex else ""
        return f"transmitted {short_repr(event.value)} for {rounds}{tuned}{overheard}"
    if event.kind != "window" and not tally.lost:
        verb = "listened" if event.kind == "listen" else "waited, listening,"
        return f"{verb} for {rounds}{tuned}, in which {counting(trace.radio).nothing}"
    words = f"{event.kind}{tuned}: " + _counts(trace, tally, f" {short_repr(event.value)}")
    if event.masks.heard:
        first = event.round + next(offsets_of(event.masks.heard))
        signal = why(trace, event.node, first).removeprefix("listened and ")
        several = event.masks.heard.bit_count() > 1
        words += f"; {'first, ' if several else ''}in round {first} it {signal}"
    return words


def _digest(trace: Database, stretches: Sequence[_Stretch]) -> str:
    calls = sum(stretch.calls for stretch in stretches if stretch.length)
    kinds = Counter(stretch.event.kind for stretch in stretches)
    nouns = {"call": calls, "note": kinds["note"], "report": kinds["report"]}
    what = [counted(count, noun) for noun, count in nouns.items() if count]
    counts = _counts(trace, total(stretch.tally for stretch in stretches))
    return f"... {listed(what)} folded" + (f": {counts}" if counts else "")


def tuning(trace: Database, frequencies: Collection[int]) -> str:
    if trace.radio.frequencies == 1:
        return ""
    names = list(map(str, sorted(set(frequencies))))
    return f" on {'frequency' if len(names) == 1 else 'frequencies'} {listed(names)}"


def _counts(trace: Database, tally: Tally, message: str = "") -> str:
    words, parts = counting(trace.radio), []
    if tally.transmits:
        rounds = counted(tally.transmits, "round")
        parts.append(words.transmits.format(message=message, rounds=rounds))
    if tally.listens:
        outcomes = ", ".join(
            f"{count:,} {nouns[count != 1]}"
            for name, nouns in words.outcomes.items()
            if (count := getattr(tally, name, 0))
        )
        rounds = counted(tally.listens, "round")
        parts.append(words.listens.format(rounds=rounds, outcomes=outcomes or words.nothing))
    return ", ".join(parts)
