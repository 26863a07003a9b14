"""A picture of a moving network: its links over time, and its nodes' paths."""

import math
from collections import Counter
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from ..base.errors import OptionError
from ..base.outputs import PathName
from ..base.text import counted
from ..base.types import NxGraph
from ..emulator.propagation.edits import links_of, paths_of
from ..topology.moving.link_counts import link_counts, mean_links
from .figures import BLUE, GREY, VERMILION, figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_STEPS = 5_000  # more are drawn as the least and the most of each stretch
_MOST_PATHS = 10
_MOST_LINKS = 200_000  # more would only be a grey smear, and slow to draw
_UNITS = (("days", 86_400), ("hours", 3_600), ("minutes", 60), ("seconds", 1))


def plot_contacts(graph: NxGraph, path: PathName | None = None) -> "Figure":
    """Draw how many links of a moving network are up over time, and where its nodes go.

    If nodes enter and leave, it counts those that are present, and marks where later ones enter.

    Args:
        graph: A moving network from ``load_topology``.
        path: A PNG, SVG or PDF file to save the figure in.

    Returns:
        The matplotlib figure.

    Raises:
        OptionError: The graph does not move, or the file cannot be written.

    Example:
        >>> import sleepradio as sr
        >>> picture = sr.plot_contacts(sr.load_topology("waypoint:n=4"))
    """
    if not (moving := graph.graph.get("moving")):
        raise OptionError("this graph does not move; for a file that does, give round_seconds")
    links, paths = links_of(graph), paths_of(graph)
    placed = bool(paths)
    # The rounds in which each node is present, if some are not.
    spans = {
        label: range(math.ceil(points[0][0]), math.floor(points[-1][0]) + 1)
        for label, points in (paths.items() if moving.get("presence") == "listed" else ())
    }
    with figure(path, (12 if placed else 9, 4.6)) as canvas:
        canvas.suptitle(
            f"{counted(len(graph), 'node')}, {counted(moving['contacts'], 'contact')} "
            f"between {counted(graph.number_of_edges(), 'pair')}"
        )
        panels = canvas.subplots(1, 1 + placed, squeeze=False, width_ratios=(5, 3)[: 1 + placed])
        _draw_counts(panels[0, 0], link_counts(graph, links), moving)
        if spans:
            _draw_presence(panels[0, 0], list(spans.values()))
        if placed:
            _draw_paths(panels[0, 1], graph, links, spans)
    return canvas


def _draw_counts(axes: "Axes", counts: list[tuple[int, int]], moving: dict[str, Any]) -> None:
    import numpy as np
    from matplotlib.ticker import MaxNLocator

    end = max(moving["rounds"], counts[-1][0]) + 1
    rounds, links = np.array(counts).T
    if len(counts) <= _MOST_STEPS:
        axes.stairs(links, [*rounds, end], baseline=None, color=BLUE, linewidth=1)
    else:
        # The last change is a stretch of its own, since it may hold for long.
        at = [*range(0, len(counts) - 1, len(counts) // _MOST_STEPS + 1), len(counts) - 1]
        low, high = (np.append(f.reduceat(links, at), links[-1]) for f in (np.minimum, np.maximum))
        axes.fill_between([*rounds[at], end], low, high, step="post", color=BLUE, linewidth=1)
    mean = mean_links(counts, moving["rounds"])
    axes.axhline(mean, color=GREY, linestyle="--", linewidth=1, label=f"mean {mean:,.1f}")
    axes.legend(loc="upper right")
    axes.set(xlabel="round", ylabel="links up", xlim=(0, end), ylim=(0, 1.15 * max(1, links.max())))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(
            MaxNLocator(5 if end > 10**7 else 8, steps=[1, 2, 5, 10], integer=True)
        )
        axis.set_major_formatter(lambda value, _: f"{value:,.0f}")
    if length := moving["round_seconds"]:
        name, unit = next((u for u in _UNITS if end * length >= 3 * u[1]), _UNITS[-1])
        scale = length / unit
        clock = axes.secondary_xaxis(
            "top", (lambda r: np.multiply(r, scale), lambda t: np.divide(t, scale))
        )
        clock.set_xlabel(name + (f" after {moving['start']:.15g} s" if moving["start"] else ""))


def _draw_presence(axes: "Axes", spans: list[range]) -> None:
    from matplotlib.ticker import MaxNLocator

    changes = Counter([0, *(max(0, span.start) for span in spans)])
    changes.subtract([0, *(max(0, span.stop) for span in spans)])
    end = axes.get_xlim()[1]
    rounds = sorted(at for at in changes if at < end)
    counts = list(accumulate(changes[at] for at in rounds))
    right = axes.twinx()
    right.stairs(counts, [*rounds, end], baseline=None, color=VERMILION, linewidth=1)
    right.set_ylim(0, 1.3 * max(1, *counts))  # other than the links', so that the lines differ
    right.set_ylabel("nodes present", color=VERMILION)
    right.yaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=True))
    right.grid(visible=False)
    axes.yaxis.label.set_color(BLUE)


def _draw_paths(axes: "Axes", graph: NxGraph, links: Any, spans: dict[Any, range]) -> None:
    from matplotlib.collections import LineCollection

    at = {label: graph.nodes[label]["pos"][:2] for label in graph}
    dense = len(graph) > 2_000  # too many shapes for an SVG or a PDF
    linked = ((u, v) for u, v in graph.edges if links.has_edge(u, v))
    lines = [(at[u], at[v]) for u, v in linked if links[u][v]["up"][0].start == 0]
    if len(lines) <= _MOST_LINKS:
        width = min(0.8, max(0.1, 20 / (len(lines) + 1) ** 0.5))
        axes.add_collection(LineCollection(lines, colors=GREY, linewidths=width, rasterized=dense))
    size = min(30.0, max(0.5, 2_000 / len(graph)))
    present = [place for label, place in at.items() if 0 in spans.get(label, [0])]
    later = [at[label] for label, span in spans.items() if span.start > 0]
    for places, name, fill, edge in (
        (later, "enters later", "none", GREY),
        (present, "present", BLUE, BLUE),
    ):
        xs, ys = [x for x, _ in places], [y for _, y in places]
        if places:
            axes.scatter(
                xs,
                ys,
                s=size,
                facecolors=fill,
                edgecolors=edge,
                label=name,
                zorder=3,
                rasterized=dense,
            )
    if later:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, frameon=False)
    paths = {
        label: [at[label], *(point[1:] for point in points if point[0] > 0)]
        for label, points in paths_of(graph).items()
    }
    moved = [points for points in paths.values() if len(set(points)) > 1]
    shown = moved[:_MOST_PATHS]
    axes.add_collection(LineCollection(shown, colors=VERMILION, linewidths=0.8, alpha=0.7))
    axes.autoscale()
    aspect = 1.0
    if graph.graph.get("geographic"):  # a degree of longitude shrinks towards the poles
        aspect /= max(0.01, math.cos(math.radians(sum(axes.get_ylim()) / 2)))
        axes.set(xlabel="longitude", ylabel="latitude")
        axes.ticklabel_format(useOffset=False)
        axes.locator_params(axis="x", nbins=4)
    axes.set_aspect(aspect, adjustable="datalim")
    some = f"{len(shown)} of {len(moved):,} paths" if len(shown) < len(moved) else "the paths"
    axes.set_title(f"Round 0, and {some} from there" if moved else "Round 0")
