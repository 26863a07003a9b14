"""The one entry point: a generator spec or a file in, a graph out."""

import gc
import math
import numbers
import operator
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sleepradio.topology.assembly import Graph
from sleepradio.topology.draft import Draft, Options
from sleepradio.topology.errors import InputError, TopologyWarning, naming, printable, quoted
from sleepradio.topology.limits import Limits
from sleepradio.topology.specs import GENERATORS, generate, is_generator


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
    """Read a file, or generate a graph from a spec such as ``"udg:n=1000,degree=10"``.

    ``radius`` joins the positions in a file that are at most that far apart. ``threshold`` keeps
    the measured links of at least that quality, in ``"both"`` directions or in ``"either"``, as
    ``links`` says. ``format`` overrides the detection of the format. ``seed`` picks among random
    graphs, and has no effect on the others.

    The graph is simple and undirected. Its nodes are ints if every id is an integer, and strings
    otherwise. They may have the attributes ``pos`` and ``label``. If ``graph.graph["geographic"]``
    is set, ``pos`` is (longitude, latitude).

    Bad input raises `TopologyError`, as does an option that does not apply to the source. All
    that was changed or assumed is told in one `TopologyWarning`.
    """
    name = os.fspath(source)
    with naming(name), _collector_paused():
        options = Options(radius, threshold, links, limits or Limits())
        _check(options)
        if is_generator(source):
            options.allow_only("a generator")
            if format is not None:
                raise InputError("--format does not apply to a generator; it is for files")
            return generate(name, operator.index(seed), options.limits)
        draft = _read(name, format, options)
        graph = draft.finish()
    if draft.notes:
        warnings.warn(printable(f"{name}: {'; '.join(draft.notes)}"), TopologyWarning, stacklevel=2)
    return graph


def _check(options: Options) -> None:
    for name, value in (("radius", options.radius), ("threshold", options.threshold)):
        if value is not None and not (isinstance(value, numbers.Real) and math.isfinite(value)):
            raise InputError(f"--{name} is {quoted(value)}, expected a finite number")
    if options.radius is not None and options.radius < 0:
        raise InputError(f"--radius is {options.radius}, expected a distance of 0 or more")
    if options.links not in ("both", "either"):
        raise InputError(f"--links is {quoted(options.links)}, expected both or either")


def _read(name: str, format: str | None, options: Options) -> Draft:
    from sleepradio.topology import formats
    from sleepradio.topology.text import read_text

    if re.fullmatch(r"[\w-]*(:[^/\\]*)?", name) and not os.path.lexists(name):
        raise InputError(f"no such file or generator; the generators are {', '.join(GENERATORS)}")
    format = None if format is None else formats.named_format(format)
    draft = Draft(options)
    path = Path(name)
    formats.read(read_text(path, options.limits, draft.notes), path, format, draft)
    return draft


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Loading makes millions of containers and no garbage cycles, so scanning them is waste."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
