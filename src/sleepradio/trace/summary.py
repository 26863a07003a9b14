"""Where a run's energy went."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import groupby
from operator import attrgetter
from typing import Any

import attrs

from ..base.public import filling_defaults
from .database import Database, Nodes, Span
from .format.events import Event, Tally, total

NO_STAGE = "(no stage)"
_AT_START = {"output": None, "decided_at": None, "ended": None, "ended_at": None}


@filling_defaults
@attrs.frozen
class NodeSummary:
    """A node's counts over some rounds, and its state at their end.

    Attributes:
        tally: A ``Tally`` of its rounds.
        stages: Awake rounds by the stage that the node's notes had named.
        output: The decision, or else the last report, of its latest life.
        decided_at: The round in which it decided, or ``None``.
        ended: ``"returned"``, ``"crash"``, ``"battery"`` or ``"outage"``, or ``None`` if it still
            ran.
        ended_at: The round in which it ended, or ``None``.
        air: How often, in the rounds that it listened in, the propagation gave each of its causes.
        reports: How many reports it made.
        reported_at: The round of its latest life's last report.
        outages: How often it went down.
        dormant: Whether it was still waiting for a signal to wake it.
        woken_at: The round in which it heard the signal that woke it.
        adversary: Of the rounds in ``tally.jammed``, those in which an adversary made noise.
        cost: For a whole run with a radio: ``joules``, ``duty_cycle``, and ``NodeResult``'s
            ``received``, ``bytes_sent`` and ``bytes_received``.
    """

    tally: Tally
    stages: Mapping[str, int]
    output: object
    decided_at: int | None
    ended: str | None
    ended_at: int | None
    air: Mapping[str, int] = attrs.field(factory=dict)
    reports: int = 0
    reported_at: int | None = None
    outages: int = 0
    dormant: bool = False
    woken_at: int | None = None
    adversary: int = 0
    cost: Mapping[str, float] = attrs.field(factory=dict)


def summarise(trace: Database, nodes: Nodes, span: Span) -> dict[str, NodeSummary]:
    nobody = NodeSummary(Tally(), {}, None, None, None, None)
    summaries = {label: nobody for label in trace.labels if nodes is None or label in nodes}
    for label, events in groupby(trace.events(nodes, span, history=True), attrgetter("node")):
        summaries[label] = _summary(events, span.start, trace.radio.concurrent)
    if span.start == 0 and trace.stop_of(span) == trace.rounds:
        for label, cost in trace.costs(nodes).items():
            summaries[label] = attrs.evolve(summaries[label], cost=cost)
    return summaries


def _summary(events: Iterable[Event], start: int, concurrent: bool) -> NodeSummary:
    calls: Counter[tuple[str, Tally]] = Counter()
    air: Counter[str] = Counter()
    state: dict[str, Any] = {**_AT_START, "reports": 0, "outages": 0, "adversary": 0}
    stage = NO_STAGE
    for event in events:
        kind, masks = event.kind, event.masks
        if kind == "wake":
            state["woken_at"] = event.round
        elif event.length:
            calls[stage, masks.tally] += 1
            if masks.fates and not masks.duplex:
                air.update(masks.causes(concurrent))
            if masks.adversary and not masks.duplex:
                state["adversary"] += masks.adversary.bit_count()
        elif kind == "note":
            stage = event.named("stage") or stage
        elif kind == "decide":
            state.update(output=event.value, decided_at=event.round)
        elif kind == "report":
            state.update(output=event.value, reported_at=event.round)
            state["reports"] += event.round >= start
        elif kind == "end":
            if event.value == "outage":
                state.update(_AT_START, reported_at=None)
                state["outages"] += event.round >= start
                stage = NO_STAGE
            state.update(ended=event.value, ended_at=event.round, dormant=False)
        else:
            state.update(ended=None, ended_at=None, dormant=kind == "dormant")
    stages: Counter[str] = Counter()
    for (stage, tally), times in calls.items():
        stages[stage] += tally.awake * times
    tally = total(Tally(*(times * count for count in t)) for (_, t), times in calls.items())
    return NodeSummary(tally, dict(+stages), air=dict(air), **state)
