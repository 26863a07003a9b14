"""Faults and propagations as they are written on the command line."""

from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

import attrs

from ..base.errors import OptionError
from ..base.specs import read_settings, split_spec
from .faults import Battery, Crash, Fault, Jammer, LateStart, Loss
from .propagation.disk import Disk
from .propagation.graph import Graph
from .propagation.links import Links
from .propagation.rule import Propagation
from .propagation.sinr import Sinr

_PROPAGATIONS: dict[str, Any] = {kind.kind: kind for kind in (Graph, Links, Disk, Sinr)}

_EXAMPLES = {
    "loss": "loss:p=0.1",
    "jam": "jam:nodes=3+17,p=0.5,rounds=0:100 or jam:share=0.1,frequencies=0+3",
    "crash": "crash:3@100,17@250 or crash:share=0.1,rounds=0:500",
    "battery": "battery:awake=500",
    "late": "late:3@10,17@25 or late:share=0.5,rounds=0:100",
}


def _rounds(text: str) -> range | list[int]:
    start, colon, stop = text.partition(":")
    return (
        range(int(start.strip() or 0), int(stop))
        if colon
        else [int(part) for part in text.split("+")]
    )


def _nodes(text: str) -> list[str]:
    return [unquote(part) for part in map(str.strip, text.split("+")) if part]


_TIMED: dict[str, Callable[[str], Any]] = {"share": float, "rounds": _rounds}
_FAULTS: dict[str, tuple[Callable[..., Fault], dict[str, Callable[[str], Any]]]] = {
    "loss": (Loss, {"p": float}),
    "jam": (Jammer, {"nodes": _nodes, "p": float, "frequencies": _rounds, **_TIMED}),
    "crash": (Crash, _TIMED),
    "battery": (lambda awake: Battery(awake), {"awake": int}),
    "late": (LateStart, _TIMED),
}


def parse_fault(spec: str) -> Fault:
    """The fault for a spec such as ``loss:p=0.1``. This is the inverse of ``str(fault)``."""
    kind, items = split_spec(spec)
    if kind not in _FAULTS:
        raise OptionError(f"unknown fault {kind!r}: choose from {', '.join(_FAULTS)}")
    build, readers = _FAULTS[kind]
    events = [item for item in items if readers is _TIMED and "@" in item]
    others = [item for item in items if "@" not in item] if events else items
    try:
        settings = read_settings(others, readers)
        options = {name: _read(readers[name], text, name) for name, text in settings.items()}
        # ``crash:`` is how a fault with an empty timetable prints.
        if events or (readers is _TIMED and ":" in spec and not items):
            options["at"] = _timetable(events)
        if not options:
            raise OptionError("it has no options")
    except OptionError as error:
        raise OptionError(f"fault {spec!r}: {error}. Write it like {_EXAMPLES[kind]}") from None
    return build(**options)


def _timetable(events: list[str]) -> dict[str, int]:
    """The round for each node, from items of the form ``LABEL@ROUND``."""
    timetable = {}
    for event in events:
        label, _, round = map(str.strip, event.rpartition("@"))
        if (label := unquote(label)) in timetable:
            raise OptionError(f"{label} is given twice")
        timetable[label] = _read(int, round, f"node {label!r}")
    return timetable


def _read(reader: Callable[[str], Any], text: str, name: str) -> Any:
    try:
        return reader(text)
    except ValueError:
        raise OptionError(f"cannot read {text!r} for {name}") from None


def parse_propagation(spec: str) -> Propagation:
    """The propagation for a spec such as ``sinr:alpha=4``. This is the inverse of ``str``."""
    kind, items = split_spec(spec)
    if kind not in _PROPAGATIONS:
        raise OptionError(f"unknown propagation {kind!r}: choose from {', '.join(_PROPAGATIONS)}")
    build = _PROPAGATIONS[kind]
    try:
        settings = read_settings(items, [field.name for field in attrs.fields(build) if field.repr])
        propagation: Propagation = build(**{name: _value(x) for name, x in settings.items()})
    except OptionError as error:
        raise OptionError(f"propagation {spec!r}: {error}") from None
    return propagation


def _value(text: str) -> object:
    try:
        return float(text)
    except ValueError:
        return None if text.lower() == "none" else text
