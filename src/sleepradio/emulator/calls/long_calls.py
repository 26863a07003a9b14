"""The calls that span many rounds, while they are under way.

A ``Window`` holds its rounds as masks. A ``Wait`` may have no end, so it holds them as rising
sequences: a sorted list or tuple, or a ``range`` of any length.
"""

from bisect import bisect_left
from collections.abc import Sequence
from math import lcm

import attrs

from ...radio import Signal
from ...radio.slots import NONZERO_BYTE, as_bytes, bits_of
from .tuning import Tuning

_SHORT_MASK = 4096  # bits; a longer one is searched as bytes, since a shift costs its whole length


@attrs.define(eq=False, repr=False, weakref_slot=False)
class Window:
    """A slot schedule. In ``sends`` and ``listens``, bit ``i`` stands for round ``start + i``."""

    owner: int
    tuning: Tuning
    start: int
    end: int
    sends: int
    listens: int
    signal: Signal
    until_heard: bool = False
    sources: list["LongCall"] = attrs.field(factory=list, init=False)
    """The neighbours' calls that send during this one."""
    _packed: bytes | None = None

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
        if size <= _SHORT_MASK:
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


@attrs.define(eq=False, repr=False, weakref_slot=False)
class Wait:
    """A call that hears each signal in its own round: a ``receive``, which ends with the first,
    or a window in a run that goes round by round, which gathers them in ``heard``.

    It sends at the offsets in ``sends``. It listens at the others, or only at those of them in
    ``listens``. An ``end`` of ``None`` never comes.
    """

    owner: int
    tuning: Tuning
    start: int
    end: int | None
    sends: Sequence[int]
    listens: Sequence[int] | None
    signal: Signal
    heard: dict[int, Signal] | None = None
    until_heard: bool = False
    free: bool = False
    """Whether its node has yet to start, and only waits to be woken, at no cost."""
    recorded: int = attrs.field(init=False)
    """The recorder knows of the rounds before this one."""
    _both: Sequence[int] = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        self.recorded = self.start
        self._both = self.sends if self.listens is None else _common(self.sends, self.listens)

    def sent(self, start: int, end: int) -> int:
        end = end if self.end is None else min(end, self.end)
        return mask_between(self.sends, start - self.start, end - self.start)

    def listened(self, start: int, end: int) -> int:
        end = end if self.end is None else min(end, self.end)
        first, last = start - self.start, end - self.start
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
        if self.free:
            return 0, 0
        length = end - self.start
        listens = length if self.listens is None else count_below(self.listens, length)
        if not self.sends:
            return 0, listens
        return count_below(self.sends, length), listens - count_below(self._both, length)

    def could_spend(self, awake_rounds: int) -> bool:
        """Whether it would take that much energy, if it had no end."""
        if self.listens is None:
            return not self.free
        last = max([*self.sends[-1:], *self.listens[-1:]], default=0)
        return sum(self.spent(self.start + last + 1)) >= awake_rounds

    def stop_listening(self, end: int) -> None:
        """Drop a window's listens from round ``end`` on. None of them is also a send."""
        listens = self.listens or ()
        self.listens = listens[: count_below(listens, end - self.start)]


LongCall = Window | Wait


def low_bits(mask: int, count: int) -> int:
    return mask if mask.bit_length() <= count else mask & (1 << count) - 1


def lowest_bit(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def count_below(rounds: Sequence[int], bound: int) -> int:
    if type(rounds) is range:  # its len() may overflow
        return max(0, -((rounds.start - min(bound, rounds.stop)) // rounds.step))
    return bisect_left(rounds, bound)


def first_from(rounds: Sequence[int], bound: int) -> int | None:
    return rounds[count_below(rounds, bound)] if rounds and rounds[-1] >= bound else None


def mask_between(rounds: Sequence[int], start: int, end: int) -> int:
    """The mask of the rounds from ``start`` up to ``end``, with bit 0 at ``start``."""
    part = rounds[count_below(rounds, start) : count_below(rounds, end)]
    if type(part) is range:
        step = part.step if part[1:] else 1  # a huge step would be a huge period
        return bits_of(range(part[0] - start, part[-1] + 1 - start, step)) if part else 0
    return bits_of([round - start for round in part])


def _common(one: Sequence[int], other: Sequence[int]) -> Sequence[int]:
    if not one or not other:
        return ()
    if type(one) is range and type(other) is range:
        if one.step < other.step:
            one, other = other, one
        one = one[count_below(one, other.start) : count_below(one, other.stop)]
        first = next((round for round in one[: other.step] if round in other), None)
        return () if first is None else range(first, one.stop, lcm(one.step, other.step))
    if type(one) is range:
        one, other = other, one
    return [round for round in one if first_from(other, round) == round]
