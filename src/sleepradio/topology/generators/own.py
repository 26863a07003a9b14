"""A user's own family of graphs: a function of ``(n, rng)``, or ``file.py:name`` for one."""

import os
import random
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from traceback import extract_tb
from typing import Any, NamedTuple, TypeAlias

import attrs

from ...base.errors import last_line_in
from ...base.global_random import watching_global_generators
from ...base.text import error_text, printable, safe_repr
from ...base.types import is_single_hop
from ...base.values import protocol_name
from ..assembly import Graph
from ..errors import InputError, TopologyError
from ..limits import Limits, enforce

FamilyFunction: TypeAlias = Callable[..., Any]

_SPEC = re.compile(r"(.+?\.py):\s*(\w+)\s*(?::(.*))?", re.DOTALL)


class FamilySpec(NamedTuple):
    """The parts of ``file.py:name:settings``."""

    file: str
    name: str
    settings: str


def family_spec(source: object) -> FamilySpec | None:
    """Split a text that names a family. The name of an existing file never does.

    >>> family_spec("graphs.py:ladder:n=64")
    FamilySpec(file='graphs.py', name='ladder', settings='n=64')
    """
    if not isinstance(source, str) or os.path.isfile(source):  # noqa: PTH113 (false for odd names)
        return None
    parts = _SPEC.fullmatch(source)
    return FamilySpec(*parts.groups("")) if parts else None


def without_size(function: FamilyFunction) -> tuple[FamilyFunction, Any]:
    """Take ``partial(family, n=64)`` apart. The size of any other function is ``None``."""
    if not isinstance(function, partial) or "n" not in function.keywords:
        return function, None
    others = {key: value for key, value in function.keywords.items() if key != "n"}
    rest = partial(function.func, *function.args, **others)
    return rest if others or function.args else function.func, function.keywords["n"]


def family_name(function: FamilyFunction) -> str:
    """What errors and reports call a function, such as ``ladder`` or ``ladder(width=3)``."""
    bound = function.keywords if isinstance(function, partial) else {}
    settings = ", ".join(f"{key}={safe_repr(value)}" for key, value in bound.items())
    return protocol_name(function) + (f"({settings})" if settings else "")


@attrs.frozen
class Member:
    """One size of a family. It can be sent to a worker that lacks the family's file."""

    function: FamilyFunction
    n: int
    seed: int | None = None
    """If it is set, it replaces the run's seed."""

    def graph(self, seed: int, limits: Limits) -> Graph:
        import networkx as nx

        enforce(limits, "nodes", self.n)
        seed = seed if self.seed is None else self.seed
        graph = self._call(seed)
        if not isinstance(graph, nx.Graph):
            what = "None" if graph is None else f"a {type(graph).__name__}"
            raise InputError(f"the family returned {what}, expected a networkx.Graph")
        if graph.is_directed():
            raise InputError(
                "the family returned a directed graph, but being neighbours works both ways: "
                "return graph.to_undirected()"
            )
        if self.n and not graph:
            raise InputError(f"the family returned a graph without nodes for n={self.n}")
        enforce(limits, "nodes", len(graph))
        if is_single_hop(graph):
            return graph
        enforce(limits, "edges", graph.number_of_edges())
        if graph.is_multigraph() or nx.number_of_selfloops(graph):  # neither affects a run
            graph = nx.Graph(graph)
            graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        return graph

    def _call(self, seed: int) -> object:
        name = family_name(self.function)
        with watching_global_generators(f"the family {name}", "the rng that it is given"):
            try:
                return self.function(self.n, topology_rng(seed))
            except (Exception, SystemExit) as error:
                where = f"with n={self.n} and seed {safe_repr(seed)}{_line(error)}"
                raise TopologyError(
                    printable(f"the family {name}(n, rng) raised {where}: {error_text(error)}")
                ) from error


def topology_rng(seed: int) -> random.Random:
    """Seeded by text, since Random(-1) is Random(1). Hexadecimal has no limit on its length."""
    return random.Random(f"topology {seed:x}")


def _line(error: BaseException) -> str:
    """The last line that the error passed through in the family's own file."""
    frames = extract_tb(error.__traceback__)[1:]
    if not frames:
        return ""
    file = frames[0].filename
    return f" ({Path(file).name}, line {last_line_in(file, error)})"
