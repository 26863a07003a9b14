"""The one entry point: a generator spec or a file in, a graph out."""

import os

from sleepradio.topology.draft import Graph
from sleepradio.topology.errors import InputError, naming
from sleepradio.topology.limits import Limits
from sleepradio.topology.specs import generate, is_generator


def load_topology(
    source: str | os.PathLike[str],
    *,
    radius: float | None = None,
    threshold: float | None = None,
    format: str | None = None,
    seed: int = 0,
    links: str = "both",
    limits: Limits | None = None,
) -> Graph:
    """Generate a topology."""
    with naming(source):
        if not is_generator(source):
            raise InputError("is not a generator")
        return generate(str(source), seed, limits or Limits())
