"""Users' numbers and values in a message or a title, however large or odd they are."""

from collections.abc import Mapping

from ..base.text import number_text
from ..emulator.result import Result


def energy_text(result: Result) -> str:
    energy = result.energy
    if energy.mean < 1e15:
        return f"max {number_text(energy.max)}, mean {energy.mean:,.1f}"
    return f"max {number_text(energy.max)}, mean {number_text(energy.total // len(result.nodes))}"


def radio_text(result: Result) -> str:
    """The model, and whatever else is not the default."""
    parts = [f"{result.model} model"]
    parts += ["duplex"] * result.duplex
    parts += [f"{number_text(result.frequencies)} frequencies"] * (result.frequencies != 1)
    parts += [f"propagation {result.propagation}"] * (result.propagation != "graph")
    return ", ".join(parts)


def metrics_text(metrics: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {number_text(value)}" for name, value in metrics.items())
