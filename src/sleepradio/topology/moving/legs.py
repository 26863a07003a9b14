"""Legs, which are straight stretches of movement, and the pairs of them that may meet.

Space and time are halved until few legs pass through a cell. A grid with fixed steps would be
simpler, but its cost follows the distance travelled, and one fast node would slow down all others.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

import attrs
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Parts = tuple[Indices, Floats, Floats]  # legs, and the times between which each is in a cell
Cell = tuple[Parts, Floats]  # with the least and the most of each coordinate

_ROUNDING = 8 * 2.0**-52  # of the few operations between a file's numbers and a distance
_FEW = 400  # comparing this many boxes with each other costs about as much as halving them
_BLOCK = 2**18


@attrs.frozen
class Legs:
    """``node`` goes from ``place`` by ``shift``, from the time ``begin`` to just before ``end``.

    Places have a row for each axis. ``error`` bounds the rounding of a place on that leg.
    ``reach`` is half the radius plus that, so that a tie in the file's decimals is within range.
    """

    node: Indices
    begin: Floats
    end: Floats
    place: Floats
    shift: Floats
    error: Floats
    reach: Floats

    def at(self, legs: Indices, times: Floats) -> Floats:
        begin = self.begin[legs]
        share = (times - begin) / (self.end[legs] - begin)
        places: Floats = self.place.take(legs, axis=1) + self.shift.take(legs, axis=1) * share
        return places


def legs_of(
    paths: Sequence[Sequence[Sequence[float]]], radius: float, rests: tuple[float, float] | None
) -> Legs:
    """Give the legs between waypoints (time, x, y, ...), and a rest before and after them.

    The ``rests`` last from the first of these times, and to the second. Without them, a node is
    there from its first waypoint up to and including its last.
    """
    spans = (rests or (path[0][0], math.nextafter(path[-1][0], math.inf)) for path in paths)
    held = (
        [(first, *path[0][1:]), *path, (last, *path[-1][1:])]
        for path, (first, last) in zip(paths, spans, strict=True)
    )
    numbers = np.fromiter(chain.from_iterable(chain.from_iterable(held)), np.float64)
    points = numbers.reshape(-1, len(paths[0][0])).T
    times, places = points[0], points[1:]
    node = np.repeat(np.arange(len(paths), dtype=np.int64), [len(path) + 2 for path in paths])
    at = np.flatnonzero((times[1:] > times[:-1]) & (node[1:] == node[:-1]))  # a jump is no leg
    begin, end, place = times[at], times[at + 1], places.take(at, axis=1)
    shift = places.take(at + 1, axis=1) - place
    # A time's rounding moves the node too, by more the later and the faster the leg is. A leg of
    # next to no time stands for a jump, and must not reach everywhere.
    travel = np.abs(shift).max(axis=0) * np.minimum(1 + np.abs(end) / (end - begin), 1e8)
    half = min(radius, 1e152) / 2  # farther than any two places, and its square is a float
    error = _ROUNDING * (half + np.abs(place).max(axis=0) + travel)
    return Legs(node[at], begin, end, place, shift, error, half + error)


def nearby(legs: Legs, chosen: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Batches of pairs of the ``chosen`` legs. All that meet are among them, some repeatedly."""
    everywhere = np.array([(-np.inf, np.inf)] * len(legs.place))
    cells: list[Cell] = [((chosen, legs.begin[chosen], legs.end[chosen]), everywhere)]
    while cells:
        parts, bounds = cells.pop()
        inside, since, until = parts
        if len(inside) < 2:
            continue
        if len(inside) > _FEW and (periods := _halved_in_time(parts)):
            cells += [(half, bounds) for half in periods]
            continue
        here, there = legs.at(inside, since), legs.at(inside, until)
        reach = legs.reach[inside] + legs.error[inside]  # halving rounds too
        if len(inside) > _FEW and (sides := _halved_in_space(parts, bounds, here, there, reach)):
            cells += sides
        else:
            low = np.vstack([since, np.minimum(here, there) - reach])
            over = np.minimum(until, np.nextafter(legs.end[inside], -np.inf))
            high = np.vstack([over, np.maximum(here, there) + reach])
            yield from _overlapping(inside, low, high)


def _halved_in_time(parts: Parts) -> list[Parts]:
    """Give the two halves, or none if so many legs would be in both that space should go first."""
    inside, since, until = parts
    first, last = since.min(), until.max()
    now = (first + last) / 2
    if (until - since).mean() >= (last - first) / 4 or not first < now < last:
        return []
    early, late = since < now, until >= now
    return [
        (inside[late], np.maximum(since[late], now), until[late]),
        (inside[early], since[early], np.minimum(until[early], now)),
    ]


def _halved_in_space(
    parts: Parts, bounds: Floats, here: Floats, there: Floats, reach: Floats
) -> list[Cell]:
    """Give the two halves, or none if the cell is so small that a fair share of its pairs meet."""
    low = np.maximum(bounds[:, 0], np.minimum(here, there).min(axis=1))
    high = np.minimum(bounds[:, 1], np.maximum(here, there).max(axis=1))
    axis = int(np.argmax(high - low))
    middle = (low[axis] + high[axis]) / 2
    if high[axis] - low[axis] <= 4 * reach.mean() or not low[axis] < middle < high[axis]:
        return []
    # Two nodes in range share a point that is within the reach of each, on one side or the other.
    cells = []
    for side, end in ((1, 1), (-1, 0)):
        half = bounds.copy()
        half[axis, end] = middle
        at_first, at_last = (side * (place[axis] - middle) - reach for place in (here, there))
        cells.append((_below_zero(parts, at_first, at_last), half))
    return cells


def _below_zero(parts: Parts, at_first: Floats, at_last: Floats) -> Parts:
    """Give the part of each leg in which a quantity that changes steadily is 0 or less."""
    kept = (at_first <= 0) | (at_last <= 0)
    inside, since, until = parts[0][kept], parts[1][kept], parts[2][kept]
    at_first, at_last = at_first[kept], at_last[kept]
    crosses = (at_first > 0) | (at_last > 0)
    share = np.divide(at_first, at_first - at_last, out=np.zeros_like(at_first), where=crosses)
    crossing = np.clip(since + (until - since) * share, since, until)
    return inside, np.where(at_first > 0, crossing, since), np.where(at_last > 0, crossing, until)


def _overlapping(inside: Indices, low: Floats, high: Floats) -> Iterator[tuple[Indices, Indices]]:
    """Give the pairs whose boxes overlap in every row of ``low`` and ``high``."""
    rows = max(1, _BLOCK // len(inside))
    for top in range(0, len(inside), rows):
        some = slice(top, top + rows)
        overlap = inside[some, None] < inside[None, top:]
        for lows, highs in zip(low, high, strict=True):
            overlap &= lows[some, None] <= highs[top:]
            overlap &= highs[some, None] >= lows[top:]
        one, other = np.divmod(np.flatnonzero(overlap), len(inside) - top)
        yield inside[one + top], inside[other + top]
