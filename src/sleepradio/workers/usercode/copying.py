"""Packing code so that each run, here or on a worker without the user's files, gets a new copy."""

import io
import marshal
import pickle
import sys
from collections.abc import Callable, Iterable
from functools import cached_property, lru_cache
from random import SystemRandom
from types import CodeType
from typing import Any

from ...base.errors import OptionError
from .rngs import global_getter, is_generator

_CachedFunction = type(lru_cache(len))


def pack(value: object, user_modules: Iterable[str], what: str) -> bytes:
    """A pickle that holds the code of ``user_modules`` itself, rather than their names."""
    import cloudpickle

    by_value = set(user_modules)
    generators = []

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, item: Any) -> Any:
            # cloudpickle sends a cached function by name, and fails on a property's lock.
            if isinstance(item, _CachedFunction) and item.__module__ in by_value:
                return _cached, (item.__wrapped__, dict(item.cache_parameters()))
            if type(item) is cached_property:
                return cached_property, (item.func,), {"attrname": item.attrname}
            if type(item) is CodeType:  # cloudpickle drops the file's name, which a debugger needs
                return marshal.loads, (marshal.dumps(item),)
            if type(item) is SystemRandom:
                return SystemRandom, ()
            if is_generator(item):
                if getter := global_getter(item):
                    return getter, ()
                generators.append(item)
            reduced = super().reducer_override(item)
            return _untracked(reduced) if isinstance(item, type) else reduced

    names = (by_value & sys.modules.keys()) - cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[name] for name in names]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        # The list is complete by the time that the pickler comes to it.
        Pickler(buffer := io.BytesIO()).dump((value, generators))
    except Exception as error:
        raise OptionError(
            f"cannot send {what} to the workers: {error}. "
            "Make that object inside the protocol, and not in a global or a parameter"
        ) from None
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    return buffer.getvalue()


def unpack(packed: bytes) -> tuple[Any, list[Any]]:
    """A new copy of the value, and the random generators that were copied with it."""
    return pickle.loads(packed)  # type: ignore[no-any-return]


def _untracked(reduced: Any) -> Any:
    """cloudpickle gives a class an identifier, by which a process finds its earlier copy again.
    That copy would keep the attributes that it has gained."""
    if reduced is NotImplemented or not reduced[0].__name__.startswith("_make_skeleton"):
        return reduced
    make, (*arguments, _identifier, extra), *rest = reduced
    return make, (*arguments, None, extra), *rest


def _cached(function: Callable[..., object], options: dict[str, Any]) -> object:
    return lru_cache(**options)(function)
