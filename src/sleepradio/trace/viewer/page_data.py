"""The part of a trace that a page shows, as the JSON that viewer/model.js reads.

All numbers in sentences are put into words here, so the page has no rules of its own for them.
"""

import json
from collections.abc import Iterable
from itertools import chain, groupby
from operator import attrgetter
from typing import Any, NamedTuple

from ...base.text import MOST_NAMES, natural
from ..database import Database, Nodes, Span
from ..errors import TraceError
from ..explain.phrases import (
    CLASH,
    FATES,
    cost_words,
    counting,
    figure_text,
    passages,
    strength_text,
)
from ..explain.story import milestone, tuning
from ..explain.why import absences, waiting_words
from ..format.events import Event
from ..format.masks import mask_text
from ..format.schema import to_json
from ..format.values import short_repr
from .page_network import is_large_clique, packed_link, places_and_paths

_LAST_ROUND = 2**53 - 1  # the end of JavaScript's exact integers


class PageLimits(NamedTuple):
    nodes: int
    records: int
    megabytes: float


class TooLarge(TraceError):
    def __init__(self, excess: str, advice: str = "choose a part with --node or --rounds") -> None:
        super().__init__(f"{excess}: {advice}")
        self.excess = excess


def page_data(trace: Database, chosen: Nodes, span: Span, limits: PageLimits) -> str:
    stop = trace.stop_of(span)
    if span.start > stop or span.start == span.stop:
        raise TraceError(f"those rounds hold nothing to show: the trace has 0 to {trace.rounds}")
    if stop > _LAST_ROUND:
        raise TooLarge(f"a page ends at round {_LAST_ROUND}", "give earlier --rounds")
    nodes = _nodes_that_fit(trace, chosen, span, limits)
    labels = sorted(nodes or trace.labels, key=natural)
    shown, mentioned, index, radio = set(labels), set(labels), trace.index, trace.radio
    at, paths = places_and_paths(trace, nodes, span.start, stop)
    costs, clique = trace.costs(nodes), is_large_clique(trace)
    mentioned.update(trace.labels if clique else ())
    size = 0

    def count_size(text: str) -> None:
        nonlocal size
        size += len(text)
        if size > limits.megabytes * 10**6:
            raise _too_much(limits, f"over {limits.megabytes} MB")

    details: dict[str, int] = {}  # most records repeat another, apart from their rounds
    tracks: dict[str, list[int]] = {label: [] for label in labels}
    for label, events in groupby(trace.events(nodes, span, history=True), attrgetter("node")):
        for event in _without_old_notes(events, span.start):
            mentioned.update(fate.sender for fate in event.masks.fates)
            if (detail := to_json(_detail(trace, event))) not in details:
                count_size(detail)
            tracks[label] += (details.setdefault(detail, len(details)), event.round, event.length)

    def node(label: str) -> dict[str, Any]:
        neighbours = [] if clique else trace.neighbours(label)
        packed: dict[str, Any] = {"neighbours": [index[other] for other in neighbours]}
        mentioned.update(neighbours)
        if not radio.ideal:
            inward = trace.links(label, "in")
            outward = {v: link for v, link in trace.links(label, "out").items() if v not in shown}
            mentioned.update(inward, outward)
            links = [(other, label, link) for other, link in inward.items()]
            links += [(label, other, link) for other, link in outward.items()]
            packed["links"] = [
                [index[sender], index[listener], *packed_link(link, span.start, stop)]
                for sender, listener, link in links
            ]
        packed["path"] = paths.get(label)
        count_size(to_json([packed.get("links"), packed["path"]]))
        packed.update(id=index[label], at=at[label], track=tracks[label])
        if label in costs:
            packed["cost"] = cost_words(costs[label])
        return packed | _life(trace, label)

    packed_nodes = [node(label) for label in labels]
    data = {
        "facts": {name: str(trace.facts[name]) for name in ("protocol", "model", "seed")},
        "radio": {**radio._asdict(), "ideal": radio.ideal, "words": radio.words},
        "faults": trace.facts["faults"],
        "parameters": [f"{name} = {value}" for name, value in trace.facts["parameters"].items()],
        "complete": trace.complete,
        "quiet": waiting_words(trace.facts.get("waiting", {})),
        "stable": trace.facts.get("stopped") == "stable",
        "radioNotes": trace.facts.get("radio_notes", []),
        "clique": clique,
        "hasAbsences": trace.has_absences,
        "allNodes": len(trace.labels),
        "allRounds": f"{trace.rounds:,}",
        "start": span.start,
        "stop": stop,
        "toTheEnd": span.stop is None or span.stop > trace.rounds,
        "chosen": [index[label] for label in sorted(chosen or (), key=natural)],
        "labels": [[index[label], label] for label in sorted(mentioned, key=natural)],
        "nodes": packed_nodes,
        "details": [json.loads(detail) for detail in details],
        "wording": {
            "fates": _with_field_names(FATES),
            "passages": _with_field_names(passages(radio)),
            "counting": _with_field_names(counting(radio)),
            "clash": CLASH[radio.model],
            "mostNames": MOST_NAMES,
        },
    }
    return to_json(data)


