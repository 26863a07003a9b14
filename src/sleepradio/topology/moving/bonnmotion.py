"""BonnMotion's own format: a line of waypoints for each node."""

import itertools
import re

from ...base.text import counted
from ..builder import GraphBuilder
from ..clock import seconds, ticks
from ..errors import InputError
from ..limits import enforce
from .movement import Waypoint, add_movement, check_options, waypoint
from .records import rows_of
from .tracks import note_absences


def read_bonnmotion(text: str, builder: GraphBuilder) -> None:
    check_options(builder)
    width = 4 if re.match(r'(?:\s|#(?!3D).*)*+"?#3D\b', text) else 3
    shape = " ".join("txyz"[:width])
    builder.reading = f"BonnMotion waypoints: a line for each node, of {shape} repeated"
    paths: dict[str, list[Waypoint]] = {}
    count = 0
    for line, fields in rows_of(text, builder.notes):
        hint = " (for t x y z, the first line must be #3D)" * (width == 3 and len(fields) % 4 == 0)
        if len(fields) % width:
            raise InputError(
                f"has {counted(len(fields), 'number')}, expected {shape} for each waypoint{hint}",
                line,
            )
        enforce(builder.limits, "nodes", len(paths) + 1, line)
        enforce(builder.limits, "waypoints", count := count + len(fields) // width, line)
        starts = range(0, len(fields), width)
        path = [
            waypoint(ticks(fields[at], line), fields[at + 1 : at + width], line) for at in starts
        ]
        for before, after in itertools.pairwise(path):
            if after[0] < before[0]:
                raise InputError(
                    f"the time goes back from {seconds(before[0])} to {seconds(after[0])}{hint}",
                    line,
                )
        paths[str(len(paths))] = path
    if not builder.options.presence:  # BonnMotion itself ends a line where its node comes to rest
        times = {node: [point[0] for point in path] for node, path in paths.items()}
        note_absences(times, builder.notes, leaving=False)
    add_movement(paths, builder)
