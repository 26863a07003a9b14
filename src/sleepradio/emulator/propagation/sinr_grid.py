"""Bounds on the power at each listener, which settle most of a large SINR round.

The nodes are cut into cells that hold equally many, so clusters, lines, three dimensions and the
Earth's surface need no care of their own. Senders in a listener's nearest cells are summed one by
one. Those of any other cell lie between the least and the greatest distance of the two cells.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .distances import Indices, Numbers

_CELL_NODES = 64  # at most, unless that would give too many cells
_MOST_CELLS = 2**11  # each pair of cells has its bounds
_BATCH = 2**16  # pairs of a sender and a listener at a time, which then stay in the cache

Arrives = Callable[[Indices, Indices], NDArray[np.bool_]]
"""(senders, listeners) -> for each such pair, whether no fault loses the transmission."""


class Bounds(NamedTuple):
    """What is known at each listener. Every field is an array, in the order of the listeners."""

    sender: Indices
    """The strongest of the senders that were summed, if ``power`` is above 0."""
    power: Numbers
    least_rest: Numbers
    """All other senders together have at least this power, and at most ``most_rest``."""
    most_rest: Numbers
    summed: Numbers
    """The power of the senders that were summed."""
    most_unsummed: Numbers
    """No other single sender is stronger than this."""


class Grid:
    """``power`` turns the lengths of straight lines into powers, and may overwrite them."""

    def __init__(self, points: Numbers, power: Callable[[Numbers], Numbers]) -> None:
        cells = [np.arange(len(points))]
        while len(cells) < cell_count(len(points)):
            cells = [half for cell in cells for half in _halves(points, cell)]
        self._cell_of = np.empty(len(points), np.intp)
        self._cell_of[np.concatenate(cells)] = np.repeat(range(len(cells)), list(map(len, cells)))
        self._axes = [np.ascontiguousarray(axis) for axis in points.T if np.ptp(axis)]
        self._power = power

        gaps, spans = np.zeros((2, len(cells), len(cells)))
        for axis in self._axes:
            low = np.array([axis[cell].min() for cell in cells])
            high = np.array([axis[cell].max() for cell in cells])
            apart = low[:, None] - high
            gaps += np.maximum(np.maximum(apart, apart.T), 0) ** 2
            spans += np.minimum(apart, apart.T) ** 2
        np.fill_diagonal(gaps, -1)  # a cell comes first among those that touch it
        self._nearest = gaps.argsort(axis=1)
        """Each cell's row has all cells, from near to far. The bounds are in the same order."""
        np.fill_diagonal(gaps, 0)
        self._most, self._least = (
            # Cells may touch, and an infinite bound would make NaN of a cell without senders.
            np.minimum(power(np.sqrt(np.take_along_axis(squares, self._nearest, axis=1))), 1e250)
            for squares in (gaps, spans)
        )

    def bounds(
        self,
        senders: Indices,
        listeners: Indices,
        near: int,
        arrives: Arrives | None = None,
        faintest: float = 0,
    ) -> Bounds | None:
        """Sum the senders in each listener's ``near`` nearest cells, and bound the others.

        With ``arrives``, any sender may be lost, and only those of at least the power ``faintest``
        are drawn and summed. It gives ``None`` if summing all senders would be about as quick.
        """
        if near >= len(self._nearest):
            return None
        senders = senders[self._cell_of[senders].argsort()]
        counts = np.bincount(self._cell_of[senders], minlength=len(self._nearest))
        cells, row = np.unique(self._cell_of[listeners], return_inverse=True)
        close = self._nearest[cells, :near]
        sizes = counts[close].sum(axis=1)
        if 3 * sizes[row].sum() > len(senders) * len(listeners):
            return None
        # Row after row, the senders that are near each of the listeners' cells.
        listed = senders[_ranges(_starts(counts)[close].ravel(), counts[close].ravel())]
        starts, sizes = _starts(sizes)[row], sizes[row]
        parts = []
        for batch in _batches(sizes):
            near_senders = listed[_ranges(starts[batch], sizes[batch])]
            parts.append(self._sum(near_senders, listeners[batch], sizes[batch], arrives, faintest))
        sender, power, rest, undrawn = map(np.concatenate, zip(*parts, strict=True))

        far = counts.astype(np.float64)[self._nearest[cells, near:]]
        most = np.einsum("ij,ij->i", far, self._most[cells, near:])[row]
        least = 0 if arrives else np.einsum("ij,ij->i", far, self._least[cells, near:])[row]
        single = np.maximum(np.minimum(self._most[cells, near][row], most), faintest)
        return Bounds(sender, power, rest + least, rest + undrawn + most, power + rest, single)

    def _sum(
        self,
        senders: Indices,
        listeners: Indices,
        sizes: Indices,
        arrives: Arrives | None,
        faintest: float,
    ) -> tuple[Indices, Numbers, Numbers, Numbers]:
        """Each listener has the next ``sizes`` senders. Gives its strongest, the power of that,
        of the others, and of those that may or may not arrive."""
        count = len(listeners)
        at = np.repeat(np.arange(count), sizes)
        squares = np.zeros(len(senders))
        for axis in self._axes:
            squares += (axis[senders] - np.repeat(axis[listeners], sizes)) ** 2
        powers = self._power(np.sqrt(squares))
        powers[squares == 0] = 0  # a node does not hear itself
        undrawn = np.zeros(count)
        if arrives:
            kept = powers >= faintest
            undrawn += np.bincount(at[~kept], powers[~kept], count)
            kept[kept] = arrives(senders[kept], listeners[at[kept]])
            powers[~kept] = 0
        strongest, sender = np.zeros(count), np.zeros(count, np.intp)
        np.maximum.at(strongest, at, powers)
        tops = np.flatnonzero(powers == strongest[at])
        tops = tops[np.diff(at[tops], prepend=-1) > 0]  # one of any that are equally strong
        sender[at[tops]] = senders[tops]
        powers[tops] = 0  # subtracting it would round the others away
        return sender, strongest, np.bincount(at, powers, count).astype(np.float64), undrawn


def cell_count(nodes: int) -> int:
    return min(_MOST_CELLS, 1 << (max(0, nodes - 1) // _CELL_NODES).bit_length())


def _halves(points: Numbers, cell: Indices) -> list[Indices]:
    """Cut a cell across its longest side."""
    inside = points[cell]
    along = inside[:, np.ptp(inside, axis=0).argmax()]
    return np.array_split(cell[along.argsort()], 2)


def _starts(sizes: Indices) -> Indices:
    return np.cumsum(sizes) - sizes


def _ranges(starts: Indices, sizes: Indices) -> Indices:
    """All the ranges of these starts and sizes, one after another."""
    return np.repeat(starts - _starts(sizes), sizes) + np.arange(sizes.sum())


def _batches(sizes: Indices) -> Iterator[slice]:
    cuts = np.flatnonzero(np.diff(_starts(sizes) // _BATCH)) + 1
    return map(slice, [0, *cuts], [*cuts, len(sizes)])
