"""The places, paths and links that a page shows, cut to its rounds."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeAlias

from ..database import Database, Nodes
from ..format.links import Changing, Figure, StoredLink, mean
from ..positions import Point, flattening, positions

Paths: TypeAlias = dict[str, list[tuple[float, ...]]]

_MOST_IN_A_DRAWN_CLIQUE = 100  # nodes: more edges than theirs would only be a grey smear


def is_large_clique(trace: Database) -> bool:
    """Then the page gets no edges, and takes every node for every other's neighbour."""
    return trace.clique and len(trace.labels) > _MOST_IN_A_DRAWN_CLIQUE


def places_and_paths(
    trace: Database, nodes: Nodes, start: int, stop: int
) -> tuple[Mapping[Any, Point], Paths]:
    graph = trace.graph(nodes, edges=not is_large_clique(trace))
    paths = {label: _part_of(path, start, stop) for label, path in trace.paths(nodes).items()}
    if paths and graph.graph.pop("geographic"):
        flat = flattening([(x, y) for path in paths.values() for _, x, y in path])
        paths = {label: [(at, *flat(x, y)) for at, x, y in path] for label, path in paths.items()}
        for _, known in graph.nodes(data=True):
            if "pos" in known:
                known["pos"] = flat(*known["pos"])
    starts = {label: (path[0][1], path[0][2]) for label, path in paths.items()}
    graph.add_nodes_from((label, {"pos": start}) for label, start in starts.items())
    if len(starts) == len(graph):
        return starts, paths
    if not trace.radio.ideal:  # a layout should keep weak links short too
        for label in list(graph):
            graph.add_edges_from((label, v) for v in trace.links(label, "in") if v in graph)
    return positions(graph), paths


def _part_of(path: list[tuple[float, ...]], start: int, stop: int) -> list[tuple[float, ...]]:
    """With a waypoint more at each end, so that it tells as well when a node is absent."""
    first = bisect_left(path, start, key=itemgetter(0))
    return path[max(0, first - 1) : bisect_right(path, stop, key=itemgetter(0)) + 1]


def packed_link(link: StoredLink, start: int, stop: int) -> list[Any]:
    """List the pdr and rssi, and the rounds at which it comes up and goes down in turn."""
    shown = [up for up in link.up or () if up.stop > start and up.start <= stop]
    changes = [change for up in shown for change in (up.start, min(up.stop, stop + 1))]
    figures = _packed(link.pdr, 6, start, stop), _packed(link.rssi, 1, start, stop)
    return [*figures, None if link.up is None else changes]


def _packed(figure: Figure | Changing | None, digits: int, start: int, stop: int) -> Any:
    """The mean over the frequencies. If that changes, its rounds and its values."""

    def shown(figure: Figure | None) -> float | None:
        value = mean(figure)
        return value and (round(value, digits) or value)

    if not isinstance(figure, dict):
        return shown(figure)
    rounds = sorted(figure)
    rounds = rounds[max(0, bisect_right(rounds, start) - 1) : max(1, bisect_right(rounds, stop))]
    steps = [(next(same), value) for value, same in groupby(rounds, lambda at: shown(figure[at]))]
    return list(zip(*steps, strict=True)) if len(steps) > 1 else steps[0][1]
