"""Users' text and values in a message: safe to print, however large or odd they are."""

import math
import re
from collections.abc import Sequence

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")
MOST_NAMES = 6


def safe_repr(value: object) -> str:
    """Like ``repr``, but it cannot fail: not on a huge integer, nor in the value's own code."""
    try:
        return repr(value)
    except Exception:
        size = f" of {value.bit_length():,} bits" if isinstance(value, int) else ""
        return f"<{type(value).__name__}{size}>"


def truncate(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[: longest - 3] + "..."


def error_text(error: BaseException) -> str:
    try:
        return f"{type(error).__name__}: {error}".removesuffix(": ")
    except Exception:  # it holds a number that is too long to print
        return type(error).__name__


def printable(text: object) -> str:
    """Users' text on one line, with escapes that a terminal would obey spelt out."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


def number_text(value: float) -> str:
    """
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


def value_text(value: object, longest: int = 80) -> str:
    """Its ``repr``, cut short, with numpy's scalars as Python's."""
    return truncate(safe_repr(scalar(value)), longest)


def scalar(value: object) -> object:
    """numpy's scalars as Python's. All else stays as it is."""
    is_numpy = type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0
    return value.item() if is_numpy else value  # type: ignore[attr-defined]


def spreadsheet_safe(text: str) -> str:
    """A cell that no spreadsheet takes for a formula, and no terminal for a command.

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


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "round"), counted(1200, "round")
    ('1 round', '1,200 rounds')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str]) -> str:
    """
    >>> listed(["3", "5", "17"])
    '3, 5 and 17'
    """
    if len(names) > MOST_NAMES:
        names = [*names[: MOST_NAMES - 1], f"{len(names) - MOST_NAMES + 1:,} others"]
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def natural(label: str) -> tuple[list[tuple[int, str]], str]:
    """A sort key that puts mote9 before mote10."""
    parts = re.split(r"([0-9]+)", label)
    return [(len(part) if at % 2 else 0, part) for at, part in enumerate(parts)], label


def quoted(value: object) -> str:
    text = str(value)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
