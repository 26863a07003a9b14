"""A finding as a figure."""

import math
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..plots.figures import BLUE, ORANGE, VERMILION, draw_line, error_bars, figure, label_plainly
from .claim import Panel
from .findings import Finding
from .verdicts import CONFIDENCE, BoundCheck, Verdict, outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = {Verdict.CONSISTENT: BLUE, Verdict.CONTRADICTED: VERMILION, Verdict.INCONCLUSIVE: ORANGE}
_WIDTHS = (8.5, 6.5, 8.5, 12)  # in inches, by the number of panels


def plot_finding(finding: Finding, path: str | os.PathLike[str]) -> None:
    panels = finding.reading.panels
    rows = [comparison for comparison in finding.comparisons if comparison.estimate]
    size = (_WIDTHS[len(panels)], 4.1 if panels else 1.7 + 0.24 * len(rows))
    with figure(path, size) as canvas:
        grid = canvas.subplots(1, len(panels) or 1, squeeze=False)[0]
        names = list(dict.fromkeys(name for panel in panels for name in panel.points))
        for axes, panel in zip(grid, panels, strict=False):
            if panel is not panels[0] and panel.y_label == panels[0].y_label:
                axes.sharey(grid[0])
            _draw_panel(axes, panel, names)
        for axes, panel in zip(grid, panels, strict=False):  # only now, as they may share limits
            _set_floor(axes, [other for other in panels if other.y_label == panel.y_label])
        if not panels:
            _draw_rates(grid[0], rows)
        pairs = [zip(*axes.get_legend_handles_labels(), strict=True) for axes in grid]
        legend = {label: handle for pair in pairs for handle, label in pair}
        # About 11 characters of the legend fit in an inch, and a marker takes the room of 5.
        columns = max(1, int(11 * size[0]) // (max(map(len, legend)) + 5))
        canvas.legend(
            legend.values(), legend, loc="outside lower center", ncols=columns, fontsize=9
        )
        bars = "95% intervals" if panels else f"joint {CONFIDENCE:.0%} intervals"
        canvas.suptitle(f"{finding.claim.id}: {finding.outcome} ({bars})", fontsize=11)


def _draw_panel(axes: "Axes", panel: Panel, names: Sequence[str]) -> None:
    """``names`` has the lines of all panels, so that each keeps its colour."""
    places = sorted({x for line in (*panel.points.values(), *panel.curves.values()) for x in line})
    for (name, curve), dashes in zip(panel.curves.items(), ("--", ":"), strict=False):
        axes.plot(list(curve), list(curve.values()), dashes, color="black", linewidth=1, label=name)
    for name, line in panel.points.items():
        draw_line(axes, line, places, names.index(name), len(names), panel.log_x, name)
    axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
    if panel.log_x:
        axes.set_xscale("log", base=2)
        label_plainly(axes.xaxis)
    ticks = places if len(places) <= 12 else places[::2]
    axes.set_xticks(ticks, [f"{x:,}" for x in ticks])
    if panel.log_y:
        axes.set_yscale("log")
    label_plainly(axes.yaxis)
    axes.grid(axis="y", alpha=0.25)


def _set_floor(axes: "Axes", panels: Sequence[Panel]) -> None:
    if axes.get_yscale() == "log":
        least = min(e.value for p in panels for line in p.points.values() for e in line.values())
        axes.set_ylim(bottom=10 ** math.floor(math.log10(max(1, least))))
    else:
        axes.set_ylim(bottom=-0.03 * axes.get_ylim()[1])


def _draw_rates(axes: "Axes", rows: Sequence[BoundCheck]) -> None:
    """Rates and their bounds lie many powers of ten apart, and may be 0."""
    ends = [x for row in rows if row.estimate for x in (row.bound, row.estimate.high) if x > 0]
    least = 10.0 ** math.floor(math.log10(min(ends, default=0.1)))
    for place, row in enumerate(rows):
        assert row.estimate is not None
        bars, colour = error_bars([row.estimate]), _COLOURS[row.verdict]
        label = f"measured: {outcome(row.verdict, row.by_construction)}"
        axes.errorbar(row.estimate.value, place, xerr=bars, fmt="o", color=colour, label=label)
    bounds = [row.bound for row in rows]
    axes.plot(bounds, range(len(rows)), "|", color="black", markersize=13, label="claimed at most")
    axes.set_xscale("symlog", linthresh=least, linscale=0.6)
    ticks = [0, *(10.0**power for power in range(round(math.log10(least)), 1))]
    axes.set_xticks(ticks, [f"{x:g}" for x in ticks])
    axes.set(xlim=(-least / 4, 1.3), ylim=(len(rows) - 0.4, -0.6))
    axes.set_yticks(range(len(rows)), [row.label.partition(": ")[0] for row in rows])
    axes.set_xlabel(rows[0].label.partition(": ")[2].capitalize() if rows else "")
    axes.grid(axis="x", alpha=0.25)
