"""Things that are due in some round, and that may be called off before it."""

from collections.abc import Collection, Hashable
from heapq import heappop, heappush
from typing import Generic, TypeVar

Item = TypeVar("Item", bound=Hashable)


class Agenda(Generic[Item]):
    def __init__(self) -> None:
        self.rounds: dict[Item, int] = {}
        self._due: dict[int, dict[Item, None]] = {}
        self._heap: list[int] = []  # the keys of _due, and some that have gone

    def put(self, item: Item, round: int | None) -> None:
        """``item`` must not be on it already. A ``round`` of ``None`` never comes."""
        if round is not None:
            self.rounds[item] = round
            if round in self._due:
                self._due[round][item] = None
            else:
                self._due[round] = {item: None}
                heappush(self._heap, round)
                if len(self._heap) > 2 * len(self._due) + 64:
                    self._heap = sorted(self._due)

    def drop(self, item: Item) -> None:
        if (round := self.rounds.pop(item, None)) is not None:
            del self._due[round][item]
            if not self._due[round]:
                del self._due[round]

    def take(self, round: int) -> Collection[Item]:
        items = self._due.pop(round, ())
        for item in items:
            del self.rounds[item]
        return items

    def first(self) -> int:
        """The earliest round in which something is due. There must be one."""
        while self._heap[0] not in self._due:
            heappop(self._heap)
        return self._heap[0]
