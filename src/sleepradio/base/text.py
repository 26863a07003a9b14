"""Users' text and values in a message: safe to print, however large or odd they are.

The functions for text come first, then those for any value, for numbers and for lists of names.
"""

import math
import re
from collections.abc import Sequence

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")
MOST_NAMES = 6
"""How many names a sentence may list, in a message or in the viewer."""


def printable(text: object) -> str:
    """Put text on one line, and spell out the escapes that a terminal would obey."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def spreadsheet_safe(text: str) -> str:
    """Make a cell that no spreadsheet takes for a formula, and no terminal for a command.

    Control characters are spelt out, and what would start a formula gets an apostrophe in front.
    Plain numbers stay as they are.

    >>> [spreadsheet_safe(text) for text in ("=1+1", "-3", "mote 7")]
    ["'=1+1", '-3', 'mote 7']
    """
    if not text.isprintable():
        text = printable(text)
    if text.lstrip().startswith(_FORMULA_SIGNS) and not _NUMBER.fullmatch(text):
        return "'" + text
    return text


def truncate(text: str, longest: int) -> str:
    """Cut text to at most ``longest`` characters. Three dots show that it was cut."""
    return text if len(text) <= longest else text[: longest - 3] + "..."


def quoted(value: object) -> str:
    """Put a value's text, cut short, in double quotes, as errors cite a cell of a file."""
    return f'"{truncate(str(value), 60)}"'


def safe_repr(value: object) -> str:
    """Give a value's ``repr``, or name its type if that fails, as it does for a huge integer."""
    try:
        return repr(value)
    except Exception:
        size = f" of {value.bit_length():,} bits" if isinstance(value, int) else ""
        return f"<{type(value).__name__}{size}>"


def scalar(value: object) -> object:
    """Turn numpy's scalars into Python's. All else stays as it is."""
    is_numpy = type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0
    return value.item() if is_numpy else value  # type: ignore[attr-defined]


def value_text(value: object, longest: int = 80) -> str:
    """Give a value's ``repr``, cut short, with numpy's scalars as Python's."""
    return truncate(safe_repr(scalar(value)), longest)


def error_text(error: BaseException) -> str:
    """Give an exception's class and message, as the last line of a traceback does."""
    try:
        return f"{type(error).__name__}: {error}".removesuffix(": ")
    except Exception:  # it holds a number that is too long to print
        return type(error).__name__


def number_text(value: float) -> str:
    """Write a number with commas for thousands. A fraction or a huge one gets six digits.

    >>> number_text(12345), number_text(2 / 3), number_text(-3 * 10**5000)
    ('12,345', '0.666667', '-3e+5000')
    """
    if not isinstance(value, int):
        return f"{value:,.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:,.6g}"
    if abs(value) < 10**30:
        return f"{value:,}"
    dropped = int(math.log10(abs(value))) - 20  # a float cannot hold it, nor may str print it
    digits, _, exponent = f"{value // 10**dropped:.6g}".partition("e")
    return f"{digits}e+{int(exponent) + dropped}"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, whose plural must end in a plain s.

    >>> counted(1, "round"), counted(1200, "round")
    ('1 round', '1,200 rounds')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    """Join names as a sentence does. Of more than ``MOST_NAMES``, the last are only counted.

    >>> listed(["3", "5", "17"])
    '3, 5 and 17'
    """
    if len(names) > MOST_NAMES:
        names = [*names[: MOST_NAMES - 1], f"{len(names) - MOST_NAMES + 1:,} others"]
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def natural(label: str) -> tuple[list[tuple[int, str]], str]:
    """Make a sort key that puts mote9 before mote10."""
    parts = re.split(r"([0-9]+)", label)
    return [(len(part) if at % 2 else 0, part) for at, part in enumerate(parts)], label
