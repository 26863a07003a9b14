"""The nodes' positions, and the distances between them."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base.constants import EARTH_RADIUS, SLACK
from ...base.errors import OptionError
from ...base.text import safe_repr
from ...base.types import NxGraph
from ..network import Network
from .rule import is_moving, is_number

_MOST_PAIRS = 10**7  # more suggests a radius in the wrong unit, and would fill the memory
_LARGEST_COORDINATE = 1e150  # its square must stay finite

Indices = NDArray[np.intp]
Numbers = NDArray[np.float64]


class Distances:
    """All distances are in units of the radius. ``kind`` is the propagation that needs them."""

    def __init__(self, graph: NxGraph, network: Network, radius: float | None, kind: str) -> None:
        if is_moving(graph):
            raise OptionError(
                f"{kind} needs nodes that stay in place, but this network moves: "
                "use propagation links"
            )
        points = [_point(label, graph.nodes[label].get("pos"), kind) for label in network.labels]
        self._radius_is_given = radius is not None
        radius = graph.graph.get("radius", None if points else 1) if radius is None else radius
        if radius is None or not is_number(radius) or radius <= 0:
            cause = "was made without one" if radius is None else f"has {safe_repr(radius)}"
            raise OptionError(
                f"{kind} needs a radius above 0, and this graph {cause}: write {kind}:radius=R"
            )
        self.radius = float(radius)
        self._kind = kind
        self.points = np.array(points, np.float64).reshape(-1, 3)
        self._diameter = None
        if graph.graph.get("geographic"):
            if len(beyond := np.flatnonzero(abs(self.points[:, 1]) > 90)):
                raise OptionError(
                    f"node {network.labels[beyond[0]]!r} lies beyond a pole: "
                    "pos must be (longitude, latitude)"
                )
            longitude, latitude = np.radians(self.points.T[:2])
            ring = np.cos(latitude)
            unit = [ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)]
            self.points = EARTH_RADIUS * np.stack(unit, axis=1)
            self._diameter = 2 * EARTH_RADIUS / self.radius

    def between(self, rows: Indices, columns: Indices) -> Numbers:
        """The matrix of distances from the nodes in ``rows`` to those in ``columns``."""
        from scipy.spatial.distance import cdist

        return self.from_lines(cdist(self.points[rows], self.points[columns]))

    def along(self, ones: Indices, others: Indices) -> Numbers:
        """The distance of each such pair, rounded just as ``between`` rounds it."""
        from scipy.spatial.distance import cdist

        return self.from_lines(cdist(self.points[ones] - self.points[others], [[0.0] * 3])[:, 0])

    def pairs(self, reach: float) -> tuple[list[int], list[int], Numbers]:
        """Each pair that is at most that far apart, once, with its distance."""
        tree, limit = self._tree, reach * self.radius * SLACK
        count = self._count_within(limit)
        if count > _MOST_PAIRS:
            raise OptionError(
                f"{self._kind} would link {count:,} pairs of nodes, over the limit of "
                f"{_MOST_PAIRS:,}: is the radius in the unit of the positions?"
            )
        ones, others = tree.query_pairs(limit, output_type="ndarray").T
        lines = np.linalg.norm(self.points[ones] - self.points[others], axis=1)
        distances = self.from_lines(lines)
        near = distances <= reach * SLACK
        return ones[near].tolist(), others[near].tolist(), distances[near]

    def caveats(self, network: Network, max_degree: int) -> Iterator[str]:
        """A warning if the graph's own radius no longer gives its edges, or if nothing is linked.

        ``max_degree`` is that of the run's links.
        """
        if not network.edges:
            return
        start = f"{self._kind} goes by the positions and a radius of {self.radius:.6g}, but"
        if self._radius_is_given:
            if not max_degree:
                yield f"{start} no two nodes are linked: is it in the unit of the positions?"
            return
        degrees = np.fromiter(map(len, network.neighbours), np.intp)
        ones = np.repeat(np.arange(len(degrees)), degrees)
        others = np.fromiter(chain.from_iterable(network.neighbours), np.intp)
        once = ones < others
        lines = np.linalg.norm(self.points[ones[once]] - self.points[others[once]], axis=1)
        lengths = self.from_lines(lines)
        # Both bounds leave room around SLACK, so that rounding alone gives no warning.
        too_long = int((lengths > 1 + 1e-6).sum())
        line = self.radius * (1 + 2e-10)
        if self._diameter is not None:
            line *= self._diameter * np.sin(min(1 / self._diameter, np.pi / 2))
        unjoined = self._count_within(line) - (network.edges - too_long)
        found = [] if max_degree else ["no two nodes are linked"]
        if too_long:
            found.append(f"{too_long:,} of the graph's edges are longer than the radius")
        if unjoined > 0:
            found.append(f"{unjoined:,} of the pairs within the radius have no edge")
        if found:
            yield (
                f"{start} {' and '.join(found)}: if you changed positions or edges, "
                f"give the radius that you mean, as in {self._kind}:radius=R"
            )

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.points)

    def _count_within(self, line: float) -> int:
        return (int(self._tree.count_neighbors(self._tree, line)) - len(self.points)) // 2

    def from_lines(self, lines: Any) -> Numbers:
        """The distances for these straight lines. On the Earth they follow great circles."""
        lines /= self.radius
        if self._diameter is not None:
            lines = self._diameter * np.arcsin(np.minimum(lines / self._diameter, 1))
        distances: Numbers = lines
        return distances


def _point(label: object, pos: Any, kind: str) -> list[float]:
    if pos is None:
        raise OptionError(f"{kind} needs each node's position, but node {label!r} has no pos")
    point = list(pos) if isinstance(pos, Iterable) else []
    are_numbers = all(is_number(x) and abs(x) < _LARGEST_COORDINATE for x in point)
    if not (1 <= len(point) <= 3 and are_numbers):
        raise OptionError(f"the pos of node {label!r} must be 2 or 3 numbers, not {safe_repr(pos)}")
    return point + [0] * (3 - len(point))
