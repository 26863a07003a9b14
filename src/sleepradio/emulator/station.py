"""The mutable state of one node, and of the window that it may be in."""

from collections.abc import Collection
from typing import Any

from ..radio import Signal


class Station:
    """The medium's record of a node. Protocols never see it."""

    __slots__ = (
        "asleep_since",
        "call",
        "decided_at",
        "died_at",
        "died_of",
        "finished_at",
        "index",
        "listens",
        "neighbours",
        "origin",
        "output",
        "reply",
        "task",
        "transmits",
        "wakes_at",
        "window",
    )

    def __init__(self, index: int, neighbours: Collection[int]) -> None:
        self.index = index
        self.neighbours = neighbours
        self.origin = 0  # the round in which its own clock shows 0
        self.transmits = 0
        self.listens = 0
        self.output: object = None
        self.decided_at: int | None = None
        self.finished_at: int | None = None
        self.died_at: int | None = None
        self.died_of: str | None = None
        self.window: Window | None = None
        self.asleep_since: int | None = None
        self.wakes_at = 0  # the end of its latest sleep or window
        self.call: Any = None  # the awaitable of its unfinished radio call
        self.reply: Any = None  # what that call returns
        self.task: Any = None  # the scheduler's handle for resuming it

    @property
    def active(self) -> bool:
        return self.finished_at is None and self.died_at is None


class Window:
    """A slot schedule. In ``sends`` and ``listens``, bit ``i`` stands for round ``start + i``."""

    __slots__ = (
        "_packed",
        "end",
        "listens",
        "owner",
        "sends",
        "signal",
        "sources",
        "start",
        "until_heard",
    )

    def __init__(
        self,
        owner: int,
        start: int,
        end: int,
        sends: int,
        listens: int,
        signal: Signal,
        until_heard: bool = False,
    ) -> None:
        self.owner = owner
        self.start = start
        self.end = end
        self.sends = sends
        self.listens = listens
        self.signal = signal
        self.until_heard = until_heard
        self.sources: list[Window] = []  # the neighbours' windows that send during this one
        self._packed: bytes | None = None

    def sent(self, start: int, end: int) -> int:
        """The part of ``sends`` for rounds ``start`` to ``end``, with bit 0 at ``start``."""
        size = self.sends.bit_length()
        if start == self.start and end - start >= size:
            return self.sends
        first, last = start - self.start, min(end - self.start, size)
        if first >= last:
            return 0
        # Shifting an int costs its whole length, even for one bit. Slicing bytes does not.
        if self._packed is None:
            self._packed = self.sends.to_bytes((size + 7) // 8, "little")
        part = int.from_bytes(self._packed[first // 8 : (last + 7) // 8], "little")
        return low_bits(part >> first % 8, last - first)

    def cut(self, end: int) -> None:
        """Drop the rounds from ``end`` on."""
        self.end = end
        self.sends = low_bits(self.sends, end - self.start)
        self.listens = low_bits(self.listens, end - self.start)


def low_bits(mask: int, count: int) -> int:
    return mask if mask.bit_length() <= count else mask & (1 << count) - 1
