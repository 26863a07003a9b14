"""From the waypoints of a file's nodes to its links."""

from collections.abc import Mapping, Sequence

from ..builder import GraphBuilder, coordinate
from ..errors import InputError
from ..geometry import Point, chord
from .sphere import along_great_circles
from .up_rounds import add_schedule, clock_for

Waypoint = tuple[int, float, float, float]
"""A time in ticks, and a place. Two waypoints at one time are a jump."""


def waypoint(time: int, place: Sequence[str], line: int, axes: Sequence[str] = "xyz") -> Waypoint:
    x, y = coordinate(place[0], axes[0], line), coordinate(place[1], axes[1], line)
    return time, x, y, coordinate(place[2], axes[2], line) if len(place) > 2 else 0.0


def check_options(builder: GraphBuilder, *others: str) -> None:
    """Refuse the options that no file of movement takes, unless they are among the ``others``."""
    kind = "a file of movement" if others else "a format that defines its own movement"
    builder.options.allow_only(kind, "radius", "round_seconds", "start", "presence", *others)
    if builder.options.radius is None:
        raise InputError("lists how nodes move; give --radius to link them within that distance")


def place_at(path: Sequence[Waypoint], time: int) -> Point:
    """Tell where a node is at a time. The search starts at the end, where a reader is adding."""
    for at in reversed(range(len(path))):
        if path[at][0] <= time:
            here, there = path[at], path[min(at + 1, len(path) - 1)]
            share = (time - here[0]) / (there[0] - here[0] or 1)
            return tuple(a + (b - a) * share for a, b in zip(here[1:], there[1:], strict=True))
    return path[0][1:]


def add_movement(
    paths: Mapping[str, Sequence[Waypoint]],
    builder: GraphBuilder,
    presence: str = "always",
    *,
    geographic: bool = False,
) -> None:
    """Link the nodes while they are in range. ``paths`` has each one's waypoints, in order.

    ``presence`` is the default of the file's format. ``geographic`` paths are in degrees.
    """
    from .crossings import contacts_of

    if not paths:
        raise InputError("has no positions")
    names = sorted(paths, key=lambda name: (len(name), name))  # 9 before 10
    for name in names:
        builder.node(name)
    radius = builder.options.radius
    assert radius is not None
    first = min(path[0][0] for path in paths.values())
    last = max(path[-1][0] for path in paths.values())
    clock = clock_for(builder, first, last)
    # Counted from the file's first round, floats keep their digits whatever its clock says.
    origin = clock.first_round(first + 1) - 1
    has_heights = not geographic and any(point[3] for path in paths.values() for point in path)
    axes = 3 if has_heights else 2
    timed = [
        [(clock.rounds_after(origin, point[0]), *point[1 : axes + 1]) for point in paths[name]]
        for name in names
    ]
    listed = (builder.options.presence or presence) == "listed"
    builder.reading += ". A node has links only while the file lists it" * listed
    placed = along_great_circles(timed, radius, builder.limits) if geographic else timed
    reach = chord(radius) if geographic else radius
    contacts = contacts_of(placed, reach, builder.limits, origin, resting=not listed)
    add_schedule(builder, clock, contacts, last)
    if "moving" not in builder.facts:
        return  # the graph of all meetings has no positions: a run would take them for fixed ones
    builder.geographic = geographic
    if listed:
        builder.facts["moving"]["presence"] = "listed"
    for at, name in enumerate(names):
        builder.attributes[at] = {"pos": place_at(paths[name], clock.start)[:axes]}
    if origin or axes == 3:
        timed = [[(point[0] + origin, *point[1:3]) for point in path] for path in timed]
    builder.facts |= {"radius": radius, "paths": dict(zip(builder.labels(), timed, strict=True))}
