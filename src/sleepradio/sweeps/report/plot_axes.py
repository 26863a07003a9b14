"""Choosing what runs along the bottom of a sweep's plot."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import attrs

from ...emulator.specs import parse_propagation
from .captions import BOUNDS, aspects, assignments
from .rows import Group

TOO_LARGE = 1e300
"""From here on, the arithmetic that lays out an axis may overflow a float."""

_NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:e-?\d+)?)")
_SETTING = re.compile(r"(?<=[:,])\s*(\w+)\s*=\s*(-?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(?=[,)]|$)")


@attrs.frozen
class Axis:
    title: str
    places: list[Any]
    """Where each group lies on the axis."""
    rest: list[dict[str, str]]
    """The aspects of each group that are left to name its line."""


def choose_axis(groups: Sequence[Group]) -> Axis | None:
    """Choose the size if that was swept, and otherwise the number that has the most values."""
    size, *others = _candidates(groups)
    if _makes_lines(size):
        return size
    return max(filter(_makes_lines, others), key=lambda axis: len(set(axis.places)), default=None)


def _makes_lines(axis: Axis) -> bool:
    """Are there groups that differ in this number, and in nothing else?"""
    if not all(type(x) in (int, float) and abs(x) < TOO_LARGE for x in axis.places):
        return False
    lines = list(map(str, axis.rest))
    return len(set(zip(lines, axis.places, strict=True))) == len(lines) > len(set(lines))


def _candidates(groups: Sequence[Group]) -> Iterator[Axis]:
    described = aspects(groups)

    def along(title: str, aspect: str, pairs: list[tuple[Any, str]]) -> Axis:
        """``pairs`` has each group's place, and what is left of its ``aspect``."""
        rest = [words | {aspect: left} for words, (_, left) in zip(described, pairs, strict=True)]
        return Axis(title, [place for place, _ in pairs], rest)

    yield along("Nodes", "topology", [(group.nodes, group.family) for group in groups])
    for name in groups[0].settings:
        others = [assignments({k: x for k, x in g.settings.items() if k != name}) for g in groups]
        places = [group.settings.get(name) for group in groups]
        yield along(name, "settings", list(zip(places, others, strict=True)))
    for name, _ in _SETTING.findall(groups[0].topology):
        yield along(name, "topology", [_setting(group.topology, name) for group in groups])
    for title, pairs in _faults(groups):
        yield along(title, "faults", pairs)
    for name in dict.fromkeys(n for g in groups for n, _ in _SETTING.findall(g.propagation)):
        yield along(name, "propagation", [_or_default(group.propagation, name) for group in groups])
    yield along("Bound on n", BOUNDS["n"], [(group.n_bound, "") for group in groups])
    bounds = [(group.options.get("max_degree"), "") for group in groups]
    yield along("Bound on the degree", BOUNDS["max_degree"], bounds)


def _setting(spec: str, name: str) -> tuple[float | None, str]:
    """A setting's number, and the spec without it."""
    for match in _SETTING.finditer(spec):
        if match[1] == name:
            before, after = spec[: match.start()], spec[match.end() :]
            return float(match[2]), before + after[1:] if after[:1] == "," else before[:-1] + after
    return None, spec


def _or_default(spec: str, name: str) -> tuple[float | None, str]:
    """Like ``_setting``, for a propagation, whose spec leaves out what has its default."""
    place, left = _setting(spec, name)
    if place is None and "(" not in spec:
        place = getattr(parse_propagation(spec), name, None)
    return place, left


def _faults(groups: Sequence[Group]) -> Iterator[tuple[str, list[tuple[Any, str]]]]:
    """There is an axis if the faults differ in one number. No fault is a ``p`` or share of 0."""
    fixed = set.intersection(*(set(group.faults) for group in groups))
    pieces = [
        _NUMBER.split(" ".join(f for f in group.faults if f not in fixed)) for group in groups
    ]
    forms = [form for form in pieces if form != [""]]
    if len({tuple(form[::2]) for form in forms}) != 1:
        return
    numbers = range(1, len(forms[0]), 2)
    differing = [i for i in numbers if len({form[i] for form in forms}) > 1] or numbers
    if len(differing) == 1:
        at, left = differing[0], " ".join(sorted(fixed))
        absent = 0 if forms[0][at - 1].endswith(("p=", "share=")) else None
        title = "".join([*forms[0][:at], "x", *forms[0][at + 1 :]])
        yield title, [(float(form[at]) if form != [""] else absent, left) for form in pieces]
