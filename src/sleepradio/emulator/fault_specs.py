"""Faults as they are written on the command line."""

from collections.abc import Callable
from typing import Any
from urllib.parse import unquote

from ..base.errors import OptionError
from .faults import Battery, Crash, Fault, Jammer, LateStart, Loss

EXAMPLES = {
    "loss": "loss:p=0.1",
    "jam": "jam:nodes=3+17,p=0.5,rounds=0:100 or jam:share=0.1,frequencies=0+3",
    "crash": "crash:3@100,17@250 or crash:share=0.1,rounds=0:500",
    "battery": "battery:awake=500",
    "late": "late:3@10,17@25 or late:share=0.5,rounds=0:100",
}


def _rounds(text: str) -> range | list[int]:
    start, colon, stop = text.partition(":")
    return range(int(start or 0), int(stop)) if colon else [int(part) for part in text.split("+")]


def _nodes(text: str) -> list[str]:
    return [unquote(part) for part in text.split("+") if part]


_TIMED: dict[str, Callable[[str], Any]] = {"share": float, "rounds": _rounds}
_KINDS: dict[str, tuple[Callable[..., Fault], dict[str, Callable[[str], Any]]]] = {
    "loss": (Loss, {"p": float}),
    "jam": (Jammer, {"nodes": _nodes, "p": float, "frequencies": _rounds, **_TIMED}),
    "crash": (Crash, _TIMED),
    "battery": (lambda awake: Battery(awake), {"awake": int}),
    "late": (LateStart, _TIMED),
}


def parse_fault(spec: str) -> Fault:
    """The fault for a spec such as ``loss:p=0.1``. This is the inverse of ``str(fault)``."""
    kind, colon, body = spec.strip().partition(":")
    if kind not in _KINDS:
        raise OptionError(f"unknown fault {kind!r}: choose from {', '.join(_KINDS)}")
    build, readers = _KINDS[kind]

    def error(cause: str) -> OptionError:
        return OptionError(f"fault {spec!r}: {cause}. Write it like {EXAMPLES[kind]}")

    options: dict[str, Any] = {}
    timetable: dict[str, int] = {}
    for item in filter(None, map(str.strip, body.split(","))):
        if readers is _TIMED and "@" in item:
            label, _, text = item.rpartition("@")
            name, read, into = unquote(label), int, timetable
        else:
            name, _, text = item.partition("=")
            if name not in readers:
                raise error(f"unknown option {name!r}")
            read, into = readers[name], options  # type: ignore[assignment]
        if name in into:
            raise error(f"{name} is given twice")
        try:
            into[name] = read(text)
        except ValueError:
            raise error(f"cannot read {text!r} in {item!r}") from None
    if timetable or (readers is _TIMED and colon and not options):
        options["at"] = timetable
    if not options:
        raise error("it has no options")
    return build(**options)
