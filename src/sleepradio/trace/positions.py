"""Where to draw each node."""

import math
from collections.abc import Callable, Hashable
from typing import Any

from ..base.types import NxGraph
from ..emulator.network import label_texts

Point = tuple[float, float]

_BY_HOP_COUNTS = range(20, 151)  # nodes: Kamada-Kawai spreads clusters that springs bunch up
_MOST_FOR_SPRINGS = 1_500  # their cost is quadratic


def positions(graph: NxGraph) -> dict[Hashable, Point]:
    """Give the nodes' own ``pos`` as seen from above, or a layout if most have none."""
    placed = {v: point for v in graph if (point := own_position(graph.nodes[v].get("pos")))}
    if len(set(placed.values())) <= len(graph) / 2:
        return _packed_components(graph)
    if graph.graph.get("geographic"):
        flat = flattening(list(placed.values()))
        placed = {label: flat(*point) for label, point in placed.items()}
    _place_the_rest(graph, placed)
    return placed


def flattening(points: list[Point]) -> Callable[[float, float], Point]:
    """A map of the longitudes and latitudes around these, with one scale for both axes."""
    squeeze = math.cos(math.radians(sum(y for _, y in points) / len(points)))
    plain, turned = [x for x, _ in points], [x % 360 for x, _ in points]
    if max(turned) - min(turned) < 180 < max(plain) - min(plain):  # they lie across the date line
        return lambda x, y: (x % 360 * squeeze, y)
    return lambda x, y: (x * squeeze, y)


def own_position(pos: Any) -> Point | None:
    try:
        x, y = float(pos[0]), float(pos[1])
    except (TypeError, ValueError, LookupError):
        return None
    return (x, y) if math.isfinite(x) and math.isfinite(y) else None


def _place_the_rest(graph: NxGraph, placed: dict[Hashable, Point]) -> None:
    """Put each node without a position near the middle of its neighbours."""
    everyone = list(placed.values())
    nudge = (max(x for x, _ in everyone) - min(x for x, _ in everyone)) / 60
    centre = _middle(everyone)
    for turn, label in enumerate(v for v in graph if v not in placed):
        x, y = _middle([placed[v] for v in graph[label] if v in placed] or [centre])
        placed[label] = (x + nudge * math.cos(turn), y + nudge * math.sin(turn))


def _middle(points: list[Point]) -> Point:
    return sum(x for x, _ in points) / len(points), sum(y for _, y in points) / len(points)


def _packed_components(graph: NxGraph) -> dict[Hashable, Point]:
    """Lay out each component in a square of its own, and set the squares in rows by size."""
    import networkx as nx

    text = dict(zip(graph, label_texts(graph), strict=True))
    components = [sorted(part, key=text.__getitem__) for part in nx.connected_components(graph)]
    components.sort(key=lambda part: (-len(part), text[part[0]]))
    row_width = 1.15 * math.sqrt(len(graph))
    placed = {}
    left = top = row_height = 0.0
    for part in components:
        side = math.sqrt(len(part))
        if left + side > row_width:
            left, top, row_height = 0.0, top - row_height, 0.0
        for label, (x, y) in zip(part, _lay_out(graph, part), strict=True):
            placed[label] = (left + side * (0.5 + 0.42 * x), top - side * (0.5 + 0.42 * y))
        left, row_height = left + side, max(row_height, side)
    return placed


def _lay_out(graph: NxGraph, labels: list[Hashable]) -> list[Point]:
    """Points between -1 and 1 for one component."""
    import networkx as nx

    if len(labels) <= 2:
        return [(0.0, 0.0)] if len(labels) == 1 else [(-0.6, 0.0), (0.6, 0.0)]
    number = {label: index for index, label in enumerate(labels)}
    part = nx.empty_graph(len(labels))
    part.add_edges_from(sorted((number[u], number[v]) for u, v in graph.edges(labels)))
    if len(labels) <= _MOST_FOR_SPRINGS:
        at = nx.spring_layout(part, seed=0)
        if len(labels) in _BY_HOP_COUNTS:
            at = nx.kamada_kawai_layout(part, pos=at)
    else:  # rings by distance from the biggest hub
        rings = list(nx.bfs_layers(part, [max(part, key=lambda v: len(part[v]))]))
        at = nx.shell_layout(part, rings)
    return [(float(at[index][0]), float(at[index][1])) for index in range(len(labels))]
