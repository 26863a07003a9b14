"""Who hears whom in a round with very many listeners.

Looking up each listener's neighbours in a set misses the cache twice for each of them, which is a
fifth of a large run. Arrays do the same at a fraction of the cost, but have an overhead each round.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ...radio import Signal
from ..calls.signals import COLLISION, SILENCE
from ..draws import link_keys, passes
from .reach import Link

_NOBODY, _SEVERAL = -1, -2

Indices = NDArray[np.intp]


class LinkArrays:
    """All links in one array, each sender's in one stretch."""

    def __init__(self, hearers: Sequence[Collection[int]]) -> None:
        self._degrees = np.fromiter(map(len, hearers), np.intp, len(hearers))
        self._ends = np.cumsum(self._degrees)
        self._listeners = np.fromiter(chain.from_iterable(hearers), np.int32)
        self._heard = np.full(len(hearers), _NOBODY, np.int32)  # as it is between rounds

    def hear(self, listeners: list[int], sent: dict[int, Signal]) -> list[Signal]:
        senders, links = self._on_air(sent)
        return self._verdicts(listeners, sent, self._listeners[links], senders)

    def _on_air(self, sent: Collection[int]) -> tuple[Indices, Indices]:
        """The links of these senders, each with its sender."""
        senders = np.fromiter(sent, np.intp, len(sent))
        degrees = self._degrees[senders]
        shifts = np.repeat(self._ends[senders] - np.cumsum(degrees), degrees)
        return np.repeat(senders, degrees), np.arange(len(shifts)) + shifts

    def _verdicts(
        self,
        listeners: list[int],
        sent: dict[int, Signal],
        reached: NDArray[np.int32],
        senders: Indices,
    ) -> list[Signal]:
        heard = self._heard
        heard[reached] = senders  # of several for one node, one stays, and the others differ
        heard[reached[heard[reached] != senders]] = _SEVERAL
        verdicts = heard[listeners].tolist()
        heard[reached] = _NOBODY
        return list(map((sent | {_NOBODY: SILENCE, _SEVERAL: COLLISION}).__getitem__, verdicts))


class LossyLinkArrays(LinkArrays):
    """The same arrays, for links that have nothing but a ``pdr``."""

    def __init__(
        self,
        hearers: Sequence[Collection[int]],
        table: Sequence[Mapping[int, Link]],
        node_keys: Sequence[int],
        fades: bool,
    ) -> None:
        super().__init__(hearers)
        keys = np.array(node_keys, np.uint64)
        self._keys = link_keys(np.repeat(keys, self._degrees), keys[self._listeners])
        self._pdr = np.array([table[v][u].pdr for u, near in enumerate(hearers) for v in near])
        self._fades = fades

    def hear_in(
        self, now: int, frequency: int, listeners: list[int], sent: dict[int, Signal]
    ) -> list[Signal]:
        senders, links = self._on_air(sent)
        passed = passes(self._keys[links], self._pdr[links, frequency], now)
        if self._fades:
            senders, links = senders[passed], links[passed]
        else:
            senders[~passed] = _SEVERAL
        return self._verdicts(listeners, sent, self._listeners[links], senders)
