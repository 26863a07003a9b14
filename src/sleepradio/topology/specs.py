"""Generator specs such as ``udg:n=1000,degree=10``, and ``file.py:name:n=64`` for a family."""

import math
import operator
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..base.errors import OptionError
from ..base.specs import read_settings, split_spec
from ..base.text import quoted
from ..base.user_files import find_in_file
from .assembly import Graph, assemble
from .builder import coordinate
from .errors import InputError, naming
from .generators import families
from .generators.own import Member, family_spec, topology_rng
from .generators.waypoint import waypoint
from .geometry import Point
from .limits import Limits, enforce

_Kind = Callable[[str], Any]


def _edges(text: str) -> list[families.Edge]:
    edges = []
    for item in text.split("+") if text else ():
        if not (ends := re.fullmatch(r"\s*(\d{1,18})-(\d{1,18})\s*", item)):
            raise InputError(f"edges has {quoted(item)}, expected pairs, as in edges=0-1+1-2")
        edges.append((int(ends[1]), int(ends[2])))
    return edges


def _points(text: str) -> list[Point]:
    points = [item.split("/") for item in re.split(r"(?<![eE])\+", text)] if text else []
    if any(len(point) != 2 for point in points):
        raise InputError(f"at is {quoted(text)}, expected points, as in at=0/0+0.5/-1")
    return [(coordinate(x, "x", None), coordinate(y, "y", None)) for x, y in points]


# Each generator with its parameters besides n and seed.
GENERATORS: dict[str, tuple[Callable[..., families.Shape], dict[str, _Kind]]] = {
    "udg": (families.udg, {"degree": float, "radius": float}),
    "gnp": (families.gnp, {"p": float, "degree": float}),
    "cycle": (families.cycle, {}),
    "path": (families.path, {}),
    "star": (families.star, {}),
    "clique": (families.clique, {}),
    "single-hop": (families.single_hop, {}),
    "grid": (families.grid, {"rows": int, "columns": int}),
    "tree": (families.tree, {"children": int}),
    "regular": (families.regular, {"degree": int}),
    "barabasi-albert": (families.barabasi_albert, {"m": int}),
    "bipartite": (families.bipartite, {"left": int, "right": int}),
    "lower-bound": (families.lower_bound, {}),
    "waypoint": (waypoint, {"radius": float, "speed": float, "pause": float, "rounds": int}),
    "graph": (families.listed_edges, {"edges": _edges}),
    "points": (families.listed_points, {"at": _points, "radius": float}),
}
_RANDOM = {"udg", "gnp", "tree", "regular", "barabasi-albert", "waypoint"}
# Two parameters that together imply n.
_IMPLIED_SIZE = {("rows", "columns"): operator.mul, ("left", "right"): operator.add}


def is_generator(source: str | os.PathLike[str]) -> bool:
    """Tell whether ``source`` names a generator or a family, and is no existing file."""
    return family_spec(source) is not None or (
        isinstance(source, str)
        and split_spec(source)[0] in GENERATORS
        and not os.path.isfile(source)  # noqa: PTH113 - Path.is_file raises on a long name
    )


def with_size(spec: str, n: int) -> str:
    """Give the generator ``spec`` with its node count set to ``n``."""
    with naming(spec):
        name, settings = _parse(spec)
    settings.pop("n", None)
    return ",".join([f"{name}:n={n}", *(f"{key}={text}" for key, text in settings.items())])


def is_random(spec: str | os.PathLike[str]) -> bool:
    """Tell whether the graph depends on ``load_topology``'s seed: not if the spec has its own."""
    if not is_generator(spec):
        return False
    with naming(spec):
        name, settings = _parse(str(spec))
    return (name in _RANDOM or name not in GENERATORS) and not settings.keys() & {
        "seed",
        "children",
    }


def files_of(source: str) -> list[Path]:
    """The file that loading ``source`` reads, if there is one."""
    if family := family_spec(source):
        return [Path(family.file)]
    return [] if is_generator(source) else [Path(source)]


def member_of(spec: str) -> Member:
    """Import the family that ``file.py:name:n=64`` names."""
    name, settings = _parse(spec)
    function = find_in_file(name, "family", InputError)
    if not callable(function):
        raise InputError(f"is a {type(function).__name__}, expected a function of (n, rng)")
    if "n" not in settings:
        raise InputError(f"needs a number of nodes, as in {name}:n=100")
    seed = _seed(settings["seed"]) if "seed" in settings else None
    return Member(function, _value("n", settings["n"], int), seed)


def generate(spec: str, seed: int, limits: Limits) -> Graph:
    if family_spec(spec):
        return member_of(spec).graph(seed, limits)
    name, settings = _parse(spec)
    generator, kinds = GENERATORS[name]
    if "seed" in settings:
        seed = _seed(settings.pop("seed"))
    values = {key: _value(key, text, kinds.get(key, int)) for key, text in settings.items()}
    for (first, second), combine in _IMPLIED_SIZE.items():
        if first in values and second in values:
            values.setdefault("n", combine(values[first], values[second]))
    if "at" in values:
        values.setdefault("n", len(values["at"]))
    if values.get("edges"):
        values.setdefault("n", 1 + max(map(max, values["edges"])))
    if "n" not in values:
        raise InputError(f"needs a number of nodes, as in {name}:n=100")
    n = int(values.pop("n"))
    enforce(limits, "nodes", n)

    shape = generator(families.Context(topology_rng(seed).random, limits), n, **values)

    if shape.single_hop:
        from .single_hop import single_hop

        return single_hop(enumerate({"pos": position} for position in shape.positions), {})
    labels = list(range(n))  # one int object a node, shared by its edges
    graph = assemble(labels, shape.edges, linked=shape.links is not None)
    for attributes, position in zip(graph.nodes.values(), shape.positions, strict=False):
        attributes["pos"] = position
    graph.graph.update(shape.facts)
    if shape.links:
        from .linked_graph import attach_links

        attach_links(graph, lambda: shape.edges, shape.links, [])
    return graph


def _parse(spec: str) -> tuple[str, dict[str, str]]:
    name, items = split_spec(spec)
    if family := family_spec(spec):
        name, items = f"{family.file}:{family.name}", split_spec(f":{family.settings}")[1]
    elif name not in GENERATORS:
        raise InputError(f"is not a generator; the generators are {', '.join(GENERATORS)}")
    try:
        return name, read_settings(items, ["n", *(() if family else GENERATORS[name][1]), "seed"])
    except OptionError as error:
        raise InputError(str(error)) from None


def _seed(text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise InputError(f"seed is {quoted(text)}, expected an integer") from None


def _value(key: str, text: str, kind: _Kind) -> Any:
    if kind not in (int, float):
        return kind(text)
    try:
        value = float(text)  # also for counts, so that n=1e6 works
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf or (kind is int and not value.is_integer()):
        expected = "a whole number" if kind is int else "a number"
        raise InputError(f"{key} is {quoted(text)}, expected {expected}, 0 or more")
    return int(value) if kind is int else value