def _with_field_names(value: Any) -> Any:
    """JSON would drop the names of a named tuple."""
    if hasattr(value, "_asdict"):
        return {name: _with_field_names(part) for name, part in value._asdict().items()}
    return list(map(_with_field_names, value)) if isinstance(value, tuple) else value


def _nodes_that_fit(trace: Database, chosen: Nodes, span: Span, limits: PageLimits) -> Nodes:
    """The chosen nodes come with their neighbours, if there is room for them."""
    for nodes in [None] if chosen is None else [trace.around(chosen), chosen]:
        size = len(trace.labels if nodes is None else nodes)
        if size <= limits.nodes and (records := trace.count(nodes, span)) <= limits.records:
            return nodes
    if size > limits.nodes:
        excess = f"a page holds up to {limits.nodes:,} nodes, and this one would have {size:,}"
        raise TooLarge(excess, "choose some with --node")
    raise _too_much(limits, f"{records:,} records")


def _too_much(limits: PageLimits, what: str) -> TooLarge:
    most = f"{limits.records:,} records or {limits.megabytes} MB"
    return TooLarge(f"a page holds up to {most}, and this one would have {what}")


def _without_old_notes(events: Iterable[Event], start: int) -> Iterable[Event]:
    """Of the notes before ``start``, only those that set the stage and the status still matter,
    and of the reports only the last."""
    early: list[Event] = []
    events = iter(events)
    for event in events:
        early.append(event)
        if event.round >= start:
            break
    kept, missing = [], {"stage", "status", "report"}
    for event in reversed(early):
        if event.kind in ("note", "report") and event.round < start:
            named = {field for field in ("stage", "status") if event.named(field)}
            if not (sets := missing & {event.kind, *named}):
                continue
            missing -= sets
        kept.append(event)
    return chain(reversed(kept), events)


def _life(trace: Database, label: str) -> dict[str, Any]:
    """Tell the page of the rounds that it leaves out. They go as text, since they may be huge."""
    until = trace.recorded_until(label)
    return {
        "recordedUntil": None if until is None else str(until),
        "absences": [[str(round), words] for round, words in absences(trace, label)],
    }


def _detail(trace: Database, event: Event) -> dict[str, Any]:
    detail: dict[str, Any] = {"kind": event.kind}
    masks, radio = event.masks, trace.radio
    if not event.length:
        detail["words"] = milestone(event)
        if event.kind != "note":
            detail["value"] = event.value if event.kind == "end" else short_repr(event.value)
        detail.update(stage=event.named("stage"), status=event.named("status"))
    elif masks.tally.awake or masks.woken:
        bits = {
            "transmit": masks.sent,
            "listen": masks.listened,
            "received": masks.clear,
            "collision": masks.clashed & ~masks.jammed,
            "jammed": masks.jammed,
            "adversary": masks.adversary,
        }
        for fate in masks.fates:
            if fate.cause in ("lost", "faded"):
                bits["lost"] = bits.get("lost", 0) | fate.mask << fate.offset
        if masks.duplex or masks.woken:
            outcomes = ("adversary", "jammed", "collision", "received")
            detail["overheard"] = next((name for name in outcomes if bits[name]), "listen")
            mark = "woken" if masks.woken else "overheard"
            bits = {"transmit": masks.sent, mark: masks.heard | masks.clashed}
        texts = {name: mask_text(mask) for name, mask in bits.items() if mask}
        detail.update(
            masks={"listen": f"0+{masks.waited}"} if masks.waited else texts,
            message=masks.sent and short_repr(event.value),
            received=[short_repr(message) for message in masks.received],
            strengths=[s if s is None else strength_text(radio, s) for s in masks.strengths],
            frequencies=radio.frequencies > 1 and masks.frequencies,
            tuned=event.length > 1 and tuning(trace, masks.frequencies),
            fates=[
                [trace.index[sender], cause, mask_text(mask, at), figure_text(radio, cause, figure)]
                for sender, cause, at, mask, figure in masks.fates
            ],
        )
    return {name: value for name, value in detail.items() if value}
