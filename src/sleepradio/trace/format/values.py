"""Users' values in a trace. They are stored as data, so reading them imports and runs nothing."""

import dataclasses
import json
import math
from collections.abc import Callable, Mapping
from enum import Enum
from functools import partial
from typing import Any, Self

import attrs

from ...base.values import to_jsonable
from .schema import to_json

_LONGEST_DECIMAL_BITS = 2_000  # Python can be set to refuse integers of over 640 digits
_DEEPEST = 50  # levels of nesting, well within Python's limit on recursion
_LONGEST_IN_A_SENTENCE = 80


class _Named:
    """Reads as the name of a value whose class the trace does not have."""

    name: str

    def __repr__(self) -> str:
        return self.name


class NamedInt(_Named, int):
    """A member of an ``IntEnum``. It equals its value."""


class NamedText(_Named, str):
    """A member of a ``StrEnum``. It equals its value."""


class Described(str):
    """An instance of a user's class, as text such as ``Hello(id=3)`` or ``Kind.PING``."""

    stored: Any
    fields: Mapping[str, Any]

    @classmethod
    def of(cls, text: str, stored: Any, fields: Mapping[str, Any]) -> Self:
        described = cls(text)
        described.stored, described.fields = stored, fields
        return described

    def __repr__(self) -> str:
        return str(self)


def encoded(value: object) -> str:
    """The JSON of ``tagged``, with short cuts for the commonest values."""
    if type(value) is int and -(2**63) < value < 2**63:
        return str(value)
    if value is None:
        return "null"
    if type(value) is bool:
        return "true" if value else "false"
    if type(value) is float and math.isfinite(value):
        return repr(value)
    return to_json(tagged(value))


def tagged(value: Any, _within: tuple[int, ...] = ()) -> Any:
    """A value as JSON holds it. What needs no class of the user's comes back from ``untagged``."""
    if type(value) is Described:
        return value.stored
    if isinstance(value, Enum):
        name = f"{type(value).__name__}.{value.name}" if value.name else stable_repr(value)
        equals_its_value = isinstance(value, int | str)
        return {"enum": name, "value": tagged(value.value)} if equals_its_value else {"enum": name}
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, int):
        return value if value.bit_length() <= _LONGEST_DECIMAL_BITS else {"int": f"{value:x}"}
    if isinstance(value, float):
        return value if math.isfinite(value) else {"float": repr(float(value))}
    if isinstance(value, bytes):
        return {"bytes": value.hex()}
    try:
        if id(value) not in _within and len(_within) < _DEEPEST:
            return _composite(value, partial(tagged, _within=(*_within, id(value))))
    except Exception:  # in the value's own code: the run would not have minded
        pass
    return {"json": f"<{type(value).__name__}>"}


def _composite(value: Any, inner: Callable[[Any], Any]) -> Any:
    kind: Any = type(value)
    if isinstance(value, tuple):
        return list(map(inner, value))
    if isinstance(value, frozenset):
        return {"frozenset": sorted(map(inner, value), key=to_json)}
    if fields := _fields(kind):
        parts = {field.name: inner(getattr(value, field.name)) for field in fields}
        return {"class": kind.__name__, "fields": parts}
    if kind.__module__ == "numpy" and getattr(value, "shape", None) == ():
        item = value.item()
        if type(item) is kind:  # a long double, which has no Python type
            return inner(complex(item) if "clong" in kind.__name__ else float(item))
        return inner(item)
    return {"json": json.loads(to_json(to_jsonable(value)))}


def _fields(kind: type) -> Any:
    if attrs.has(kind):
        return attrs.fields(kind)
    return dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()


def untagged(stored: Any) -> Any:
    match stored:
        case list():
            return tuple(map(untagged, stored))
        case {"int": digits}:
            return int(digits, 16)
        case {"float": name}:
            return float(name)
        case {"bytes": digits}:
            return bytes.fromhex(digits)
        case {"json": value}:
            return value
        case {"frozenset": members}:
            return _frozenset(members, stored)
        case {"enum": name, "value": value}:
            member = (NamedText if isinstance(value, str) else NamedInt)(untagged(value))
            member.name = str(name)
            return member
        case {"enum": name}:
            return Described.of(name, stored, {})
        case {"class": name, "fields": dict(parts)}:
            fields = {field: untagged(part) for field, part in parts.items()}
            inside = ", ".join(f"{field}={stable_repr(part)}" for field, part in fields.items())
            return Described.of(f"{name}({inside})", stored, fields)
    return stored


def _frozenset(members: list[Any], stored: Any) -> Any:
    parts = list(map(untagged, members))
    try:
        return frozenset(parts)
    except TypeError:  # a member came back in its JSON form, which has no hash
        return Described.of(f"frozenset({{{', '.join(map(stable_repr, parts))}}})", stored, {})


def stable_repr(value: object) -> str:
    """``repr``, also for an integer of more digits than Python agrees to print, and with a
    frozenset in the same order in every process."""
    if type(value) is tuple:
        return "(" + ", ".join(map(stable_repr, value)) + "," * (len(value) == 1) + ")"
    if type(value) is frozenset and value:
        texts = sorted(map(stable_repr, value), key=lambda text: (len(text), text))
        return "frozenset({" + ", ".join(texts) + "})"
    try:
        return repr(value)
    except ValueError:
        return f"{value:#x}" if isinstance(value, int) else f"<{type(value).__name__}>"


def short_repr(value: object) -> str:
    """A message or a decision, short enough for a sentence."""
    text = stable_repr(value)
    return text if len(text) <= _LONGEST_IN_A_SENTENCE else text[: _LONGEST_IN_A_SENTENCE - 1] + "…"
