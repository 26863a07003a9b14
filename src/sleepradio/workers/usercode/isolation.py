"""Keeping one run of a user's code from the next, in what no copy of that code holds."""

import sys
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

from .fingerprint import generators_in
from .ownership import is_users
from .rngs import own_draws

one_at_a_time = threading.RLock()  # a Dask worker's threads share modules, generators and more


@contextmanager
def isolated(
    seed: int, generators: list[Any] | None, user_modules: Collection[str], imports: Collection[str]
) -> Iterator[Callable[[], str | None]]:
    """A run inside has draws of its own, and imports the user's modules afresh.

    ``imports`` are those that it is known to ask for. ``generators`` are those of its copy, or
    ``None`` if neither that nor these modules have any. This gives what ``own_draws`` gives.
    """
    with one_at_a_time, _own_imports(user_modules):
        modules = []
        for name in sorted(imports):  # first, since a module may seed a generator
            with suppress(Exception):  # the run will report it, if it gets that far
                modules.append(import_module(name))
        found = [] if generators is None else generators + generators_in(modules)
        with own_draws(seed, found) as drawn:
            yield drawn


@contextmanager
def _own_imports(user_modules: Collection[str]) -> Iterator[None]:
    hidden = {name: sys.modules.pop(name) for name in user_modules if _is_importable(name)}
    before = sys.modules.copy()
    try:
        yield
    finally:
        if len(sys.modules) != len(before):
            for name in sys.modules.keys() - before.keys():
                if _is_importable(name) and is_users(name):
                    del sys.modules[name]
        sys.modules.update(hidden)


def _is_importable(name: str) -> bool:
    """Could an ``import`` make this module again?"""
    spec = getattr(sys.modules.get(name), "__dict__", {}).get("__spec__")
    if spec is None or name == "__main__":
        return False
    return str(spec.origin).endswith(".py") or bool(spec.submodule_search_locations)
