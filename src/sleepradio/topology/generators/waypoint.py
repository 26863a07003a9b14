"""The random waypoint model in the unit square."""

import math
import random
from collections.abc import Callable

from ..clock import MOST_ROUNDS
from ..errors import InputError
from ..limits import enforce
from ..moving.up_rounds import Schedule
from .families import Context, Shape, chance_within, radius_for

_MEAN_LEG = 0.5214054331647207  # between two uniform points: (2 + √2 + 5 ln(1 + √2)) / 15

_Place = tuple[float, float]
_Waypoint = tuple[float, float, float]


def waypoint(
    context: Context,
    n: int,
    radius: float | None = None,
    speed: float | None = None,
    pause: float = 0,
    rounds: int = 1000,
) -> Shape:
    """Each node goes straight to a uniform point, at ``speed`` a round, pauses, and goes on."""
    from ..moving.crossings import contacts_of

    radius = radius_for(n, None) if radius is None else radius
    speed = radius / 100 if speed is None else speed
    if max(rounds, pause) > MOST_ROUNDS:
        raise InputError("rounds and pause must be at most 2^53")
    if speed > 1e6 or 0 < speed < 1e-30:
        raise InputError(f"speed is {speed:g}, expected 0, or 1e-30 to 1e6 sides of the square")
    context.reserve(math.comb(n, 2) * chance_within(radius))
    legs = rounds * speed / (_MEAN_LEG + pause * speed)
    enforce(context.limits, "waypoints", int(n * (2 + legs * (2 if pause else 1))))

    # A stream for each node, so that more rounds continue the same movement.
    streams = (random.Random(context.below(2**53)) for _ in range(n))
    paths = [walk(stream.random, speed, pause, rounds) for stream in streams]
    schedule = Schedule(contacts_of(paths, radius, context.limits), context.limits)
    facts = schedule.facts(0, None, rounds)
    facts |= {"radius": radius, "paths": dict(enumerate(paths))}
    return Shape(schedule.up, [path[0][1:] for path in paths], facts, schedule.arcs)


def walk(draw: Callable[[], float], speed: float, pause: float, rounds: int) -> list[_Waypoint]:
    """A node's path from the steady state on: from uniform places, nodes drift to the middle."""
    here, there, time = (draw(), draw()), (draw(), draw()), 0.0
    if draw() * (_MEAN_LEG + pause * speed) < pause * speed:
        time = draw() * pause
    else:
        while draw() * math.sqrt(2) >= _distance(here, there):  # long legs hold more nodes
            here, there = (draw(), draw()), (draw(), draw())
        here = _between(here, there, draw())
    path = [(0.0, *here)]
    while speed and time < rounds:
        if time > path[-1][0]:
            path.append((time, *here))
        takes = _distance(here, there) / speed
        if time + takes >= rounds:
            return [*path, (float(rounds), *_between(here, there, (rounds - time) / takes))]
        path.append((time + takes, *there))
        here, there, time = there, (draw(), draw()), time + takes + pause
    return path


def _distance(here: _Place, there: _Place) -> float:
    """``math.dist`` may round differently from one version of Python to the next."""
    across, up = there[0] - here[0], there[1] - here[1]
    return math.sqrt(across * across + up * up)


def _between(here: _Place, there: _Place, share: float) -> _Place:
    return here[0] + (there[0] - here[0]) * share, here[1] + (there[1] - here[1]) * share
