"""Faults and propagations as they are written on the command line."""

import re
from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import unquote

import attrs

from ..base.errors import OptionError
from ..base.specs import read_settings, split_spec
from ..base.user_files import find_in_file
from .faults import Adversary, Battery, Crash, Fault, Jammer, LateStart, Loss, Outage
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
    "adversary": "adversary:file.py:name",
    "outage": "outage:3@100:250 or outage:share=0.1,rounds=0:500,length=150",
    "battery": "battery:awake=500",
    "late": "late:3@10,17@never,wake=true or late:share=0.5,rounds=0:100",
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


def _switch(text: str) -> bool:
    return bool(["false", "true"].index(text.lower()))


def _start(text: str) -> int | None:
    return None if text.lower() == "never" else int(text)


def _outages(text: str) -> list[range]:
    ends = (part.split(":") for part in text.split("+") if text)
    return [range(int(start.strip() or 0), int(stop)) for start, stop in ends]


_Reader = Callable[[str], Any]
_RANDOM: dict[str, _Reader] = {"share": float, "rounds": _rounds}
_JAM = {"nodes": _nodes, "p": float, "frequencies": _rounds, **_RANDOM, "together": _switch}
_FAULTS: dict[str, tuple[Callable[..., Fault], Mapping[str, Any]]] = {
    "loss": (Loss, {"p": float}),
    "jam": (Jammer, _JAM),
    "adversary": (Adversary, {}),
    "crash": (Crash, _RANDOM),
    "outage": (Outage, {**_RANDOM, "length": int}),
    "battery": (lambda awake: Battery(awake), {"awake": int}),
    "late": (LateStart, {**_RANDOM, "wake": _switch}),
}
_TIMES: dict[str, _Reader] = {"crash": int, "outage": _outages, "late": _start}
"""The faults that take items of the form ``LABEL@TIME``, and how each reads the time."""

_FUNCTION = re.compile(r".*\.py(:\w*)?", re.DOTALL)


def parse_fault(spec: str) -> Fault:
    """The fault for a spec such as ``loss:p=0.1``. This is the inverse of ``str(fault)``."""
    kind, items = split_spec(spec)
    if kind not in _FAULTS:
        raise OptionError(f"unknown fault {kind!r}: choose from {', '.join(_FAULTS)}")
    build, readers = _FAULTS[kind]
    takes_function = kind in _TIMES or kind == "adversary"
    source = items.pop(0) if takes_function and items and _FUNCTION.fullmatch(items[0]) else None
    events = [item for item in items if kind in _TIMES and "@" in item]
    others = [item for item in items if "@" not in item] if events else items
    try:
        if kind == "adversary" and not source:
            raise OptionError("it names no function in a file")
        settings = read_settings(others, readers)
        options = {name: _read(readers[name], text, name) for name, text in settings.items()}
        # ``crash:`` and ``late:,wake=true`` are how faults with an empty timetable print.
        _, colon, body = spec.partition(":")
        is_empty = kind in _TIMES and colon and not body.partition(",")[0].strip()
        is_empty = is_empty and not source and options.keys() <= {"wake"}
        if events or is_empty:
            options["at"] = _timetable(events, _TIMES[kind])
        if not options and not source:
            raise OptionError("it has no options")
    except OptionError as error:
        raise OptionError(f"fault {spec!r}: {error}. Write it like {_EXAMPLES[kind]}") from None
    if source:
        if not callable(function := find_in_file(source, "function")):
            raise OptionError(f"fault {spec!r}: it must name a function of (graph, rng)")
        options |= {"strategy" if kind == "adversary" else "function": function, "source": source}
    return build(**options)


def _timetable(events: list[str], reader: _Reader) -> dict[str, Any]:
    """The time for each node, from items of the form ``LABEL@TIME``."""
    timetable = {}
    for event in events:
        label, _, time = map(str.strip, event.rpartition("@"))
        if (label := unquote(label)) in timetable:
            raise OptionError(f"{label} is given twice")
        timetable[label] = _read(reader, time, f"node {label!r}")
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
