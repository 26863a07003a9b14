"""What all plots share: their look, and how they are saved."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..emulator.errors import OptionError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = (".png", ".svg", ".pdf")

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, GREY = "#E69F00", "#56B4E9", "#999999"
COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, "#000000", GREY)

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


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Refuse a path that a plot cannot be saved to. Call it before the work, not after."""
    path = Path(path)
    if path.suffix.lower() not in FORMATS:
        raise OptionError(f"cannot plot to {path}: the name must end in {', '.join(FORMATS)}")
    if not path.parent.is_dir() or path.is_dir():
        cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
        raise OptionError(f"cannot plot to {path}: {cause}")


@contextmanager
def figure(path: str | os.PathLike[str], size: tuple[float, float]) -> Iterator["Figure"]:
    """A figure of ``size`` inches, saved to ``path`` at the end. It leaves pyplot's state alone."""
    check_plot_path(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with rc_context(_STYLE):
        canvas = Figure(figsize=size, layout="constrained")
        yield canvas
        undated = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
        canvas.savefig(path, dpi=150, metadata=undated.get(Path(path).suffix.lower()))
