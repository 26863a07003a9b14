"""How the outputs change over a run, and when they have stopped changing."""

from collections.abc import Iterable
from copy import deepcopy
from math import inf

from ...base.errors import warn
from ...radio.subroutine import same_output
from ..calls.station import Station

PATIENCE = 10_000
"""The rounds after which a run that may never stop says so."""
_STABLE_PATIENCE = 20  # or this many times the R of stable:R, if that is more


class Stability:
    """Tells when ``until="stable:R"`` stops a run, outages aside."""

    def __init__(self, rounds: int) -> None:
        self.changes = [0]
        """The round of each change so far. One that is undone in its own round is taken off."""
        self.last_start = self.last_crash = 0
        """The latest rounds for which faults have planned these."""
        self._rounds = rounds
        self._overdue_at: float | None = None

    def reached(self, now: int, starts_of_unwoken: Iterable[int | None]) -> bool:
        return now >= self._earliest() and all(start is None for start in starts_of_unwoken)

    def warn_if_overdue(self, now: int, starts_of_unwoken: Iterable[int | None]) -> None:
        """For a run without a limit. It counts from the first call, or the last planned fault."""
        if self._overdue_at is None:
            planned = max(now, self.last_start, self.last_crash, *filter(None, starts_of_unwoken))
            self._overdue_at = planned + max(PATIENCE, _STABLE_PATIENCE * self._rounds)
        if self.changes[-1] > self._overdue_at:
            self._overdue_at = inf
            warn(
                f"the outputs keep changing, so this run may never stop as stable:{self._rounds}. "
                "It goes on: to end it, give it max_rounds (--max-rounds)",
                RuntimeWarning,
            )

    def next_look(self, now: int, max_rounds: int | None) -> int | None:
        """The round beyond which the clock must not jump."""
        if (earliest := self._earliest()) <= now:
            return max_rounds
        return earliest if max_rounds is None else min(earliest, max_rounds)

    def _earliest(self) -> int:
        return max(max(self.changes[-1], self.last_start) + self._rounds, self.last_crash)


class Histories:
    """The changes of each node's output. A node that only decides needs no entry here."""

    def __init__(self, stability: Stability | None) -> None:
        self.by_node: dict[int, list[tuple[int, object]]] = {}
        self._stability = stability

    def add(self, station: Station, now: int, value: object) -> None:
        """The station's output is about to become ``value``."""
        history = self.by_node.get(station.index)
        if history is None:
            decided_at = station.decided_at
            history = [] if decided_at is None else [(decided_at, station.output)]
            self.by_node[station.index] = history
        if history and history[-1][0] == now:
            history.pop()
            if self._stability:
                self._stability.changes.pop()
        if not same_output(history[-1][1] if history else None, value):
            history.append((now, value))
            if self._stability:
                self._stability.changes.append(now)


def kept(value: object) -> object:
    """A value for a history. If its node could still change it, that is a copy."""
    try:
        hash(value)
    except TypeError:
        return deepcopy(value)
    return value
