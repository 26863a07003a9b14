"""A sweep's summary as a figure."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs

from ...base.errors import OptionError
from ...base.outputs import PathName
from ...base.text import truncate
from ...plots.figures import COLOURS, draw_line, error_bars, figure, label_plainly
from ...problems.statistics import Estimate
from .captions import aspects, line_name, metric_names, other_aspects, varying
from .caveats import caveats, stopped_early
from .plot_axes import TOO_LARGE, Axis, choose_axis
from .plot_text import (
    LEGEND_KEY,
    MARGINS,
    MOST_METRICS,
    PANEL_HEIGHT,
    PANEL_LABEL,
    TITLES,
    add_footer,
    add_legend,
    height_of,
    title_of,
    width_of,
    wrapped,
)
from .rows import Group, is_same_combination
from .samples import FAILED, analysed_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_RINGS = "A ringed point leaves some runs out, or has runs that stopped early."
_ROW_LABEL = 4.2  # inches
_CURVE_POINTS = 50

_Lines: TypeAlias = dict[str, list[int]]
"""The groups that each line joins, by their index."""


@attrs.frozen
class Curve:
    """A curve that was fitted to some groups' means, against their size."""

    metric: str
    groups: Sequence[Group]
    at: Callable[[float], float]
    notes: Sequence[str]


@attrs.frozen
class _Panel:
    metric: str
    title: str
    estimates: dict[int, Estimate]
    """The estimate of each group that has one, by the group's index."""
    ringed: set[int]
    """The groups whose estimate has a caveat."""
    linear: bool = False


def plot_groups(
    groups: Sequence[Group],
    path: PathName | None,
    inputs: Sequence[PathName | None] = (),
    curves: Sequence[Curve] = (),
) -> "Figure":
    """Draw lines against a number that was swept, or if there is none, a row for each group."""
    if not groups:
        raise OptionError("there is nothing to plot: the store has no finished run")
    axis = choose_axis(groups)
    described = axis.rest if axis else aspects(groups)
    differing = varying(described) or ["protocol"]
    lines: _Lines = defaultdict(list)
    for at, words in enumerate(described):
        lines[line_name(words, differing)].append(at)
    panels = _panels(groups)
    counts = [estimate.count for panel in panels for estimate in panel.estimates.values()]
    by_size = axis is not None and axis.title == "Nodes"
    across = min(len(panels), 3)
    if len(panels) == 4:  # three across would leave one panel alone
        across = 2 if axis else 4
    down = math.ceil(len(panels) / across)
    width = 12 if not axis else 9 if across < 3 else 11
    room = width - MARGINS
    with figure(path, (width, 1), inputs) as canvas:
        shared = other_aspects(described, differing)
        title = wrapped(title_of(groups, shared, counts, "a point, 95% confidence intervals"), room)
        names = [wrapped(name, room - LEGEND_KEY if axis else _ROW_LABEL) for name in lines]
        row_height = max(height_of([name]) for name in names) + 0.13
        panel_height = PANEL_HEIGHT if axis else 1 + len(names) * row_height
        canvas.set_figheight(0.3 + height_of([title]) + down * panel_height)
        canvas.suptitle(title, fontsize=10)
        grid = canvas.subplots(down, across, squeeze=False, sharey=not axis)
        for axes, panel in zip(grid.flat, panels, strict=False):
            if axis:
                _draw_lines(axes, lines, axis, panel)
                for curve in curves:
                    if by_size and curve.metric == panel.metric:
                        _draw_curve(axes, curve, groups, lines)
            else:
                _draw_rows(axes, lines, groups, panel, (room - width_of(names)) / across - 0.1)
                axes.set_yticks(range(len(names)), names)
        for spare in grid.flat[len(panels) :]:
            spare.set_visible(False)
        if axis:
            add_legend(canvas, grid[0, 0].containers, names)
        notes = [_RINGS] * any(panel.ringed for panel in panels) + caveats(groups)
        fitted = [
            f"{'Dashed' if by_size else 'Not drawn'}: "
            + " ".join(x for x in c.notes if x not in notes)
            for c in curves
        ]
        add_footer(canvas, [*fitted, *notes])
    return canvas


def _panels(groups: Sequence[Group]) -> list[_Panel]:
    """The user's own metrics come first."""

    def panel(metric: str, title: str, estimates: list[Estimate | None]) -> _Panel:
        known = {at: e for at, e in enumerate(estimates) if e and abs(e.value) < TOO_LARGE}
        ringed = {at for at, e in known.items() if e.count < groups[at].runs}
        ringed |= {at for at in known if stopped_early(groups[at])}
        return _Panel(metric, title, known, ringed, linear=metric == FAILED)

    panels = []
    for name in metric_names(groups)[:MOST_METRICS]:
        estimates = [group.metrics.get(name) for group in groups]
        partial = any(e and e.count < g.runs for e, g in zip(estimates, groups, strict=True))
        title = truncate(name, 40) + " (where a run has it)" * partial
        panels.append(panel(analysed_name(name), title, estimates))
    for name, title in TITLES.items():
        panels.append(panel(name, title, [getattr(group, name) for group in groups]))
    panels.append(panel(FAILED, "Failure rate", [group.failure_rate for group in groups]))
    if not (drawable := [panel for panel in panels if panel.estimates]):
        raise OptionError("there is nothing to plot: no run has a measurement")
    return drawable


