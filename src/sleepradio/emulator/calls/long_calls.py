"""The calls that span many rounds, while they are under way."""

from collections.abc import Sequence

from ...radio import Signal
from ...radio.slots import NONZERO_BYTE, as_bytes
from .offsets import common, count_below, first_from, mask_between
from .tuning import Tuning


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
        "tuning",
        "until_heard",
    )

    def __init__(
        self,
        owner: int,
        tuning: Tuning,
        start: int,
        end: int,
        sends: int,
        listens: int,
        signal: Signal,
        until_heard: bool = False,
    ) -> None:
        self.owner = owner
        self.tuning = tuning
        self.start = start
        self.end = end
        self.sends = sends
        self.listens = listens
        self.signal = signal
        self.until_heard = until_heard
        self.sources: list[Window | Wait] = []  # the neighbours' calls that send during this one
        self._packed: bytes | None = None

    def sent(self, start: int, end: int) -> int:
        """The part of ``sends`` for rounds ``start`` to ``end``, with bit 0 at ``start``."""
        size = self.sends.bit_length()
        if start == self.start and end - start >= size:
            return self.sends
        first, last = start - self.start, min(end - self.start, size)
        if first >= last:
            return 0
        part = int.from_bytes(self._bytes()[first // 8 : (last + 7) // 8], "little")
        return low_bits(part >> first % 8, last - first)

    def next_send(self, round: int) -> int | None:
        """Its first transmission from that round on."""
        first, size = round - self.start, self.sends.bit_length()
        if first >= size:
            return None
        if size <= 4096:
            rest = self.sends >> first
        else:
            found = NONZERO_BYTE.search(self._bytes(), first // 8 + 1)
            if not (rest := self.sent(round, round + 8)) and found:
                round, rest = self.start + 8 * found.start(), found[0][0]
        return round + lowest_bit(rest)

    def cut(self, end: int) -> None:
        """Drop the rounds from ``end`` on."""
        self.end = end
        self.sends = low_bits(self.sends, end - self.start)
        self.listens = low_bits(self.listens, end - self.start)

    def _bytes(self) -> bytes:
        """Shifting an int costs its whole length, even for one bit. Slicing bytes does not."""
        if self._packed is None:
            self._packed = as_bytes(self.sends)
        return self._packed


class Wait:
    """A call that hears each signal in its own round: a ``receive``, which ends with the first,
    or a window under a propagation that knows no masks, which gathers them in ``heard``.

    It sends at the offsets in ``sends``. It listens at the others, or only at those of them in
    ``listens``. An ``end`` of ``None`` never comes.
    """

    __slots__ = (
        "_both",
        "end",
        "heard",
        "listens",
        "owner",
        "recorded",
        "sends",
        "signal",
        "start",
        "tuning",
        "until_heard",
    )

    def __init__(
        self,
        owner: int,
        tuning: Tuning,
        start: int,
        end: int | None,
        sends: Sequence[int],
        listens: Sequence[int] | None,
        signal: Signal,
    ) -> None:
        self.owner = owner
        self.tuning = tuning
        self.start = start
        self.end = end
        self.sends = sends
        self.listens = listens
        self.signal = signal
        self.heard: dict[int, Signal] | None = None
        self.until_heard = False
        self.recorded = start  # the recorder knows of the rounds before this one
        self._both = sends if listens is None else common(sends, listens)

    def sent(self, start: int, end: int) -> int:
        end = end if self.end is None else min(end, self.end)
        return mask_between(self.sends, start - self.start, end - self.start)

    def listened(self, start: int, end: int) -> int:
        first, last = (
            start - self.start,
            (end if self.end is None else min(end, self.end)) - self.start,
        )
        listens = range(last) if self.listens is None else self.listens
        return mask_between(listens, first, last) & ~mask_between(self._both, first, last)

    def listens_in(self, round: int) -> bool:
        offset = round - self.start
        if self._both and first_from(self._both, offset) == offset:
            return False
        return self.listens is None or first_from(self.listens, offset) == offset

    def next_send(self, round: int) -> int | None:
        return self._next(self.sends, round)

    def next_listen(self, round: int) -> int | None:
        """Its first listen from that round on, unless a transmission displaces it."""
        if self.listens is None:
            return round if self.end is None or round < self.end else None
        return self._next(self.listens, round)

    def next_awake(self, round: int) -> int | None:
        rounds = (self.next_send(round), self.next_listen(round))
        return min((found for found in rounds if found is not None), default=None)

    def _next(self, offsets: Sequence[int], round: int) -> int | None:
        offset = first_from(offsets, round - self.start)
        if offset is None or (self.end is not None and self.start + offset >= self.end):
            return None
        return self.start + offset

    def spent(self, end: int) -> tuple[int, int]:
        """Its transmissions and its listens before round ``end``."""
        length = end - self.start
        listens = length if self.listens is None else count_below(self.listens, length)
        if not self.sends:
            return 0, listens
        return count_below(self.sends, length), listens - count_below(self._both, length)

    def could_spend(self, awake_rounds: int) -> bool:
        """Whether it would take that much energy, if it had no end."""
        if self.listens is None:
            return True
        last = max([*self.sends[-1:], *self.listens[-1:]], default=0)
        return sum(self.spent(self.start + last + 1)) >= awake_rounds

    def stop_listening(self, end: int) -> None:
        """For a window, whose two sets of offsets are given and disjoint."""
        listens = self.listens or ()
        self.listens = listens[: count_below(listens, end - self.start)]


def low_bits(mask: int, count: int) -> int:
    return mask if mask.bit_length() <= count else mask & (1 << count) - 1


def lowest_bit(mask: int) -> int:
    return (mask & -mask).bit_length() - 1
