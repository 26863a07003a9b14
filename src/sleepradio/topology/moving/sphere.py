"""Tracks in longitude and latitude, as paths in space on which crossings can be solved."""

import itertools
import math
from collections.abc import Iterator, Sequence

from ...base.constants import EARTH_RADIUS
from ..errors import InputError
from ..geometry import Point, in_space
from ..limits import Limits, enforce

_SAG = 0.01  # of the radius. It is at right angles to a distance, and so changes that far less
_LEAST_SAG = 0.001  # metres


def along_great_circles(
    paths: Sequence[Sequence[Point]], radius: float, limits: Limits
) -> list[list[Point]]:
    """From waypoints (time, longitude, latitude) to (time, x, y, z), in metres.

    A straight leg sags below the ground, so a long one is cut into pieces.
    """
    longest = math.sqrt(8 * EARTH_RADIUS * max(_SAG * radius, _LEAST_SAG))
    result, count = [], 0
    for path in paths:
        points = [(point[0], *in_space(point[1:])) for point in path]
        result.append(points[:1])
        for here, there in itertools.pairwise(points):
            added = [*_between(here, there, longest), there]
            enforce(limits, "waypoints", count := count + len(added))
            result[-1] += added
    return result


def _between(here: Point, there: Point, longest: float) -> Iterator[Point]:
    """Give evenly spaced waypoints on the arc between two, at most ``longest`` apart."""
    chord = math.dist(here[1:], there[1:])
    if chord <= longest or here[0] == there[0]:
        return
    angle = 2 * math.asin(min(1, chord / (2 * EARTH_RADIUS)))
    if math.pi - angle < 1e-6:
        raise InputError("a node goes to the opposite side of the Earth; add a row on its way")
    pieces = math.ceil(angle * EARTH_RADIUS / longest)
    for piece in range(1, pieces):
        share = piece / pieces
        near, far = (math.sin(part * angle) / math.sin(angle) for part in (1 - share, share))
        place = (near * a + far * b for a, b in zip(here[1:], there[1:], strict=True))
        yield here[0] + (there[0] - here[0]) * share, *place
