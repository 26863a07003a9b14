"""Fitting text into a sweep's plot. Matplotlib's layout makes room for a label's thickness, but
lets its length run off the canvas."""

import textwrap
from collections.abc import Iterable

from ...base.text import printable, truncate

_LONGEST = 600
_POINTS_AN_INCH = 72
_LINE_SPACING = 1.25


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
