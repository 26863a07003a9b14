"""Putting users' text, and counts of things, into words."""

from .format.values import stable_repr

_LONGEST_VALUE = 80


def short_repr(value: object) -> str:
    """A message or a decision, short enough for a sentence."""
    text = stable_repr(value)
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"
