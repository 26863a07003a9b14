"""One direction between two nodes, as a trace keeps it."""

import json
from bisect import bisect
from collections.abc import Iterable
from statistics import fmean
from typing import Any, Literal, NamedTuple, TypeAlias

from ...base.values import to_jsonable
from .schema import to_json

Way: TypeAlias = Literal["in", "out"]
Figure: TypeAlias = float | list[float]
"""A list has one value for each frequency."""


class StoredLink(NamedTuple):
    """Unlike the emulator's links, it has the form that users get from ``Trace.graph``."""

    pdr: Figure = 1
    rssi: Figure | None = None
    up: list[range] | None = None
    """The rounds in which it is up, or ``None`` if it always is."""

    def is_up(self, round: int) -> bool:
        if self.up is None:
            return True
        later = bisect(self.up, round, key=lambda rounds: rounds.start)
        return later > 0 and round in self.up[later - 1]


PERFECT = StoredLink()


def mean(figure: Figure) -> float:
    return fmean(figure) if isinstance(figure, list) else figure


def stored_link(pdr: Any, rssi: Any, up: Iterable[range] | None) -> tuple[str | None, ...]:
    spans = None if up is None else [[rounds.start, rounds.stop] for rounds in up]
    return tuple(
        None if part is None else to_json(to_jsonable(part)) for part in (pdr, rssi, spans)
    )


def read_link(*stored: str | None) -> StoredLink:
    pdr, rssi, spans = (None if part is None else json.loads(part) for part in stored)
    up = None if spans is None else [range(*span) for span in spans]
    return StoredLink(1 if pdr is None else pdr, rssi, up)
