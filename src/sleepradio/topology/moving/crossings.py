"""When moving nodes are within range: the roots of a quadratic for each pair of legs."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...base.constants import FOREVER
from ..geometry import refuse_crowds
from ..limits import Limits, enforce
from .legs import Floats, Indices, Legs, legs_of, nearby
from .up_rounds import Contact

_BATCH = 2**16

Spans = tuple[Indices, Floats, Floats]  # a number for the pair, and from when to just before when


def contacts_of(
    paths: Sequence[Sequence[Sequence[float]]],
    radius: float,
    limits: Limits,
    origin: int = 0,
    *,
    resting: bool = True,
) -> Iterator[Contact]:
    """Waypoints are (time, x, y, ...). Their times are 0 or more, in rounds after ``origin``.

    Before its first waypoint and after its last, a node is ``resting``, or else has no links.
    """
    if not paths:
        return
    last = max(-origin, *(math.ceil(path[-1][0]) for path in paths)) + 2
    legs = legs_of(paths, radius, (-1, last) if resting else None)
    for time in _sample_times(legs, max(0, -origin), last - 2):
        there = np.flatnonzero((legs.begin <= time) & (time < legs.end))
        refuse_crowds(legs.at(there, np.full(len(there), float(time))).T.tolist(), radius, limits)
    pairs, begins, ends = _spans(legs, np.flatnonzero(legs.end > -origin), len(paths), limits)
    kept = ends > -origin
    pairs, begins, ends = pairs[kept], begins[kept], ends[kept]
    enforce(limits, "changes", 2 * len(pairs))
    firsts = np.where(begins < 0, 0, np.ceil(begins).astype(np.int64) + origin)
    stops = np.where(ends == last, FOREVER, np.ceil(ends).astype(np.int64) + origin)
    columns = (*np.divmod(pairs, len(paths)), firsts, stops)
    for at in range(0, len(pairs), _BATCH):
        yield from zip(*(column[at : at + _BATCH].tolist() for column in columns), strict=True)


def _sample_times(legs: Legs, first: int, last: int) -> set[float]:
    """When to look for a crowd: at both ends, and at some waypoints, spread over all of them."""
    some = np.sort(legs.begin)[:: len(legs.begin) // 7 + 1].tolist()
    return {first, last, *(time for time in some if first < time < last)}


def _spans(legs: Legs, chosen: Indices, nodes: int, limits: Limits) -> Spans:
    """All spans in range, merged on the way: a long contact has a piece for each waypoint."""
    found: list[Spans] = [(np.empty(0, np.int64), np.empty(0), np.empty(0))]
    unmerged = 0
    for one, other in nearby(legs, chosen):
        found.append(_within_range(legs, one, other, nodes))
        unmerged += len(found[-1][0]) + 10  # many empty arrays take memory too
        if unmerged > max(4 * _BATCH, len(found[0][0])):
            found, unmerged = [_merged(found)], 0
            # Some contacts are still in pieces, so this counts one change for each, and not two.
            enforce(limits, "changes", len(found[0][0]))
            enforce(limits, "edges", int(np.count_nonzero(np.diff(found[0][0]))))
    return _merged(found)


def _within_range(legs: Legs, one: Indices, other: Indices, nodes: int) -> Spans:
    begin = np.maximum(legs.begin[one], legs.begin[other])
    end = np.minimum(legs.end[one], legs.end[other])
    shared = begin < end  # which two legs of one node never have
    one, other, begin, end = one[shared], other[shared], begin[shared], end[shared]
    gap = legs.at(one, begin) - legs.at(other, begin)
    drift = legs.at(one, end) - legs.at(other, end) - gap
    reach = legs.reach[one] + legs.reach[other]

    # By way of the closest approach: the textbook discriminant cancels for nodes from afar.
    travel = np.sqrt(_dot(drift, drift))
    resting = travel == 0  # and so in range all the while, or not at all
    travel[resting] = 1
    heading = np.where(resting, 0, drift / travel)
    ahead = -_dot(gap, heading)
    closest = gap + heading * ahead
    miss = np.sqrt(_dot(closest, closest))
    half = np.sqrt(np.maximum(0, (reach - miss) * (reach + miss)))
    half[resting] = 1
    enters, leaves = ahead - half, ahead + half

    met = (miss <= reach) & (enters < travel) & (leaves >= 0)
    enters, leaves, travel, begin, end = (x[met] for x in (enters, leaves, travel, begin, end))
    since = begin + (end - begin) * (np.maximum(enters, 0) / travel)
    until = begin + (end - begin) * (np.minimum(leaves, travel) / travel)
    until = np.where(leaves >= travel, end, np.minimum(np.nextafter(until, np.inf), end))
    pairs = legs.node[one[met]] * nodes + legs.node[other[met]]
    return pairs, np.minimum(since, until), until


def _dot(one: Floats, other: Floats) -> Floats:
    """Add axis by axis, since a library's order of summation may depend on the processor."""
    return sum(one[1:] * other[1:], one[0] * other[0])  # type: ignore[no-any-return]


def _merged(found: list[Spans]) -> Spans:
    """Sort the spans, and join those of a pair that touch or overlap."""
    pairs, begins, ends = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.lexsort((ends, begins, pairs))
    pairs, begins, ends = pairs[order], begins[order], ends[order]
    opens = np.ones(len(pairs), np.bool_)
    opens[1:] = (pairs[1:] != pairs[:-1]) | (begins[1:] > _latest(pairs, ends)[:-1])
    starts = np.flatnonzero(opens)
    return pairs[starts], begins[starts], np.maximum.reduceat(ends, starts)


def _latest(pairs: Indices, ends: Floats) -> Floats:
    """Give the running maximum of ``ends`` within each pair. Complex numbers compare by parts."""
    rank = np.cumsum(np.diff(pairs, prepend=-1) != 0)
    latest: Floats = np.maximum.accumulate(rank + 1j * ends).imag
    return latest
