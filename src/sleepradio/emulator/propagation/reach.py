"""What a result remembers of the air: who could hear whom, and when."""

import copy
from bisect import bisect_right
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from statistics import fmean
from typing import Any, NamedTuple

from ...base.constants import FOREVER
from ...base.errors import OptionError


class Steps(NamedTuple):
    """A value that changes. Each holds from its round until the next, and the first also before."""

    rounds: tuple[int, ...]
    values: tuple[tuple[Any, ...], ...]

    def at(self, round: int) -> tuple[Any, ...]:
        return self.values[bisect_right(self.rounds, round, lo=1) - 1]

    def next_change(self, round: int) -> int:
        later = bisect_right(self.rounds, round, lo=1)
        return self.rounds[later] if later < len(self.rounds) else FOREVER

    def during(self, first: int, last: int) -> Iterator[tuple[tuple[Any, ...], int]]:
        """Give each value of the rounds from ``first`` to ``last``, and how many it holds for."""
        while first <= last:
            end = min(self.next_change(first), last + 1)
            yield self.at(first), end - first
            first = end


class Link(NamedTuple):
    """One direction between two nodes."""

    pdr: tuple[float, ...]
    """It has one value for each frequency, as has ``rssi``."""
    rssi: tuple[float | None, ...]
    changes: tuple[int, ...] | None
    """The rounds in which it goes up, down, up and so on. ``None`` if it is always up."""
    steps: tuple[Steps, Steps] | None = None
    """The ``pdr`` and the ``rssi`` over time, if either changes. Those fields are of round 0."""

    def is_up(self, round: int) -> bool:
        return self.changes is None or bisect_right(self.changes, round) % 2 == 1

    def at(self, round: int) -> "Link":
        """Give the link with the ``pdr`` and the ``rssi`` that it has in that round."""
        if self.steps is None:
            return self
        return Link(self.steps[0].at(round), self.steps[1].at(round), self.changes)

    def is_usable(self, round: int) -> bool:
        return self.is_up(round) and any(self.at(round).pdr)

    def usable_changes(self) -> tuple[int, ...] | None:
        """As ``changes``, but a link that can deliver nothing counts as down."""
        if self.steps is None:
            return self.changes if any(self.pdr) else ()
        changes: list[int] = []
        for round in sorted({0, *self.steps[0].rounds, *(self.changes or ())}):
            if round >= 0 and self.is_usable(round) != len(changes) % 2:
                changes.append(round)
        return None if changes == [0] else tuple(changes)


class Reach:
    """``sources`` has, for each node, those with a link to it: alone, or with their ``Link``."""

    _rounds = 0, FOREVER - 1

    def __init__(
        self,
        labels: Sequence[Hashable] = (),
        sources: Sequence[Collection[int] | Mapping[int, Link]] = (),
    ) -> None:
        self._labels = labels
        self._sources = sources

    def during(self, first: int, last: int) -> "Reach":
        """Give a copy in which a ``pdr`` that changes has only its values of these rounds."""
        part = copy.copy(self)
        part._rounds = first, min(max(first, last), FOREVER - 1)
        return part

    def decodable(self, label: Hashable, round: int | None = None) -> set[Hashable]:
        """Give the nodes that this one could decode: in that round, or else in any."""
        if label not in self._index:
            raise OptionError(f"the result knows no links of node {label!r}")
        sources = self._sources[self._index[label]]
        if isinstance(sources, Mapping) and round is not None:
            sources = [v for v, link in sources.items() if link.is_usable(round)]
        elif isinstance(sources, Mapping):
            sources = [v for v, link in sources.items() if self._pdr(link) and link.changes != ()]
        return {self._labels[index] for index in sources}

    def pdr(self, sender: Hashable, listener: Hashable) -> float | None:
        """That link's mean over frequencies and rounds. ``None`` if the links have no PDRs."""
        sources = self._sources[self._index[listener]]
        return self._pdr(sources[self._index[sender]]) if isinstance(sources, Mapping) else None

    def _pdr(self, link: Link) -> float:
        if link.steps is None:
            return sum(link.pdr) / len(link.pdr)
        pdrs, lengths = zip(*link.steps[0].during(*self._rounds), strict=True)
        return fmean(map(fmean, pdrs), lengths)

    def spans(self) -> Iterator[tuple[Hashable, Hashable, tuple[int, ...] | None]]:
        """Give each link's sender, its listener and its ``usable_changes``."""
        for listener, sources in zip(self._labels, self._sources, strict=True):
            for sender in sources:
                changes = sources[sender].usable_changes() if isinstance(sources, Mapping) else None
                yield self._labels[sender], listener, changes

    def up(self, round: int) -> set[tuple[Hashable, Hashable]]:
        return {
            (self._labels[sender], listener)
            for listener, sources in zip(self._labels, self._sources, strict=True)
            for sender in sources
            if not isinstance(sources, dict) or sources[sender].is_up(round)
        }

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: index for index, label in enumerate(self._labels)}
