"""The transmissions of a single-hop network, added up once for all its listeners."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from functools import cached_property
from operator import attrgetter
from typing import Any

import attrs

from ...radio import Signal
from ...radio.slots import offsets_of
from .long_calls import LongCall, Window, low_bits
from .signals import ONE, Arrival, overlay

_SHORT_STRETCH = 4096  # rounds, up to which a stretch grows rather than have another follow it
_start, _end = attrgetter("start"), attrgetter("end")


@attrs.define(eq=False, repr=False, weakref_slot=False, kw_only=True)
class Crowd(Window):
    """All that was sent in a window's listens, as its one source."""

    clashed: int
    """The part of ``sends`` with two or more senders."""
    lone: Sequence[Arrival]
    """The others."""


@attrs.define
class _Stretch:
    start: int
    end: int
    once: int = 0
    twice: int = 0
    lone: dict[int, Signal] = attrs.field(factory=dict)
    """By round."""


class _LoneArrivals(Sequence[Arrival]):
    """They are listed only if someone looks at them."""

    def __init__(self, stretches: list[_Stretch], start: int, mask: int) -> None:
        self._stretches, self._start, self._mask = stretches, start, mask

    def __len__(self) -> int:
        return self._mask.bit_count()

    def __getitem__(self, at: Any) -> Any:
        return self._listed[at]

    @cached_property
    def _listed(self) -> list[Arrival]:
        stretches, arrivals = self._stretches, []
        for offset in offsets_of(self._mask):
            round = self._start + offset
            stretch = stretches[bisect_right(stretches, round, key=_start) - 1]
            arrivals.append((offset, 1, stretch.lone[round]))
        return arrivals


class CrowdLog:
    """What was sent in the rounds that the ``listening`` windows may still ask for."""

    def __init__(self, listening: Mapping[int, Window]) -> None:
        self._listening = listening
        self._stretches: list[_Stretch] = []
        self._trim_at = 0
        self._horizon = 0  # no window listens from this round on

    def expect(self, window: Window) -> None:
        """Call it for a window that is now ``listening``."""
        self._horizon = max(self._horizon, window.start + window.listens.bit_length())
        if len(self._stretches) > self._trim_at:
            oldest = min(map(_start, self._listening.values()))
            del self._stretches[: bisect_right(self._stretches, oldest, key=_end)]
            self._trim_at = 2 * len(self._stretches) + 64

    def add(self, calls: list[tuple[int, LongCall]], end: int) -> None:
        """Take all that is sent from the last ``end`` up to this one. The calls come in order,
        each with its first such round."""
        start, end = calls[0][0], min(end, self._horizon)
        if start >= end:
            return
        if not self._stretches or end - self._stretches[-1].start > _SHORT_STRETCH:
            self._stretches.append(_Stretch(start, end))
        stretch = self._stretches[-1]
        arrivals = [(first - start, call.sent(first, end), call.signal) for first, call in calls]
        once, twice = overlay(arrivals)
        if lone := once ^ twice:
            for offset, mask, signal in arrivals:
                for at in offsets_of(lone >> offset & mask):
                    stretch.lone[start + offset + at] = signal
        stretch.once |= once << start - stretch.start
        stretch.twice |= twice << start - stretch.start
        stretch.end = end

    def at(self, window: Window) -> Crowd:
        """What has been added of the window's rounds. It never listens to its own sends."""
        start, length = window.start, window.listens.bit_length()
        first = bisect_right(self._stretches, start, key=_end)
        stretches = self._stretches[
            first : bisect_left(self._stretches, start + length, key=_start)
        ]
        once = twice = 0
        for stretch in stretches:
            late, early = max(0, stretch.start - start), max(0, start - stretch.start)
            once |= low_bits(stretch.once >> early, length) << late
            twice |= low_bits(stretch.twice >> early, length) << late
        once, twice = once & window.listens, twice & window.listens
        lone = _LoneArrivals(stretches, start, once ^ twice)
        return Crowd(-1, window.tuning, start, window.end, once, 0, ONE, clashed=twice, lone=lone)
