"""A sweep's summary as a figure."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeAlias

import attrs

from ...base.errors import OptionError
from ...base.outputs import PathName
from ...base.text import printable, truncate
from ...plots.figures import COLOURS, draw_line, error_bars, figure, label_plainly
from ...problems.statistics import Estimate
from .captions import aspects, metric_names, other_aspects, phrase, varying
from .caveats import caveats, stopped_early
from .plot_axes import TOO_LARGE, Axis, choose_axis
from .plot_text import height_of, width_of, wrapped
from .rows import Group

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COSTS = {
    "energy_max": "Maximum energy (awake rounds)",
    "energy_mean": "Mean energy (awake rounds)",
    "joules_max": "Maximum energy (joules)",
    "joules_mean": "Mean energy (joules)",
    "rounds": "Rounds",
    "failure_rate": "Failure rate",
}
_MOST_METRICS = 18
_RINGS = "A ringed point leaves some runs out, or has runs that stopped early."
_NOTE_POINTS = 9

# In inches.
_MARGINS = 0.6  # left and right together
_PANEL_HEIGHT = 2.8
_PANEL_LABEL = 2.4
_ROW_LABEL = 4.2
_LEGEND_KEY = 0.7

_Lines: TypeAlias = dict[str, list[int]]
"""The groups that each line joins, by their index."""


@attrs.frozen
class _Panel:
    title: str
    estimates: dict[int, Estimate]
    """The estimate of each group that has one, by the group's index."""
    ringed: set[int]
    """The groups whose estimate has a caveat."""
    linear: bool = False


def plot_groups(
    groups: Sequence[Group], path: PathName | None, inputs: Sequence[PathName | None] = ()
) -> "Figure":
    """Draw lines against a number that was swept, or if there is none, a row for each group."""
    if not groups:
        raise OptionError("there is nothing to plot: the store has no finished run")
    axis = choose_axis(groups)
    described = axis.rest if axis else aspects(groups)
    differing = varying(described) or ["protocol"]
    lines: _Lines = defaultdict(list)
    for at, words in enumerate(described):
        name = ", ".join(filter(None, (phrase(name, words[name]) for name in differing)))
        lines[printable(name) or "plain"].append(at)
    panels = _panels(groups)
    across = min(len(panels), 3)
    if len(panels) == 4:  # three across would leave one panel alone
        across = 2 if axis else 4
    down = math.ceil(len(panels) / across)
    width = 12 if not axis else 9 if across < 3 else 11
    room = width - _MARGINS
    with figure(path, (width, 1), inputs) as canvas:
        title = wrapped(_title(groups, panels, other_aspects(described, differing)), room)
        names = [wrapped(name, room - _LEGEND_KEY if axis else _ROW_LABEL) for name in lines]
        row_height = max(height_of([name]) for name in names) + 0.13
        panel_height = _PANEL_HEIGHT if axis else 1 + len(names) * row_height
        canvas.set_figheight(0.3 + height_of([title]) + down * panel_height)
        canvas.suptitle(title, fontsize=10)
        grid = canvas.subplots(down, across, squeeze=False, sharey=not axis)
        for axes, panel in zip(grid.flat, panels, strict=False):
            if axis:
                _draw_lines(axes, lines, axis, panel)
            else:
                _draw_rows(axes, lines, groups, panel, (room - width_of(names)) / across - 0.1)
                axes.set_yticks(range(len(names)), names)
        for spare in grid.flat[len(panels) :]:
            spare.set_visible(False)
        if axis:
            columns = max(1, min(len(names), int(room / (width_of(names) + _LEGEND_KEY))))
            canvas.legend(grid[0, 0].containers, names, loc="upper center", ncols=columns)
        notes = [_RINGS] * any(panel.ringed for panel in panels) + caveats(groups)
        _add_footer(canvas, [wrapped(note, room, _NOTE_POINTS) for note in notes])
    return canvas


def _add_footer(canvas: "Figure", notes: list[str]) -> None:
    """Grow the canvas for its legend, if it has one, and then the notes. Matplotlib's own layout
    would put them both in one place."""
    width, body = canvas.get_size_inches()
    footer = height_of(notes, _NOTE_POINTS) + 0.15
    footer += sum(legend.get_window_extent().height / canvas.dpi + 0.1 for legend in canvas.legends)
    canvas.set_figheight(height := body + footer)
    canvas.set_layout_engine("constrained", rect=(0, footer / height, 1, body / height))
    for legend in canvas.legends:
        legend.set_bbox_to_anchor((0, 0, 1, footer / height))
    if notes:
        corner = _MARGINS / 2 / width, 0.1 / height
        canvas.text(*corner, "\n".join(notes), fontsize=_NOTE_POINTS, va="bottom")


def _panels(groups: Sequence[Group]) -> list[_Panel]:
    """The user's own metrics come first."""

    def panel(title: str, estimates: list[Estimate | None], is_rate: bool = False) -> _Panel:
        known = {at: e for at, e in enumerate(estimates) if e and abs(e.value) < TOO_LARGE}
        ringed = {at for at, e in known.items() if e.count < groups[at].runs}
        ringed |= {at for at in known if stopped_early(groups[at])}
        return _Panel(title, known, ringed, linear=is_rate)

    panels = []
    for name in metric_names(groups)[:_MOST_METRICS]:
        estimates = [group.metrics.get(name) for group in groups]
        partial = any(e and e.count < g.runs for e, g in zip(estimates, groups, strict=True))
        panels.append(panel(truncate(name, 40) + " (where a run has it)" * partial, estimates))
    for name, title in _COSTS.items():
        panels.append(panel(title, [getattr(g, name) for g in groups], name == "failure_rate"))
    if not (drawable := [panel for panel in panels if panel.estimates]):
        raise OptionError("there is nothing to plot: no run has a measurement")
    return drawable


def _title(groups: Sequence[Group], panels: list[_Panel], shared: dict[str, str]) -> str:
    if "constants" in shared:
        shared["constants"] += " constants"
    counts = [estimate.count for panel in panels for estimate in panel.estimates.values()]
    fewest, most = min(counts), max(counts)
    seeds = f"{fewest:,} to " * (fewest < most) + f"{most:,} seed" + "s" * (most > 1)
    words = [truncate(phrase(name, text), 100) for name, text in shared.items()]
    words.append(f"{seeds} a point, 95% confidence intervals")
    if (count := len(metric_names(groups))) > _MOST_METRICS:
        words.append(f"the first {_MOST_METRICS} of {count:,} metrics")
    return "; ".join(words)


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
    axes.set(xlabel=wrapped(axis.title, _PANEL_LABEL), ylabel=wrapped(panel.title, _PANEL_LABEL))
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
    axes.grid(axis=side, alpha=0.25)
