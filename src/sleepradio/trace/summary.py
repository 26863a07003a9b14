"""Where a run's energy went."""

from collections import Counter
from collections.abc import Mapping
from itertools import groupby
from operator import attrgetter

import attrs

from ..base.public import filling_defaults
from .database import Database, Nodes, Span
from .format.events import Tally, total

NO_STAGE = "(no stage)"


@filling_defaults
@attrs.frozen
class NodeSummary:
    tally: Tally
    stages: Mapping[str, int]
    """Awake rounds by the stage that the node's notes had named."""
    output: object
    decided_at: int | None
    ended: str | None
    """``"returned"``, ``"crash"`` or ``"battery"``, or ``None`` if it was still running."""
    ended_at: int | None
    air: Mapping[str, int] = attrs.field(factory=dict)
    """How often, in the rounds that it listened in, the propagation gave each of its causes."""


def summarise(trace: Database, nodes: Nodes, span: Span) -> dict[str, NodeSummary]:
    nobody = NodeSummary(Tally(), {}, None, None, None, None)
    summaries = {label: nobody for label in trace.labels if nodes is None or label in nodes}
    for label, events in groupby(trace.events(nodes, span, history=True), attrgetter("node")):
        calls: Counter[tuple[str, Tally]] = Counter()
        air: Counter[str] = Counter()
        stage, output, decided_at, ended, ended_at = NO_STAGE, None, None, None, None
        for event in events:
            if event.length:
                calls[stage, event.masks.tally] += 1
                if event.masks.fates and not event.masks.duplex:
                    air.update(event.masks.causes())
            elif event.kind == "note":
                stage = event.named("stage") or stage
            elif event.kind == "decide":
                output, decided_at = event.value, event.round
            elif event.kind == "end":
                ended, ended_at = event.value, event.round
        stages: Counter[str] = Counter()
        for (stage, tally), times in calls.items():
            stages[stage] += tally.awake * times
        tally = total(Tally(*(times * count for count in t)) for (_, t), times in calls.items())
        summaries[label] = NodeSummary(
            tally, dict(+stages), output, decided_at, ended, ended_at, dict(air)
        )
    return summaries
