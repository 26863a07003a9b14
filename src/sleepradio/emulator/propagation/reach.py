"""What a result remembers of the air: who could hear whom, and when."""

from bisect import bisect_right
from collections.abc import Collection, Hashable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from ...base.errors import OptionError


class Link(NamedTuple):
    """One direction between two nodes."""

    pdr: tuple[float, ...]
    """It has one value for each frequency, as has ``rssi``."""
    rssi: tuple[float | None, ...]
    changes: tuple[int, ...] | None
    """The rounds in which it goes up, down, up and so on. ``None`` if it is always up."""

    def is_up(self, round: int) -> bool:
        return self.changes is None or bisect_right(self.changes, round) % 2 == 1


class Reach:
    """``sources`` has, for each node, those with a link to it: alone, or with their ``Link``."""

    def __init__(
        self,
        labels: Sequence[Hashable] = (),
        sources: Sequence[Collection[int] | Mapping[int, Link]] = (),
    ) -> None:
        self._labels = labels
        self._sources = sources

    def decodable(self, label: Hashable) -> set[Hashable]:
        if label not in self._index:
            raise OptionError(f"the result knows no links of node {label!r}")
        sources = self._sources[self._index[label]]
        if isinstance(sources, Mapping):
            sources = [v for v, link in sources.items() if any(link.pdr) and link.changes != ()]
        return {self._labels[index] for index in sources}

    def pdr(self, sender: Hashable, listener: Hashable) -> float | None:
        """That link's mean over the run's frequencies. ``None`` if the links have no PDRs."""
        sources = self._sources[self._index[listener]]
        if not isinstance(sources, Mapping):
            return None
        pdrs: tuple[float, ...] = sources[self._index[sender]].pdr
        return sum(pdrs) / len(pdrs)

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