def _draw_curve(axes: "Axes", curve: Curve, groups: Sequence[Group], lines: _Lines) -> None:
    """Draw it over its own sizes alone, in the colour of its line."""
    import numpy as np

    for number, line in enumerate(lines.values()):
        if any(is_same_combination(groups[at], curve.groups[0]) for at in line):
            nodes = [group.nodes for group in curve.groups if group.nodes]
            sizes = np.geomspace(min(nodes), max(nodes), _CURVE_POINTS)
            colour = COLOURS[number % len(COLOURS)]
            axes.containers[number][0].set_linestyle("none")
            values = list(map(curve.at, sizes))
            axes.plot(sizes, values, "--", color=colour, gid="fit")
            if axes.get_ylim()[1] < max(values) < TOO_LARGE:
                axes.set_ylim(top=1.03 * max(values))


def _draw_lines(axes: "Axes", lines: _Lines, axis: Axis, panel: _Panel) -> None:
    places = sorted({float(place) for place in axis.places})
    logarithmic = places[0] > 0 and places[-1] >= 8 * places[0] and _is_geometric(places)
    for number, line in enumerate(lines.values()):
        points = {float(axis.places[at]): e for at in line if (e := panel.estimates.get(at))}
        draw_line(axes, points, places, number, len(lines), logarithmic)
        ringed = {float(axis.places[at]) for at in line if at in panel.ringed}
        drawn: Any = axes.containers[-1][0].get_xydata()  # slightly shifted from their places
        _ring(axes, (xy for x, xy in zip(sorted(points), drawn, strict=True) if x in ringed))
    if logarithmic:
        axes.set_xscale("log", base=2)
        label_plainly(axes.xaxis)
    spread = [math.log(place) for place in places] if logarithmic else places
    labels_fit = all(b - a >= (spread[-1] - spread[0]) / 8 for a, b in pairwise(spread))
    if labels_fit:
        axes.set_xticks(places, [f"{place:,.10g}" for place in places])
    axes.set(xlabel=wrapped(axis.title, PANEL_LABEL), ylabel=wrapped(panel.title, PANEL_LABEL))
    _scale(axes, "y", panel)


def _is_geometric(places: list[float]) -> bool:
    """Are they further apart towards the end? 0.1, 0.2, ..., 0.9 are not."""
    return len(places) < 3 or places[-1] - places[-2] > 1.5 * (places[1] - places[0])


def _draw_rows(
    axes: "Axes", lines: _Lines, groups: Sequence[Group], panel: _Panel, inches: float
) -> None:
    protocols = list(dict.fromkeys(group.protocol for group in groups))
    for row, line in enumerate(lines.values()):
        colour = COLOURS[protocols.index(groups[line[0]].protocol) % len(COLOURS)]
        for estimate in filter(None, map(panel.estimates.get, line)):
            bars = error_bars([estimate])
            axes.errorbar(estimate.value, row, xerr=bars, color=colour, marker="o", capsize=2.5)
        _ring(axes, ((panel.estimates[at].value, row) for at in line if at in panel.ringed))
    axes.set_ylim(len(lines) - 0.5, -0.5)
    axes.set_xlabel(wrapped(panel.title, inches))
    _scale(axes, "x", panel)


def _ring(axes: "Axes", points: Iterable[Sequence[float]]) -> None:
    style: dict[str, Any] = {"fillstyle": "none", "markersize": 11, "markeredgewidth": 0.8}
    for x, y in points:
        axes.plot(x, y, "ko", gid="caveat", clip_on=False, **style)


def _scale(axes: "Axes", side: Any, panel: _Panel) -> None:
    """Use a log scale if the values span much. Otherwise start at zero, unless some are below."""
    estimates = panel.estimates.values()
    least, most = min(e.value for e in estimates), max(e.value for e in estimates)
    top = 1.05 * max(e.high if math.isfinite(e.high) else e.value for e in estimates) or 1
    is_logarithmic = not panel.linear and least > 0 and most >= 20 * least
    if is_logarithmic:
        axes.set(**{f"{side}scale": "log", f"{side}lim": (least / 2, 1.5 * top)})
        label_plainly(getattr(axes, f"{side}axis"))
    elif least >= 0:
        axes.set(**{f"{side}lim": (-0.03 * top if least == 0 else 0, top)})
    # By default the ticks follow the panel's size, so they can change after the layout has made
    # room for them. Wider ones then push the label off the canvas.
    locator = getattr(axes, f"{side}axis").get_major_locator()
    most_ticks = 6 if side == "y" else 5
    locator.set_params(**{"numticks" if is_logarithmic else "nbins": most_ticks})
    if is_logarithmic and top < 300 * least:  # there may be just one power of ten
        locator.set_params(subs=(1, 3))
    axes.grid(axis=side, alpha=0.25)
