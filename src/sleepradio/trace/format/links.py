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
Changing: TypeAlias = dict[int, Figure | None]
"""A figure holds from its round until the next, and the first also before its own."""


class StoredLink(NamedTuple):
    """Unlike the emulator's links, it has the form that users get from ``Trace.graph``."""

    pdr: Figure | Changing = 1
    rssi: Figure | Changing | None = None
    up: list[range] | None = None
    """The rounds in which it is up, or ``None`` if it always is."""

    def is_up(self, round: int) -> bool:
        if self.up is None:
            return True
        later = bisect(self.up, round, key=lambda rounds: rounds.start)
        return later > 0 and round in self.up[later - 1]


PERFECT = StoredLink()


def mean(figure: Figure | None) -> float | None:
    """Over the frequencies that have one."""
    if not isinstance(figure, list):
        return figure
    known = [value for value in figure if value is not None]
    return fmean(known) if known else None


def stored_link(pdr: Any, rssi: Any, up: Iterable[range] | None) -> tuple[str | None, ...]:
    spans = None if up is None else [[rounds.start, rounds.stop] for rounds in up]
    return tuple(
        None if part is None else to_json(to_jsonable(part)) for part in (pdr, rssi, spans)
    )


def read_link(*stored: str | None) -> StoredLink:
    pdr, rssi, spans = (None if part is None else _loaded(part) for part in stored)
    up = None if spans is None else [range(*span) for span in spans]
    return StoredLink(1 if pdr is None else pdr, rssi, up)


def _loaded(text: str) -> Any:
    """JSON has made text of the rounds of a figure that changes."""
    part = json.loads(text)
    return {int(round): value for round, value in part.items()} if isinstance(part, dict) else part
