"""A sweep's summary as a figure."""

import math
import os
import textwrap
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import attrs

from ...emulator.errors import OptionError
from ..figures import COLOURS, figure
from ..statistics import Estimate
from .captions import aspects, assignments, varying
from .results import Group

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_PANELS = {
    "energy_max": "Maximum energy (awake rounds)",
    "energy_mean": "Mean energy (awake rounds)",
    "rounds": "Rounds",
    "failure_rate": "Failure rate",
}
MARKERS = "osD^vP<X>"  # one more than there are colours, so that pairs do not repeat


@attrs.frozen
class _Axis:
    """What runs along the bottom, and the aspects of a group that are left to name its line."""

    title: str
    place: Callable[[Group], Any]
    rest: Callable[[Group], dict[str, str]]


def plot_groups(groups: Sequence[Group], path: str | os.PathLike[str]) -> None:
    """Lines against the size, or else a parameter or the faults. Otherwise a row for each."""
    if not groups:
        raise OptionError("there is nothing to plot: the store has no finished run")
    axis = _choose_axis(groups)
    described = [axis.rest(group) if axis else aspects(group) for group in groups]
    differing = varying(described) or ["protocol"]
    lines: dict[str, list[Group]] = defaultdict(list)
    for group, words in zip(groups, described, strict=True):
        lines[", ".join(filter(None, (words[name] for name in differing))) or "plain"].append(group)
    panels = {m: t for m, t in _PANELS.items() if any(getattr(group, m) for group in groups)}
    columns = max(1, min(len(lines), 110 // (max(map(len, lines)) + 8)))
    size = (9, 6.4 + 0.22 * len(lines) / columns) if axis else (12, 1.6 + 0.3 * len(lines))
    with figure(path, size) as canvas:
        if axis and len(panels) == 4:
            grid = canvas.subplots(2, 2, squeeze=False)
        else:
            canvas.set_figheight(size[1] - 2.8 if axis else size[1])
            grid = canvas.subplots(1, len(panels), squeeze=False, sharey=not axis)
        for axes, (metric, title) in zip(grid.flat, panels.items(), strict=True):
            if axis:
                _draw_lines(axes, lines, axis, metric)
                axes.set(xlabel=axis.title, ylabel=title)
            else:
                _draw_rows(axes, lines, metric)
                axes.set_xlabel(title)
        if axis:
            canvas.legend(grid[0, 0].containers, lines, loc="outside lower center", ncols=columns)
        canvas.suptitle(_title(groups, described, differing), fontsize=10)


def _choose_axis(groups: Sequence[Group]) -> _Axis | None:
    def swept(name: str) -> _Axis:
        def rest(group: Group) -> dict[str, str]:
            others = {key: value for key, value in group.settings.items() if key != name}
            return aspects(group) | {"settings": assignments(others)}

        return _Axis(name, lambda group: group.settings.get(name), rest)

    numeric = [
        _Axis("Nodes", lambda g: g.nodes, lambda g: aspects(g) | {"topology": g.family}),
        *map(swept, groups[0].settings),
    ]
    faults = _Axis(
        "Faults", lambda g: "\n".join(g.faults) or "none", lambda g: aspects(g) | {"faults": ""}
    )
    for axis in (*numeric, faults):
        places = [axis.place(group) for group in groups]
        drawable = axis is faults or all(type(place) in (int, float) for place in places)
        if drawable and len({str(axis.rest(group)) for group in groups}) < len(groups):
            return axis
    return None


def _title(groups: Sequence[Group], described: list[dict[str, str]], differing: list[str]) -> str:
    shared = {n: max(one[n] for one in described) for n in described[0] if n not in differing}
    if shared.get("constants"):
        shared["constants"] += " constants"
    fewest, most = min(group.runs for group in groups), max(group.runs for group in groups)
    runs = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
    words = [*filter(None, shared.values()), f"{runs} seeds a point, 95% confidence intervals"]
    return textwrap.fill("; ".join(words), 115)


def error_bars(estimates: Sequence[Estimate]) -> list[list[float]]:
    """Lengths below and above, for quantities that cannot be negative."""
    return [
        [e.value - max(0, e.low) if math.isfinite(e.low) else 0 for e in estimates],
        [e.high - e.value if math.isfinite(e.high) else 0 for e in estimates],
    ]


def dodged(
    xs: Sequence[float], span: Sequence[float], line: int, lines: int, logarithmic: bool
) -> list[float]:
    """Set lines a hair apart, so that those with the same values do not hide each other."""
    shift = (line - (lines - 1) / 2) * min(0.008, 0.04 / lines)
    low, high = min(span), max(span)
    return [x * (high / low) ** shift if logarithmic else x + (high - low) * shift for x in xs]


def label_plainly(axis: "Axis") -> None:
    """A logarithmic axis writes its ticks as mathematics, which our figures leave as raw text."""
    from matplotlib.ticker import NullFormatter

    axis.set_major_formatter(lambda value, _: f"{value:,.12g}")
    axis.set_minor_formatter(NullFormatter())


def _draw_lines(axes: "Axes", lines: dict[str, list[Group]], axis: _Axis, metric: str) -> None:
    places = list(dict.fromkeys(axis.place(group) for line in lines.values() for group in line))
    named = isinstance(places[0], str)
    span = range(len(places)) if named else places
    logarithmic = min(span) > 0 and max(span) >= 8 * min(span)
    for number, line in enumerate(lines.values()):
        points = {
            places.index(axis.place(group)) if named else axis.place(group): estimate
            for group in line
            if (estimate := getattr(group, metric))
        }
        estimates = [points[x] for x in sorted(points)]
        axes.errorbar(
            dodged(sorted(points), span, number, len(lines), logarithmic),
            [estimate.value for estimate in estimates],
            error_bars(estimates),
            color=COLOURS[number % len(COLOURS)],
            marker=MARKERS[number % len(MARKERS)],
            markersize=4.5,
            linewidth=1.3,
            elinewidth=0.9,
            capsize=2.5,
        )
    if named:
        axes.set_xticks(range(len(places)), places, rotation=25, ha="right")
    else:
        if logarithmic:
            axes.set_xscale("log", base=2)
            label_plainly(axes.xaxis)
        if len(places) <= 8:
            axes.set_xticks(places, [f"{place:,.10g}" for place in places])
    _scale(axes, "y", lines, metric)


def _draw_rows(axes: "Axes", lines: dict[str, list[Group]], metric: str) -> None:
    protocols = list(dict.fromkeys(line[0].protocol for line in lines.values()))
    for row, line in enumerate(lines.values()):
        colour = COLOURS[protocols.index(line[0].protocol) % len(COLOURS)]
        for estimate in filter(None, (getattr(group, metric) for group in line)):
            bars = error_bars([estimate])
            axes.errorbar(estimate.value, row, xerr=bars, color=colour, marker="o", capsize=2.5)
    axes.set_yticks(range(len(lines)), [textwrap.fill(name, 50) for name in lines])
    axes.set_ylim(len(lines) - 0.5, -0.5)
    _scale(axes, "x", lines, metric)


def _scale(axes: "Axes", side: Any, lines: dict[str, list[Group]], metric: str) -> None:
    """Logarithmic where the values span much, and otherwise from zero."""
    estimates = [e for line in lines.values() for group in line if (e := getattr(group, metric))]
    least, most = min(e.value for e in estimates), max(e.value for e in estimates)
    top = 1.05 * max(e.high if math.isfinite(e.high) else e.value for e in estimates) or 1
    if metric != "failure_rate" and least > 0 and most >= 20 * least:
        axes.set(**{f"{side}scale": "log", f"{side}lim": (least / 2, 1.5 * top)})
        label_plainly(getattr(axes, f"{side}axis"))
    else:
        axes.set(**{f"{side}lim": (-0.03 * top if least == 0 else 0, top)})
    axes.grid(axis=side, alpha=0.25)
