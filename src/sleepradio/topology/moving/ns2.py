"""ns-2 movement files, as its setdest, BonnMotion and SUMO write them."""

import itertools
import math
import re
from collections import defaultdict
from operator import itemgetter

from ...base.text import counted, quoted
from ..builder import GraphBuilder, coordinate, finite, whole
from ..clock import ticks
from ..decoding import lines
from ..errors import InputError
from ..limits import enforce
from .movement import Waypoint, add_movement, check_options, place_at
from .tracks import note_absences

_COMMAND = re.compile(
    r"(?:\$\w++\s++at\s++(?P<time>[^\s\"{]++)\s*+[\"{]\s*+)?"
    r"\\?\$node_?\((?P<node>[^)]*+)\)\s++(?:set\s++(?P<axis>[XYZ])_|setdest)\s(?P<values>[^\"}]*+)"
    r"(?(time)[\"}])"
)
_ANY_MOVEMENT = re.compile(r"\bsetdest\b|\bset\s+[XYZ]_|\brandom-motion\s+1", re.IGNORECASE)
_SLOWEST = 1e20  # seconds for one leg: the longest time that ticks() takes

# A time, a line, the new coordinates by axis, and a speed, which a jump has not.
_Move = tuple[int, int, dict[int, float], float | None]


def read_ns2(text: str, builder: GraphBuilder) -> None:
    check_options(builder)
    builder.reading = "An ns-2 movement file"
    starts: defaultdict[int, dict[int, float]] = defaultdict(dict)
    moves: defaultdict[int, list[_Move]] = defaultdict(list)
    others: list[int] = []
    count = 0
    for line, content in enumerate(lines(text), 1):
        for statement in filter(None, map(str.strip, content.partition("#")[0].split(";"))):
            command = _COMMAND.fullmatch(statement)
            if command is None or not (command["axis"] or command["time"]):
                if _ANY_MOVEMENT.search(statement):
                    raise _unreadable(statement, line)
                if "$god_" not in statement:  # setdest's table of hop counts
                    others.append(line)
                continue
            node = whole(command["node"].strip(), "the node", line)
            target, speed = _target(command, line)
            if command["time"]:
                moves[node].append((ticks(command["time"], line), line, target, speed))
                enforce(builder.limits, "waypoints", count := count + 1, line)
                target = {}
            starts[node] |= target
            enforce(builder.limits, "nodes", len(starts), line)

    if others:
        builder.notes.append(
            f"ignored {counted(len(others), 'other Tcl command')}, from line {others[0]}"
        )
    if unset := sorted(node for node, start in starts.items() if not {0, 1} <= start.keys()):
        builder.notes.append(
            f"took 0 for an unset X_ or Y_ of {counted(len(unset), 'node')}, such as {unset[0]}"
        )
    first = min((move[0] for some in moves.values() for move in some), default=0)
    paths = {node: _path(starts[node], moves[node], first) for node in starts}
    times = {node: sorted(move[0] for move in moves[node]) for node in starts}
    from_sumo = _is_from_sumo(starts, moves)
    if builder.options.presence == "listed":
        last = max((path[-1][0] for path in paths.values()), default=0)
        paths = {node: _while_listed(paths[node], times[node], last, from_sumo) for node in paths}
    elif not builder.options.presence and from_sumo:
        note_absences({str(node): some for node, some in times.items() if some}, builder.notes)
    add_movement({str(node): path for node, path in paths.items()}, builder)


def _while_listed(
    path: list[Waypoint], times: list[int], last: int, from_sumo: bool
) -> list[Waypoint]:
    """Give a path from its first move on. A node without moves stays until the time ``last``."""
    if not times:
        return [path[0], (last, *path[0][1:])]
    path = [point for point in path if point[0] >= times[0]]
    # SUMO sends a vehicle on in every step, at its speed then. One that leaves at a crawl would
    # take minutes to arrive, so it gets one more step.
    steps = {after - before for before, after in itertools.pairwise(times)}
    if from_sumo and len(times) > 2 and len(steps) == 1:
        end = times[-1] + steps.pop()
        if path[-1][0] > end:
            x, y, z = place_at(path, end)
            path[-1] = end, x, y, z
    return path


def _is_from_sumo(starts: dict[int, dict[int, float]], moves: dict[int, list[_Move]]) -> bool:
    """SUMO enters a vehicle by sending it to where it stands. In other files, a node may wait."""
    entries = [
        (starts[node], min(some, key=itemgetter(0))[2]) for node, some in moves.items() if some
    ]
    return 2 * sum(target.items() <= start.items() for start, target in entries) > len(entries)


def _unreadable(statement: str, line: int) -> InputError:
    return InputError(
        'expected $node_(I) set X_ VALUE, or $ns_ at TIME "$node_(I) setdest X Y SPEED", with '
        f"plain numbers, found {quoted(statement)}",
        line,
    )


def _target(command: re.Match[str], line: int) -> tuple[dict[int, float], float | None]:
    values = command["values"].split()
    if axis := command["axis"]:
        return {"XYZ".index(axis): coordinate(" ".join(values), f"{axis}_", line)}, None
    if len(values) not in (3, 4):
        raise _unreadable(command[0], line)
    speed = finite(values.pop(), "the speed", line)
    if speed < 0:
        raise InputError(f"the speed is {speed:g}, expected 0 or more", line)
    return {at: coordinate(value, "xyz"[at], line) for at, value in enumerate(values)}, speed


def _path(start: dict[int, float], moves: list[_Move], first: int) -> list[Waypoint]:
    """A node's waypoints. Each move ends the one under way, as in ns-3."""
    path: list[Waypoint] = [(first, start.get(0, 0.0), start.get(1, 0.0), start.get(2, 0.0))]
    for time, line, target, speed in sorted(moves, key=itemgetter(0)):
        if speed is not None and 2 in target and 2 not in start:  # some models add a status
            raise InputError(
                "setdest has four numbers, which are read as X Y Z SPEED only if the node has a "
                "first Z_",
                line,
            )
        x, y, z = here = place_at(path, time)
        if path[-1][0] > time:
            path.pop()
        if path[-1][0] < time:
            path.append((time, x, y, z))
        there = target.get(0, x), target.get(1, y), target.get(2, z)
        if there != here and speed != 0:
            takes = 0 if speed is None else math.dist(here, there) / speed
            if takes > _SLOWEST:
                raise InputError(f"at the speed {speed:g} the node never arrives", line)
            path.append((time + ticks(takes), *there))
    return path
