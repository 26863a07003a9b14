"""Noticing that a run changed its copy of the user's data, which the caller will never see."""

import re
import sys
from array import array
from collections import deque
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import islice
from operator import is_
from types import (
    BuiltinMethodType,
    FunctionType,
    MemberDescriptorType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import Any, TypeAlias

from ...base.errors import ReproducibilityWarning
from ...problems.problem import Problem
from ...protocols.parameters import Builtin

_Named: TypeAlias = tuple[str, Any]

_MOST_OBJECTS = 500  # nearest first, so that a large table costs a run little
_MOST_ITEMS = 50
_SIMPLE = frozenset({type(None), bool, int, float, complex, str, bytes, range})
_CACHE = re.compile("cache|memo(?!ry)", re.IGNORECASE)


def lost_change_warning(protocol: str, name: str, others: str = " or its problem") -> Warning:
    return ReproducibilityWarning(
        f"{protocol}{others} changes `{name}`, but you will never see that: each run works "
        "on a copy, even with jobs=0. Return what you need as a node's output and make a metric "
        "of it, or call sr.solve in a loop"
    )


class Snapshot:
    """The user's variables and containers that a task's call can reach, before its run.

    The insides of a library's objects are left out, as is what has "cache" or "memo" in its name.
    """

    def __init__(self, call: object, user_modules: Collection[str], imports: Iterable[str]) -> None:
        self._user_modules = user_modules
        self._before: list[tuple[str, object, dict[str, Any], list[Any]]] = []
        while isinstance(call, partial):  # as for a scheduler, or an audit
            call = call.func
        waiting = deque((x, getattr(call, x, None)) for x in ("protocol", "problem", "inputs"))
        faults = getattr(call, "options", {}).get("faults", ())
        waiting += [(fault.kind, fault.function) for fault in faults]
        if member := getattr(getattr(call, "source", None), "member", None):
            waiting.append(("the family", member.function))
        waiting += [(name, sys.modules.get(name)) for name in sorted(imports)]
        seen: set[int] = set()
        while waiting and len(seen) < _MOST_OBJECTS:
            name, value = waiting.popleft()
            if type(value) in _SIMPLE or id(value) in seen or _CACHE.search(name):
                continue
            seen.add(id(value))
            variables, items = self._variables(value), _items(value)
            self._before.append((name, value, variables, items))
            waiting += variables.items()
            waiting += self._parts(name, value)
            waiting += [(name, item) for item in islice(items, _MOST_ITEMS)]

    def changed(self) -> str | None:
        """The name of one thing that has changed since."""
        for name, value, variables, items in self._before:
            if not _same(items, _items(value)):
                return name
            for key, now in self._variables(value).items():
                is_new = key not in variables or not _same([variables[key]], [now])
                if is_new and not isinstance(now, ModuleType) and not _CACHE.search(key):
                    return key
        return None

    def _is_users(self, value: object) -> bool:
        if isinstance(value, FunctionType):
            return (value.__globals__.get("__name__") or "__main__") in self._user_modules
        if isinstance(value, ModuleType):
            return value.__name__ in self._user_modules
        return (value if isinstance(value, type) else type(value)).__module__ in self._user_modules

    def _variables(self, value: Any) -> dict[str, Any]:
        """Its attributes, and for a function also its globals and its closure."""
        if not (isinstance(value, SimpleNamespace) or self._is_users(value)):
            return {}
        found = dict(getattr(value, "__dict__", {}))
        if isinstance(value, FunctionType):
            found |= value.__globals__
            found |= _closure(value)
        elif not isinstance(value, type | ModuleType):
            for kind in type(value).__mro__[:-1]:
                for name, member in vars(kind).items():
                    if isinstance(member, cached_property):
                        found.pop(name, None)
                    elif isinstance(member, MemberDescriptorType):
                        with suppress(AttributeError):  # an empty slot
                            found[name] = member.__get__(value)
            # attrs keeps a cached property in a slot, and gives the class a __getattr__ to fill it.
            if hasattr(type(value), "__attrs_attrs__") and hasattr(type(value), "__getattr__"):
                fields = {field.name for field in value.__attrs_attrs__}
                found = {name: x for name, x in found.items() if name in fields}
        # Python and enum keep their own data under such names.
        return {name: x for name, x in found.items() if not name[:1] == name[-1:] == "_"}

    def _parts(self, name: str, value: Any) -> Iterator[_Named]:
        """The other objects that it refers to, each with a name for the warning."""
        if isinstance(value, partial):
            yield name, value.func
            yield from ((f"an argument of {name}", x) for x in value.args)
            yield from value.keywords.items()
        elif isinstance(value, MethodType | BuiltinMethodType):
            yield name, value.__self__
            yield name, getattr(value, "__func__", None)
        elif isinstance(value, staticmethod | classmethod):
            yield name, value.__func__
        elif isinstance(value, Problem):
            yield from ((part, getattr(value, part)) for part in ("check", "metrics", "inputs"))
        elif isinstance(value, FunctionType):
            yield from _closure(value).items()  # a library's decorator holds the user's function
            if self._is_users(value):
                code = value.__code__
                arguments = reversed(code.co_varnames[: code.co_argcount])
                yield from zip(arguments, reversed(value.__defaults__ or ()), strict=False)
                yield from (value.__kwdefaults__ or {}).items()
        elif isinstance(value, type):
            if self._is_users(value):
                yield from ((name, x) for x in (*value.__bases__, vars(value).get("__call__")))
        elif self._is_users(value):
            yield name, type(value)
        elif isinstance(value, Builtin):
            yield name, getattr(value, "mis", None)


def _closure(function: FunctionType) -> dict[str, Any]:
    found = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # an empty cell
            found[name] = cell.cell_contents
    return found


def _items(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return [*dict.values(value), *dict.keys(value)]
    if isinstance(value, list | tuple | set | deque):
        return list(value)
    numpy = sys.modules.get("numpy")
    if isinstance(value, bytearray | array) or (numpy and isinstance(value, numpy.ndarray)):
        return [bytes(value) if isinstance(value, bytearray) else value.tobytes()]
    return []


def _same(before: list[Any], after: list[Any]) -> bool:
    """A user's ``==`` is never called, since it may raise, or give an array."""
    return len(before) == len(after) and (
        all(map(is_, before, after))
        or all(
            one is other or (type(one) is type(other) and type(one) in _SIMPLE and one == other)
            for one, other in zip(before, after, strict=True)
        )
    )
