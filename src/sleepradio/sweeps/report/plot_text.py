"""The title, legend and notes of a sweep's plots, and fitting them in. Matplotlib's layout makes
room for a label's thickness, but lets its length run off the canvas."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...base.text import printable, truncate
from .captions import metric_names, phrase
from .rows import Group

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TITLES = {
    "energy_max": "Maximum energy (awake rounds)",
    "energy_mean": "Mean energy (awake rounds)",
    "joules_max": "Maximum energy (joules)",
    "joules_mean": "Mean energy (joules)",
    "rounds": "Rounds",
}
MOST_METRICS = 18

# In inches.
MARGINS = 0.6  # left and right together
PANEL_HEIGHT = 2.8
PANEL_LABEL = 2.4
LEGEND_KEY = 0.7

_NOTE_POINTS = 9
_LONGEST = 1000  # letters; a fit with all its warnings has over 600
_POINTS_AN_INCH = 72
_LINE_SPACING = 1.25


def title_of(
    groups: Sequence[Group], shared: Mapping[str, str], counts: Sequence[int], each: str
) -> str:
    """``counts`` has the runs behind each point or curve, and ``each`` the words that follow."""
    if "constants" in shared:
        shared = {**shared, "constants": f"{shared['constants']} constants"}
    fewest, most = min(counts), max(counts)
    seeds = f"{fewest:,} to " * (fewest < most) + f"{most:,} seed" + "s" * (most > 1)
    words = [truncate(phrase(name, text), 100) for name, text in shared.items()]
    words.append(f"{seeds} {each}")
    if (count := len(metric_names(groups))) > MOST_METRICS:
        words.append(f"the first {MOST_METRICS} of {count:,} metrics")
    return "; ".join(words)


def add_legend(canvas: "Figure", handles: Iterable[Any], names: Sequence[str]) -> None:
    room = canvas.get_figwidth() - MARGINS
    columns = max(1, min(len(names), int(room / (width_of(names) + LEGEND_KEY))))
    canvas.legend(handles, names, loc="upper center", ncols=columns)


def add_footer(canvas: "Figure", notes: Sequence[str]) -> None:
    """Grow the canvas for its legend, if it has one, and then the notes. Matplotlib's own layout
    would put them both in one place."""
    width, body = canvas.get_size_inches()
    notes = [wrapped(note, width - MARGINS, _NOTE_POINTS) for note in notes]
    footer = height_of(notes, _NOTE_POINTS) + 0.15
    footer += sum(legend.get_window_extent().height / canvas.dpi + 0.1 for legend in canvas.legends)
    canvas.set_figheight(height := body + footer)
    canvas.set_layout_engine("constrained", rect=(0, footer / height, 1, body / height))
    for legend in canvas.legends:
        legend.set_bbox_to_anchor((0, 0, 1, footer / height))
    if notes:
        corner = MARGINS / 2 / width, 0.1 / height
        canvas.text(*corner, "\n".join(notes), fontsize=_NOTE_POINTS, va="bottom")


def wrapped(text: str, inches: float, size: float = 10) -> str:
    """Users' text in lines of at most that width, in a font of that ``size``."""
    text = truncate(printable(text), _LONGEST)
    letters = len(text)
    while letters > 1:
        lines = textwrap.fill(text, letters, break_on_hyphens=False)
        if (width := width_of([lines], size)) <= inches:
            return lines
        letters = min(letters - 1, int(letters * max(inches / width, 0.5)) + 2)
    return text


def width_of(texts: Iterable[str], size: float = 10) -> float:
    """The width of the widest line, in inches."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(size=size)
    lines = (line for text in texts for line in text.splitlines())
    widths = (text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)
    return max(widths, default=0) / _POINTS_AN_INCH


def height_of(texts: Iterable[str], size: float = 10) -> float:
    """The height of all the texts, one above the other, in inches."""
    return sum(len(text.splitlines()) for text in texts) * size * _LINE_SPACING / _POINTS_AN_INCH
