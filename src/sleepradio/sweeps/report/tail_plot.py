"""The share of each group's runs that lie above each value, as a figure."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...base.errors import OptionError
from ...base.outputs import PathName
from ...base.text import truncate
from ...plots.figures import COLOURS, figure, label_plainly
from .captions import aspects, line_name, other_aspects, varying
from .caveats import caveats
from .plot_axes import TOO_LARGE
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
    wrapped,
)
from .rows import COSTS, Group
from .samples import FAILED, Sample, metrics_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DASHES = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)))  # five, against eight colours


def tail_metrics(groups: Sequence[Group]) -> list[str]:
    """The metrics that get a panel."""
    names = [name for name in metrics_of(groups) if name != FAILED]
    own = [name for name in names if name not in COSTS]
    return [name for name in names if name not in own[MOST_METRICS:]]


def plot_tails(
    groups: Sequence[Group],
    panels: Mapping[str, Sequence[Sample]],
    path: PathName | None,
    inputs: Sequence[PathName | None] = (),
) -> "Figure":
    """``panels`` has each group's sample, for each metric."""
    if not panels:
        raise OptionError("there is nothing to plot: no run has a measurement")
    described = aspects(groups)
    differing = varying(described) or ["protocol"]
    across = 2 if len(panels) == 4 else min(len(panels), 3)
    down = math.ceil(len(panels) / across)
    width = 9 if across < 3 else 11
    room = width - MARGINS
    styles = _styles(described)
    counts = [len(x.values) for samples in panels.values() for x in samples if x.values]
    with figure(path, (width, 1), inputs) as canvas:
        shared = other_aspects(described, differing)
        title = wrapped(title_of(groups, shared, counts, "a curve"), room)
        canvas.set_figheight(0.3 + height_of([title]) + down * PANEL_HEIGHT)
        canvas.suptitle(title, fontsize=10)
        grid = canvas.subplots(down, across, squeeze=False, sharey=True)
        for axes, (metric, samples) in zip(grid.flat, panels.items(), strict=False):
            _draw_tails(axes, samples, styles, floor=0.5 / max(counts))
            axes.set_xlabel(wrapped(TITLES.get(metric, truncate(metric, 40)), PANEL_LABEL))
        for axes in grid[:, 0]:
            axes.set_ylabel("Share of runs above")
        for spare in grid.flat[len(panels) :]:
            spare.set_visible(False)
        names = [wrapped(line_name(words, differing), room - LEGEND_KEY) for words in described]
        add_legend(canvas, grid[0, 0].get_lines(), names)
        add_footer(canvas, caveats(groups, figure="curve"))
    return canvas


def _styles(described: Sequence[Mapping[str, str]]) -> list[dict[str, Any]]:
    """Where there are enough of both, a protocol has its dashes and a condition its colour."""
    protocols = [words["protocol"] for words in described]
    conditions = [str({**words, "protocol": ""}) for words in described]
    dashes, colours = (list(dict.fromkeys(names)) for names in (protocols, conditions))
    places = list(zip(map(dashes.index, protocols), map(colours.index, conditions), strict=True))
    if not (len(dashes) <= len(_DASHES) and 1 < len(colours) <= len(COLOURS)):
        places = [(at % len(_DASHES), at % len(COLOURS)) for at in range(len(described))]
    return [{"linestyle": _DASHES[dash], "color": COLOURS[colour]} for dash, colour in places]


def _draw_tails(
    axes: "Axes", samples: Sequence[Sample], styles: Sequence[dict[str, Any]], floor: float
) -> None:
    """A curve drops to the ``floor`` at its greatest value, since a log scale has no 0."""
    import numpy as np

    drawn: list[float] = []
    for sample, style in zip(samples, styles, strict=True):
        values, counts = np.unique(list(sample.values.values()), return_counts=True)
        above = 1 - np.cumsum(counts) / max(1, len(sample.values))
        fits = abs(values) < TOO_LARGE
        values, above = values[fits], above[fits]
        drawn += values.tolist()
        axes.plot(
            [*values[:1], *values],
            [1.0] * bool(len(values)) + np.maximum(above, floor).tolist(),
            drawstyle="steps-post",
            linewidth=1.4,
            **style,
        )
    axes.set(yscale="log", ylim=(floor, 1.2))
    label_plainly(axes.yaxis)
    if floor > 0.01:  # there would be only one or two powers of ten
        axes.set_yticks([share for share in (1, 0.5, 0.2, 0.1, 0.05, 0.02) if share >= floor])
    if drawn and 0 < 100 * min(drawn) <= max(drawn):
        axes.set_xscale("log")
        label_plainly(axes.xaxis)
    else:
        axes.locator_params(axis="x", nbins=4, min_n_ticks=3)
    axes.grid(alpha=0.25)
