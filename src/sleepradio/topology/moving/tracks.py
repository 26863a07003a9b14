"""Rows of a node, a time and a place, and what a node does between, before and after its rows."""

import itertools
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import itemgetter

from ...base.text import counted, quoted
from ..builder import GraphBuilder
from ..clock import seconds
from ..geometry import is_on_earth
from ..limits import enforce
from .movement import Waypoint, add_movement

_MOTIONS = {
    "jumps": ". A node stays at each position until its next",
    "straight": ". A node goes straight from each position to its next",
}


class Tracks:
    """The rows of each node, which a reader adds in any order."""

    def __init__(self, builder: GraphBuilder) -> None:
        self.rows: defaultdict[str, list[Waypoint]] = defaultdict(list)
        self._builder = builder
        self._count = 0

    def add(self, node: str, point: Waypoint, line: int | None) -> None:
        self.rows[node].append(point)
        self._count += 1
        enforce(self._builder.limits, "nodes", len(self.rows), line)
        enforce(self._builder.limits, "waypoints", self._count, line)

    def span_as_degrees(self) -> float | None:
        """Give the longer side of the box around all places, or None if they cannot be degrees."""
        places = [point[1:3] for points in self.rows.values() for point in points]
        if not all(map(is_on_earth, places)):
            return None
        return max((max(axis) - min(axis) for axis in zip(*places, strict=True)), default=0)

    def join(
        self, motion: str, presence: str, *, geographic: bool = False, of_cooja: bool = False
    ) -> None:
        """Link the nodes. ``motion`` and ``presence`` are the defaults of the file's format.

        Cooja defines what its rows mean, so only a node that is missing at first raises a doubt.
        """
        builder, options = self._builder, self._builder.options
        rows = {node: sorted(points, key=itemgetter(0)) for node, points in self.rows.items()}
        if self._count == len(rows) and len({points[0][0] for points in rows.values()}) > 1:
            builder.notes.append("each node has only one row, so none moves (see --columns)")
        if not options.presence and presence == "always":
            times = {node: [point[0] for point in points] for node, points in rows.items()}
            note_absences(times, builder.notes, leaving=not of_cooja)
        if not options.motion and motion == "jumps" and not of_cooja:
            _note_long_jumps(rows, builder)
        motion = options.motion or motion
        builder.reading += _MOTIONS[motion]
        if motion == "jumps":
            rows = {node: _jumps(points) for node, points in rows.items()}
        add_movement(rows, builder, presence, geographic=geographic)


def note_absences(
    times: Mapping[str, Sequence[int]], notes: list[str], *, leaving: bool = True
) -> None:
    """Warn of nodes whose ``times`` begin late or end early, by more than their longest gap."""
    first = min((some[0] for some in times.values()), default=0)
    last = max((some[-1] for some in times.values()), default=0)
    absent = []
    for node, some in times.items():
        gap = max((after - before for before, after in itertools.pairwise(some)), default=0)
        # A node with a single row, at the start, is how a file gives one that never moves.
        if some[0] - first > gap or (leaving and 0 < gap < last - some[-1]):
            absent.append(node)
    if absent:
        some = times[absent[0]]
        notes.append(
            f"kept {counted(len(absent), 'node')} on the air throughout, though the file lists "
            f"{quoted(absent[0])} only from {seconds(some[0])} to {seconds(some[-1])} s (if nodes "
            "enter and leave, give --presence listed; if they rest, --presence always)"
        )


def _note_long_jumps(rows: Mapping[str, Sequence[Waypoint]], builder: GraphBuilder) -> None:
    """A jump past the radius may skip whole contacts, so the rows may well be waypoints."""
    steps = (step for points in rows.values() for step in itertools.pairwise(points))
    longest = max((math.dist(a[1:], b[1:]) for a, b in steps if a[0] < b[0]), default=0)
    if longest > (builder.options.radius or 0):
        builder.notes.append(
            f"let the nodes jump from row to row, by up to {longest:.6g}, which is more than the "
            "radius (if they travel, give --motion straight; if they do jump, --motion jumps)"
        )


def _jumps(points: list[Waypoint]) -> list[Waypoint]:
    """Give a path that rests at each point, then jumps. Of several at one time, the last counts."""
    first, *rest = {point[0]: point for point in points}.values()
    path = [first]
    for point in rest:
        if point[1:] != path[-1][1:]:
            path.append((point[0], *path[-1][1:]))
        path.append(point)
    return path
