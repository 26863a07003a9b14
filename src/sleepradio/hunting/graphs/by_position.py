"""Positions to try, and ways to vary them, where the air follows distances. The radius is 1."""

import math
from collections.abc import Callable, Iterator
from random import Random

from ...topology.geometry import Point
from .by_edges import between
from .small_graph import SmallGraph


def classics(n: int) -> Iterator[SmallGraph]:
    """A line, a ring, a hub in a circle, a lattice and a huddle."""
    width = math.isqrt(n - 1) + 1
    yield SmallGraph.placed((0.9 * k, 0) for k in range(n))
    yield SmallGraph.placed(_circle(n, 0.45 / math.sin(math.pi / max(2, n))))
    yield SmallGraph.placed([(0, 0), *_circle(n - 1, 0.95)])
    yield SmallGraph.placed((0.9 * (k % width), 0.9 * (k // width)) for k in range(n))
    yield SmallGraph.placed(_circle(n, 0.45))


def drawn(rng: Random, n: int) -> SmallGraph:
    """Points in a square or a strip of any density: uniform, or in unequal clumps."""
    area = math.pi * n / between(rng, 1, 4 * n)
    height = math.sqrt(area) / rng.choice([1, 1, between(rng, 1, n)])
    clumped = rng.random() < 0.5
    points: list[Point] = []
    while len(points) < n:
        centre = rng.uniform(0, area / height), rng.uniform(0, height)
        count, spread = between(rng, 1, n - len(points)) if clumped else 1, rng.random()
        points += [_near(rng, centre, spread) for _ in range(count)]
    return SmallGraph.placed(points)


def mutated(rng: Random, candidate: SmallGraph, most: int) -> SmallGraph:
    """Some nodes move, go or come, or all distances change."""
    points, n = list(candidate.points), len(candidate)
    some = rng.sample(range(n), between(rng, 1, n // 2))
    anchor, scale, step = rng.choice(points), rng.uniform(0.7, 1.4), rng.random()
    room = min(most - n, len(some))
    changes: list[Callable[[], list[Point]]] = [
        lambda: [_near(rng, p, step) if v in some else p for v, p in enumerate(points)],
        lambda: [_near(rng, anchor, 1.5) if v in some else p for v, p in enumerate(points)],
        lambda: [p for v, p in enumerate(points) if v not in some] or points,
        lambda: points + [_near(rng, anchor, 1.5) for _ in range(room)],
        lambda: [(x * scale, y * scale) for x, y in points],
    ]
    return SmallGraph.placed(rng.choice(changes)())


def _circle(n: int, radius: float) -> list[Point]:
    turns = (math.tau * k / n for k in range(n))
    return [(radius * math.cos(turn), radius * math.sin(turn)) for turn in turns]


def _near(rng: Random, point: Point, most: float) -> Point:
    return tuple(x + rng.uniform(-most, most) for x in point)
