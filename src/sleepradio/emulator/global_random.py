"""Noticing draws from the generators that no seed of ours controls."""

import random
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ..base.errors import ReproducibilityWarning


@contextmanager
def watching_global_generators(
    protocol: str, stacklevel: int, instead: str = "node.rng"
) -> Iterator[None]:
    """Warn if the block, which runs ``protocol``, draws from them."""
    before = _states()
    yield
    for name, state in _states().items():
        if state != before[name] if name in before else _numpy_has_drawn():
            message = (
                f"{protocol} draws from the global generator of {name}, so the seed does not "
                f"repeat this run: use {instead}, or a generator that is seeded from it"
            )
            warnings.warn(message, ReproducibilityWarning, stacklevel=stacklevel + 2)


def _states() -> dict[str, object]:
    states: dict[str, object] = {"random": random.getstate()}
    if "numpy" in sys.modules:
        import numpy.random  # numpy loads it on first use, which may be the protocol's

        states["numpy.random"] = _listed(numpy.random.get_state(legacy=False))
    return states


def _listed(state: object) -> object:
    if isinstance(state, dict):
        return {key: _listed(value) for key, value in state.items()}
    return state.tobytes() if hasattr(state, "tobytes") else state


def _numpy_has_drawn() -> bool:
    """For a protocol that was the first to import numpy, whose fresh state is at a fixed place."""
    import numpy.random

    def place(generator: "numpy.random.RandomState") -> object:
        return generator.get_state(legacy=False)["state"].get("pos")

    return place(numpy.random.mtrand._rand) != place(numpy.random.RandomState())
