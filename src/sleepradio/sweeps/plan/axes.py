"""From the ways in which users list values to the lists themselves."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import Any

import attrs

from ...base.errors import OptionError
from ...emulator.faults import Crash, LateStart, Outage
from ...emulator.options import RunOptions

_KIND = re.compile(r"\s*[A-Za-z][\w-]*\s*(:|$)")
_NUMBER = re.compile(r"\s*-?(?!0\d)(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*")  # not the 000 of 1,000
_TIMED_FAULTS = {fault.kind for fault in (Crash, LateStart, Outage)}
_SWITCH_OR_RANGE = re.compile(r"\s*(true|false|\d+:\d+)\s*", re.IGNORECASE)


def as_list(values: Any) -> list[Any]:
    alone = isinstance(values, str | bytes) or not isinstance(values, Iterable)
    return [values] if alone else list(values.tolist() if hasattr(values, "tolist") else values)


def axis(what: str, values: Any) -> list[Any]:
    if not (found := as_list(values)):
        raise OptionError(f"the sweep has no {what}")
    return found


def named(given: Any) -> list[tuple[str | None, Any]]:
    """Pair protocols or topologies with their names, which only the keys of a dict give."""
    if isinstance(given, Mapping):
        return [(str(name), item) for name, item in given.items()]
    alone = callable(given) or hasattr(given, "adjacency")
    return [(None, item) for item in ([given] if alone else as_list(given))]


def split(what: str, text: str) -> list[str]:
    """Split a text at the commas that are outside brackets and quotes."""
    items, start, depth, quote = [], 0, 0, ""
    for at, char in enumerate(text):
        if quote or char in "'\"":
            quote = "" if char == quote else quote or char
        elif char == "," and not depth:
            items.append(text[start:at].strip())
            start = at + 1
        else:
            depth += (char in "([{") - (char in ")]}")
    items.append(text[start:].strip())
    if "" in items:
        raise OptionError(f"{what} has an empty value in {text!r}")
    return items


def split_files(text: str) -> list[str]:
    """Split a list of files, ``file.py:name`` and built-in names. A file's name may have commas."""
    pieces = [piece.strip() for piece in text.split(",")]

    def exists(spec: str) -> bool:
        return os.path.isfile(spec) or os.path.isfile(spec.rpartition(":")[0])  # noqa: PTH113

    several = all(exists(piece) or _KIND.fullmatch(piece) for piece in pieces)
    return pieces if several and len(pieces) > 1 and not exists(text) else [text]


def alternatives(text: str) -> list[str]:
    """The specs in a text that may list several, and several values for a setting.

    >>> alternatives("graph,sinr:reach=1,1.25,alpha=4")
    ['graph', 'sinr:reach=1,alpha=4', 'sinr:reach=1.25,alpha=4']
    """
    specs: list[list[list[str]]] = []  # for each part of each spec, its choices
    for piece in text.split(","):
        is_a_value = _NUMBER.fullmatch(piece) or _SWITCH_OR_RANGE.fullmatch(piece)
        if specs and is_a_value and "=" in (choices := specs[-1][-1])[0]:
            choices.append(f"{choices[0].rpartition('=')[0]}={piece.strip()}")
        elif not specs or _starts_a_spec(piece):
            specs.append([[piece.strip() if specs else piece]])
        else:
            specs[-1].append([piece])
    return [",".join(parts) for spec in specs for parts in product(*spec)]


def _starts_a_spec(piece: str) -> bool:
    """In ``LABEL@TIME``, the label may have a colon too."""
    if "@" not in piece:
        return bool(_KIND.match(piece))
    kind, colon, _ = piece.partition("@")[0].partition(":")
    return bool(colon) and kind.strip().lower() in _TIMED_FAULTS


def option_sets(options: Mapping[str, Any], vary_faults: Any) -> Iterator[RunOptions]:
    """Each combination of the run options that may vary, with each set of faults."""
    fields = attrs.fields_dict(RunOptions)
    axes = {
        name: _choices(fields[name], value) if fields[name].metadata.get("vary") else [value]
        for name, value in options.items()
    }
    fixed = _faults(options.get("faults", ()))
    extras = [one for item in as_list(vary_faults) for one in _expanded(item)] or [()]
    axes["faults"] = [fixed + _faults(extra) for extra in extras]
    for values in product(*axes.values()):
        yield RunOptions(**dict(zip(axes, values, strict=True)))


def _choices(field: "attrs.Attribute[Any]", given: Any) -> list[Any]:
    read = field.metadata.get("read", str)
    values = [one for item in axis(f"values for {field.name}", given) for one in _expanded(item)]
    return [read(value.strip()) if isinstance(value, str) else value for value in values]


def _expanded(item: Any) -> list[Any]:
    if not isinstance(item, str):
        return [item]
    return alternatives(item) if "=" in item or ":" in item else item.split(",")


def _faults(given: Any) -> list[Any]:
    return [item for item in as_list(given) if item not in (None, "none")]
