"""What all plots share: their look, and how they are saved."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..base.errors import OptionError
from ..base.outputs import PathName, check_outputs, whole_file
from ..base.text import printable, truncate
from ..problems.statistics import Estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

FORMATS = (".png", ".svg", ".pdf")

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, GREY = "#E69F00", "#56B4E9", "#999999"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "#000000", GREY)
_MARKERS = "osD^vP<X>"  # one more than there are colours, so that pairs do not repeat

_LETTERS_AN_INCH, _LINES_AN_INCH = 14, 6.5  # at 9 points
_LONGEST_NOTE = 600

_STYLE: Any = {
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 11,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "sleepradio",  # the same plot gives the same file
    "text.parse_math": False,  # a "$" in a user's label is a dollar sign
}


def check_plot_path(path: PathName, inputs: Iterable[PathName | None] = ()) -> None:
    """Refuse a path that a plot cannot be saved to. Call it before the work, not after."""
    if Path(path).suffix.lower() not in FORMATS:
        raise OptionError(f"cannot plot to {path}: the name must end in {', '.join(FORMATS)}")
    check_outputs(path, inputs=inputs)


@contextmanager
def figure(
    path: PathName | None, size: tuple[float, float], inputs: Sequence[PathName | None] = ()
) -> Iterator["Figure"]:
    """A figure of ``size`` inches, which is saved at the end if there is a ``path``.

    Return it, and it shows inline in a notebook. It leaves pyplot's state alone.
    """
    if path is not None:
        check_plot_path(path, inputs)
    from matplotlib import rc_context

    from .styled import StyledFigure

    with rc_context(_STYLE):
        canvas = StyledFigure(figsize=size, layout="constrained")
        canvas.style = _STYLE
        yield canvas
    if path is not None:
        format = Path(path).suffix.lower()[1:]
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
        with whole_file(path, inputs=inputs) as temporary:
            canvas.savefig(temporary, format=format, dpi=150, metadata=undated.get(format))


def footnote(canvas: "Figure", notes: Sequence[str]) -> None:
    """Write caveats under a figure, which grows to make room. Call it once, inside ``figure``."""
    width, height = canvas.get_size_inches()
    lines = [
        line
        for note in notes
        for line in textwrap.wrap(
            f"Note: {truncate(printable(note), _LONGEST_NOTE)}", int(width * _LETTERS_AN_INCH)
        )
    ]
    if lines:
        canvas.set_size_inches(width, height + len(lines) / _LINES_AN_INCH)
        canvas.supxlabel("\n".join(lines), x=0.01, ha="left", fontsize=9)


def draw_line(
    axes: "Axes",
    points: Mapping[Any, Estimate],
    span: Sequence[float],
    number: int,
    lines: int,
    logarithmic: bool,
    label: str | None = None,
) -> None:
    """Draw one of ``lines`` lines over ``span``. They are set slightly apart, so that all show."""
    shift = (number - (lines - 1) / 2) * min(0.008, 0.04 / lines)
    low, high, xs = min(span), max(span), sorted(points)
    axes.errorbar(
        [x * (high / low) ** shift if logarithmic else x + (high - low) * shift for x in xs],
        [points[x].value for x in xs],
        error_bars([points[x] for x in xs]),
        color=COLOURS[number % len(COLOURS)],
        marker=_MARKERS[number % len(_MARKERS)],
        markersize=4.5,
        linewidth=1.3,
        elinewidth=0.9,
        capsize=2.5,
        label=label,
    )


def error_bars(estimates: Sequence[Estimate]) -> list[list[float]]:
    """Give the lengths below and above. They stop at 0, unless some estimate is negative."""
    floor = 0 if all(e.value >= 0 for e in estimates) else -math.inf
    return [
        [e.value - max(floor, e.low) if math.isfinite(e.low) else 0 for e in estimates],
        [e.high - e.value if math.isfinite(e.high) else 0 for e in estimates],
    ]


def label_plainly(axis: "Axis") -> None:
    """A logarithmic axis writes its ticks as mathematics, which our figures leave as raw text."""
    from matplotlib.ticker import NullFormatter

    axis.set_major_formatter(lambda value, _: f"{value:,.12g}")
    axis.set_minor_formatter(NullFormatter())
