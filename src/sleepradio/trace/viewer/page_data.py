"""The part of a trace that a page shows, as the JSON that viewer/model.js reads.

All numbers in sentences are put into words here, so the page has no rules of its own for them.
"""

import json
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from itertools import chain, groupby
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from ...base.text import MOST_NAMES, natural
from ..database import Database, Nodes, Span
from ..errors import TraceError
from ..explain.phrases import CLASH, FATES, counting, figure_text, passages, strength_text
from ..explain.story import milestone, tuning
from ..explain.why import absences, waiting_words
from ..format.events import Event
from ..format.links import StoredLink, mean
from ..format.masks import mask_text
from ..format.schema import to_json
from ..format.values import short_repr
from ..positions import Point, positions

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
    paths = {label: _part_of(path, span.start, stop) for label, path in trace.paths(nodes).items()}
    at = _places(trace, nodes, paths)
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
        neighbours = trace.neighbours(label)
        packed: dict[str, Any] = {"neighbours": [index[other] for other in neighbours]}
        mentioned.update(neighbours)
        if not radio.ideal:
            inward = trace.links(label, "in")
            outward = {v: link for v, link in trace.links(label, "out").items() if v not in shown}
            mentioned.update(inward, outward)
            links = [(other, label, link) for other, link in inward.items()]
            links += [(label, other, link) for other, link in outward.items()]
            packed["links"] = [
                [index[sender], index[listener], *_link(link, span.start, stop)]
                for sender, listener, link in links
            ]
        packed["path"] = paths.get(label)
        count_size(to_json([packed.get("links"), packed["path"]]))
        packed.update(id=index[label], at=at[label], track=tracks[label])
        return packed | _life(trace, label)

    packed_nodes = [node(label) for label in labels]
    data = {
        "facts": {name: str(trace.facts[name]) for name in ("protocol", "model", "seed")},
        "radio": {**radio._asdict(), "ideal": radio.ideal, "words": radio.words},
        "faults": trace.facts["faults"],
        "parameters": [f"{name} = {value}" for name, value in trace.facts["parameters"].items()],
        "complete": trace.complete,
        "quiet": waiting_words(trace.facts.get("waiting", {})),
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


def _part_of(path: list[tuple[float, ...]], start: int, stop: int) -> list[tuple[float, ...]]:
    first = bisect_left(path, start, key=itemgetter(0))
    return path[max(0, first - 1) : bisect_right(path, stop, key=itemgetter(0)) + 1]


def _places(
    trace: Database, nodes: Nodes, paths: Mapping[str, list[tuple[float, ...]]]
) -> Mapping[Any, Point]:
    graph = trace.graph(nodes)
    starts = {label: (path[0][1], path[0][2]) for label, path in paths.items()}
    graph.add_nodes_from((label, {"pos": start}) for label, start in starts.items())
    if len(starts) == len(graph):
        return starts
    if not trace.radio.ideal:  # a layout should keep weak links short too
        for label in list(graph):
            graph.add_edges_from((label, v) for v in trace.links(label, "in") if v in graph)
    return positions(graph)


def _link(link: StoredLink, start: int, stop: int) -> list[Any]:
    """List the mean pdr and rssi, and the rounds at which it comes up and goes down in turn."""
    rssi = None if link.rssi is None else round(mean(link.rssi), 1)
    shown = [up for up in link.up or () if up.stop > start and up.start <= stop]
    changes = [change for up in shown for change in (up.start, min(up.stop, stop + 1))]
    return [mean(link.pdr), rssi, None if link.up is None else changes]


def _without_old_notes(events: Iterable[Event], start: int) -> Iterable[Event]:
    """Of the notes before ``start``, only those that set the stage and the status still matter."""
    early: list[Event] = []
    events = iter(events)
    for event in events:
        early.append(event)
        if event.round >= start:
            break
    kept, missing = [], {"stage", "status"}
    for event in reversed(early):
        if event.kind == "note" and event.round < start:
            if not (sets := {field for field in missing if event.named(field)}):
                continue
            missing -= sets
        kept.append(event)
    return chain(reversed(kept), events)


def _life(trace: Database, label: str) -> dict[str, Any]:
    """Tell the page of the rounds that it leaves out. They go as text, since they may be huge."""
    ends = trace.first_and_last(label)
    start = ends[0].round if ends and ends[0].kind == "start" else None
    life = {"start": start, "recordedUntil": trace.recorded_until(label)}
    return {
        "life": {name: str(round) for name, round in life.items() if round is not None},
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
    elif masks.tally.awake:
        bits = {
            "transmit": masks.sent,
            "listen": masks.listened,
            "received": masks.clear,
            "collision": masks.clashed & ~masks.jammed,
            "jammed": masks.jammed,
        }
        for fate in masks.fates:
            if fate.cause in ("lost", "faded"):
                bits["lost"] = bits.get("lost", 0) | fate.mask << fate.offset
        if masks.duplex:
            outcomes = ("jammed", "collision", "received")
            detail["overheard"] = next((name for name in outcomes if bits[name]), "listen")
            bits = {"transmit": masks.sent, "overheard": masks.heard | masks.clashed}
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
