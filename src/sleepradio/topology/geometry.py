"""Which points lie within a radius of each other."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

from ..base.constants import EARTH_RADIUS, SLACK
from .limits import Limits, enforce

Point = tuple[float, ...]

# Up to here even comparing all pairs is quicker than importing scipy.
_FEW_POINTS = 2000
_BATCH = 65_536


def pairs_within(
    points: Sequence[Point], radius: float, limits: Limits | None = None
) -> Iterator[tuple[int, int]]:
    """Give the sorted index pairs ``i < j`` of points at Euclidean distance at most ``radius``."""
    radius *= SLACK
    if len(points) <= _FEW_POINTS:
        return _sweep(points, radius)
    return _search_tree(points, radius, limits)


def pairs_within_metres(
    points: Sequence[Point], radius: float, limits: Limits
) -> Iterator[tuple[int, int]]:
    """As ``pairs_within``, for (longitude, latitude) in degrees, by great-circle distance."""
    # A chord grows with its arc, so a search in space finds the same pairs.
    return pairs_within([in_space(point) for point in points], chord(radius), limits)


def chord(metres: float) -> float:
    """Give the straight distance between two points that are this far apart along the ground."""
    return 2 * EARTH_RADIUS * math.sin(min(metres / EARTH_RADIUS, math.pi) / 2)


def refuse_crowds(points: Sequence[Point], radius: float, limits: Limits) -> None:
    """Refuse a moving network whose nodes, at these points, already have too many contacts.

    Crowds are counted whole, so it takes no longer if all nodes are in one place.
    """
    if math.comb(len(points), 2) > min(limits.edges, limits.changes // 2):
        from scipy.spatial import KDTree

        tree = KDTree(points)
        pairs = (int(tree.count_neighbors(tree, radius * SLACK)) - len(points)) // 2
        enforce(limits, "edges", pairs)
        enforce(limits, "changes", 2 * pairs)


def is_on_earth(point: Point) -> bool:
    """Tell whether (longitude, latitude) can be degrees. Longitude may also run from 0 to 360."""
    return -180 <= point[0] <= 360 and abs(point[1]) <= 90


def in_space(point: Point) -> Point:
    """Give (x, y, z) in metres from the Earth's centre, for (longitude, latitude)."""
    longitude, latitude = math.radians(point[0]), math.radians(point[1])
    ring = EARTH_RADIUS * math.cos(latitude)
    return ring * math.cos(longitude), ring * math.sin(longitude), EARTH_RADIUS * math.sin(latitude)


def _sweep(points: Sequence[Point], radius: float) -> Iterator[tuple[int, int]]:
    order = sorted(range(len(points)), key=points.__getitem__)
    pairs = []
    for rank, i in enumerate(order):
        here = points[i]
        for j in order[rank + 1 :]:
            if points[j][0] - here[0] > radius:
                break
            if math.dist(here, points[j]) <= radius:
                pairs.append((i, j) if i < j else (j, i))
    return iter(sorted(pairs))


def _search_tree(
    points: Sequence[Point], radius: float, limits: Limits | None
) -> Iterator[tuple[int, int]]:
    import numpy as np
    from scipy.spatial import KDTree

    count = len(points)
    tree = KDTree(np.array(points))
    # Count before listing, in batches, so that far too large a radius is refused at once.
    if limits:
        batch = max(1, 2 * limits.edges // count)
        ends = 0
        for start in range(0, count, batch):
            some = tree.data[tree.indices[start : start + batch]]
            ends += int(np.sum(tree.query_ball_point(some, radius, return_length=True))) - len(some)
            enforce(limits, "edges", ends // 2)

    pairs = tree.query_pairs(radius, output_type="ndarray")
    keys = np.sort(pairs[:, 0].astype(np.int64) * count + pairs[:, 1])
    batches = (np.divmod(keys[at : at + _BATCH], count) for at in range(0, len(keys), _BATCH))
    return chain.from_iterable(zip(i.tolist(), j.tolist(), strict=True) for i, j in batches)
