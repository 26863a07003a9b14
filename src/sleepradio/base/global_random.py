"""Noticing draws from the generators that no seed of ours controls."""

import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from .errors import ReproducibilityWarning, warn


@contextmanager
def watching_global_generators(protocol: str, instead: str = "node.rng") -> Iterator[None]:
    """Warn if the block, which runs ``protocol``, draws from a global generator."""
    before = global_states()
    yield
    for name, state in global_states().items():
        has_drawn = state != before[name] if name in before else _numpy_has_drawn()
        if has_drawn:
            message = (
                f"{protocol} draws from the global generator of {name}, so the seed does not "
                f"repeat this run: use {instead}, or a generator that is seeded from it"
            )
            warn(message, ReproducibilityWarning)


def global_states() -> dict[str, object]:
    """The state of each global generator by its module's name, in a form that ``==`` compares."""
    states: dict[str, object] = {"random": random.getstate()}
    if "numpy" in sys.modules:
        import numpy.random  # numpy loads it on first use, which may be the protocol's

        states["numpy.random"] = _comparable(numpy.random.get_state(legacy=False))
    return states


def _comparable(state: object) -> object:
    if isinstance(state, dict):
        return {key: _comparable(value) for key, value in state.items()}
    return state.tobytes() if hasattr(state, "tobytes") else state


def _numpy_has_drawn() -> bool:
    """Whether a protocol that was the first to import numpy has drawn from it.

    There is no earlier state to compare with, but every fresh state is at the same position.
    """
    import numpy.random

    states = numpy.random.get_state(legacy=False), numpy.random.RandomState().get_state(False)
    current, fresh = (state["state"].get("pos") for state in states)
    return bool(current != fresh)
