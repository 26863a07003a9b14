"""Telling kinds of failure apart. A check gives only words, so a kind is a complaint's wording
without the labels and values in it."""

import re
from collections.abc import Iterable

from ..base.text import truncate

_LONGEST = 1_000
_MOST_KINDS = 20  # of one run

_QUOTED = r"""(?<!\w)b?(?:'[^']*'|"[^"]*")(?!\w)"""
_NUMBER = r"[-+]?\b\w*\d[\w.]*"
_VALUE = re.compile(rf"{_QUOTED}|{_NUMBER}|\b(?:None|True|False|nan|inf)\b")
_BRACKETS = re.compile(r"\b(?:frozen)?set\(\)|\([^()]*\)|\[[^][]*\]|\{[^{}]*\}")
_WORD = re.compile(r"\b(?!and\b)\w+")  # "and" comes with the second label of a list
_SINGULARS = {"are": "is", "were": "was", "have": "has"}


def kind_of(complaint: str) -> str:
    """What two complaints share if they differ only in values, in brackets, or in being plural.

    >>> kind_of("nodes 1, 2 and 3 (decided in round 7) chose [4, None]")
    'node chose'
    """
    text, count = _VALUE.sub(" ", complaint), 1
    while count:
        text, count = _BRACKETS.subn(" ", text)
    return " ".join(_SINGULARS.get(word, word).removesuffix("s") for word in _WORD.findall(text))


def first_of_each_kind(complaints: Iterable[str]) -> dict[str, str]:
    """Map each kind to its first complaint, in the order in which they came."""
    first: dict[str, str] = {}
    for complaint in complaints:
        if len(first) == _MOST_KINDS:
            break
        first.setdefault(kind_of(text := shortened(complaint)), text)
    return first


def shortened(complaint: str) -> str:
    return truncate(complaint, _LONGEST)
