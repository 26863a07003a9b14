"""Users' values, and a protocol's name and parameters, as JSON can hold them."""

import dataclasses
import inspect
import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import attrs

from .text import safe_repr

_LONGEST_DECIMAL_BITS = 14_000  # Python refuses to print an integer of over 4,300 digits
_DEEPEST = 100  # well within Python's limit on recursion


def protocol_name(protocol: object) -> str:
    """What reports call a protocol: its ``name``, or else its function's or its class's."""
    if isinstance(protocol, partial):
        return protocol_name(protocol.func)
    name = getattr(protocol, "name", None) or getattr(protocol, "__name__", None)
    return name if isinstance(name, str) else type(protocol).__name__


def protocol_parameters(protocol: Any) -> dict[str, Any]:
    """An attrs class's or dataclass's fields, or a function's keywords, as JSON values."""
    return {name: to_jsonable(value) for name, value in _parameters(protocol).items()}


def _parameters(protocol: Any) -> dict[str, Any]:
    if isinstance(protocol, partial):
        function = inspect.isfunction(protocol.func)
        return _defaults(protocol) if function else _parameters(protocol.func) | protocol.keywords
    if attrs.has(type(protocol)):
        fields: Any = attrs.fields(type(protocol))
    elif dataclasses.is_dataclass(protocol):
        fields = dataclasses.fields(protocol)
    else:
        return _defaults(protocol) if inspect.isfunction(protocol) else {}
    return {field.name: getattr(protocol, field.name, None) for field in fields}


def _defaults(function: Any) -> dict[str, Any]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # a partial whose arguments do not fit, which the run reports
        parameters = {}.values()
    found = {p.name: p.default for p in parameters if p.default is not p.empty}
    return found | getattr(function, "keywords", {})


def to_jsonable(value: object, _within: tuple[int, ...] = ()) -> Any:
    """A value as strict JSON can hold it. What JSON has no form for becomes text."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, int):
        return value if value.bit_length() <= _LONGEST_DECIMAL_BITS else hex(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else repr(value)
    if id(value) in _within or len(_within) > _DEEPEST:
        return f"<{type(value).__name__} {'in itself' if id(value) in _within else 'too deep'}>"
    inner = partial(to_jsonable, _within=(*_within, id(value)))
    if isinstance(value, Mapping):
        return {_key(key): inner(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(inner, value))
    if isinstance(value, set | frozenset):
        return sorted(map(inner, value), key=repr)
    if callable(value):
        return {"name": protocol_name(value), **inner(_parameters(value))}
    if hasattr(value, "tolist"):  # numpy's scalars and arrays
        return inner(value.tolist())
    return safe_repr(value)


def _key(key: object) -> str:
    try:
        return str(key)
    except ValueError:
        return safe_repr(key)
