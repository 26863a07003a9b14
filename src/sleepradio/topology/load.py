"""The one entry point: a generator spec, a family or a file in, a graph out."""

import operator
import os
import re
from collections.abc import Sequence
from numbers import Integral
from pathlib import Path

from ..base.errors import warn
from ..base.gc_tuning import collector_paused
from ..base.text import printable, safe_repr
from .assembly import Graph
from .builder import GraphBuilder
from .errors import InputError, TopologyError, TopologyWarning, naming
from .generators.own import FamilyFunction, Member, family_name, without_size
from .limits import Limits
from .options import TopologyOptions
from .specs import GENERATORS, generate, is_generator, with_size


def load_topology(
    source: str | os.PathLike[str] | FamilyFunction,
    *,
    n: int | None = None,
    radius: float | None = None,
    threshold: float | None = None,
    format: str | None = None,
    seed: int = 0,
    links: str = "both",
    limits: Limits | None = None,
    columns: str | Sequence[str] | None = None,
    sheet: str | int | None = None,
    round_seconds: float | None = None,
    start: float = 0,
    channel: float | None = None,
    presence: str | None = None,
    motion: str | None = None,
    contact_seconds: float | None = None,
) -> Graph:
    """Read a graph from a file, or generate one from a spec such as ``"udg:n=1000,degree=10"``.

    The graph is simple and undirected. A file's nodes are ints if every id is an integer, or else
    strings. They may have the attributes ``pos`` and ``label``. If ``graph.graph["geographic"]`` is
    set, ``pos`` is (longitude, latitude). A moving network gives all pairs that are ever linked,
    and ``graph.graph["links"]`` has the rounds in which each link is ``up``. The nodes of a graph
    with links keep their first label as ``loaded_as``, so that a run can follow new ones.

    All that was changed or assumed is told in one ``TopologyWarning``.

    Args:
        source: A file, a generator's spec, or a family of your own: a function of ``(n, rng)`` that
            returns a graph, or ``"file.py:name:n=64"``.
        n: The size of a family or a generator.
        radius: Join the positions in a file that are at most this far apart.
        threshold: Keep the measured links of at least this quality.
        format: The file's format. By default it is detected.
        seed: It picks among random graphs, and has no effect on the others.
        links: Whether an edge needs its measured link in ``"both"`` directions, or in ``"either"``.
        limits: The ``Limits`` on the topology's size.
        columns: What each column of a table is.
        sheet: The sheet of a workbook to read.
        round_seconds: The length of a round, in a moving network or for measured links that have
            times. Round r is at the time ``start + r * round_seconds`` on the file's clock.
        start: The time of round 0 on the file's clock.
        channel: Keep the measured links of this channel only.
        presence: With ``"listed"``, a moving node has links only from its first row to its last.
            With ``"always"``, it rests before and after them.
        motion: How a node gets from one row to the next: ``"straight"`` or ``"jumps"``.
        contact_seconds: A contact with only one time lasts for this many seconds before it.

    Returns:
        A ``networkx.Graph``.

    Raises:
        TopologyError: The input is bad, or an option does not apply to the source.

    Example:
        >>> import sleepradio as sr
        >>> graph = sr.load_topology("cycle:n=8")
        >>> len(graph), graph.number_of_edges()
        (8, 8)
    """
    if callable(source):
        source, own_size = without_size(source)
        n = own_size if n is None else n
    name = family_name(source) if callable(source) else os.fspath(source)
    # Loading makes millions of containers and no garbage cycles, so scanning them is waste.
    with naming(name), collector_paused():
        try:
            options = TopologyOptions.among(locals())
        except TopologyError as error:
            raise InputError(str(error)) from None
        if callable(source) or is_generator(source):
            options.refuse("a generator", *options.given().keys() - {"limits"})
            if callable(source):
                return Member(source, size_of(n)).graph(operator.index(seed), options.limits)
            spec = name if n is None else with_size(name, size_of(n))
            return generate(spec, operator.index(seed), options.limits)
        if n is not None:
            raise InputError("n is the size of a generator or a family, and a file has its own")
        builder = _read(name, options)
        graph = builder.finish()
    if builder.notes:
        warn(printable(f"{name}: {'; '.join(builder.notes)}"), TopologyWarning)
    return graph


def size_of(n: object) -> int:
    """Check the size that was given in Python."""
    if n is None:
        raise InputError(
            "a family needs a size: give load_topology n=100, a sweep sizes=[100], "
            "or anything functools.partial(family, n=100)"
        )
    if isinstance(n, bool) or not isinstance(n, Integral) or int(n) < 0:
        raise InputError(f"n is {safe_repr(n)}, expected a whole number, 0 or more")
    return int(n)


def _read(name: str, options: TopologyOptions) -> GraphBuilder:
    from . import formats

    if re.fullmatch(r"[\w-]*(:[^/\\]*)?", name) and not os.path.lexists(name):
        raise InputError(f"no such file or generator; the generators are {', '.join(GENERATORS)}")
    file, python, rest = name.partition(".py")
    looks_like_a_family = python and (not rest or re.fullmatch(r":[^/\\]*", rest))
    if looks_like_a_family and options.format is None and not _holds_data(Path(name)):
        raise InputError(f"name a family of graphs in the file, as in {file}.py:my_family:n=100")
    builder = GraphBuilder(options)
    formats.read_file(Path(name), options.format, builder)
    return builder


def _holds_data(path: Path) -> bool:
    """Whether a file whose name ends in .py exists, and defines no function."""
    return path.is_file() and not re.search(rb"^(def|class|from|import) ", path.read_bytes(), re.M)
