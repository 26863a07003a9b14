"""Random generators other than ``node.rng``: finding them, and giving each run its own draws."""

import random
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from ...base.global_random import global_states


def is_generator(value: object) -> bool:
    if isinstance(value, random.Random):
        return True
    numpy = sys.modules.get("numpy.random")
    kinds = (numpy.Generator, numpy.RandomState, numpy.BitGenerator) if numpy else ()
    return isinstance(value, kinds)


def python_global() -> object:
    """The object behind ``random.random`` and its kin."""
    return random.random.__self__  # type: ignore[attr-defined]


def numpy_global() -> object:
    from numpy.random import mtrand

    return mtrand._rand


def global_getter(value: object) -> Callable[[], object] | None:
    """If ``value`` is a global generator: the function that gives it in any process."""
    if value is python_global():
        return python_global
    return numpy_global if "numpy.random" in sys.modules and value is numpy_global() else None


@contextmanager
def own_draws(seed: int, copies: Iterable[Any]) -> Iterator[Callable[[], str | None]]:
    """Seed ``copies``, and for a while the global generators, from a run's seed.

    Every copy of a protocol starts with the same generators, so all runs would draw alike. This
    gives a function that names the global generator that has been used since, if one has.
    """
    import numpy as np

    def drawn() -> str | None:
        return next((name for name, x in global_states().items() if x != seeded[name]), None)

    before, numpy_before = random.getstate(), np.random.get_state(legacy=False)
    random.seed(f"globals/{seed}")
    np.random.seed(random.getrandbits(32))
    for copy in copies:
        _reseed(copy, random.getrandbits(64))
    seeded = global_states()
    try:
        yield drawn
    finally:
        random.setstate(before)
        np.random.set_state(numpy_before)


class ThreadDraws:
    """Whether this thread, and not some other, draws from Python's global generator in a block."""

    found = False

    def __enter__(self) -> None:
        self._earlier = sys.getprofile()
        sys.setprofile(self._on_call)

    def __exit__(self, *error: object) -> None:
        sys.setprofile(self._earlier)

    def _on_call(self, frame: object, event: str, function: Any) -> None:
        if event == "c_call" and getattr(function, "__name__", "") in ("random", "getrandbits"):
            self.found = function.__self__ is python_global()
            if self.found:
                sys.setprofile(self._earlier)


def _reseed(generator: Any, seed: int) -> None:
    if isinstance(generator, random.Random):
        generator.seed(seed)
    else:
        bits = getattr(generator, "_bit_generator", generator)
        bits.__init__(seed)  # a new state alone would leave ``spawn`` the same children
