"""What GraphML, GEXF, GML, JSON and others share: nodes described by attributes."""

import re
from collections.abc import Mapping

from ...base.text import counted, quoted
from ..builder import GraphBuilder, coordinate
from ..errors import InputError
from ..geometry import Point, is_on_earth
from ..tables import column_names

_MISSING = ("", "none", "null")


class AttributedNodes:
    """Collects nodes and edges in any order, and settles their positions at the end."""

    def __init__(self, builder: GraphBuilder) -> None:
        self._builder = builder
        self._in_degrees: set[int] = set()
        self._unusable: list[InputError] = []

    def node(self, name: object, attributes: Mapping[str, object], line: int | None) -> None:
        identity = _identity(name, "a node has no id", line)
        given = {
            column_names.simplify(key): value
            for key, value in attributes.items()
            if isinstance(value, str | int | float) and str(value).strip().lower() not in _MISSING
        }
        names, values = list(given), list(given.values())
        degrees = column_names.degrees(names)
        places = degrees or column_names.axes(names)
        point: Point | None = None
        try:
            if places:
                point = tuple(
                    coordinate(values[at], f"{names[at]} of node {quoted(identity)}", line)
                    for at in places
                )
            if point and degrees and not is_on_earth(point):
                raise InputError(f"node {quoted(identity)} is at impossible degrees", line)
        except InputError as error:
            point = None
            self._unusable.append(error)
        label = column_names.find(names, column_names.LABELS)
        self._builder.declare(identity, line, point, None if label is None else str(values[label]))
        if point and degrees:
            self._in_degrees.add(self._builder.index[identity])

    def edge(self, source: object, target: object, line: int | None) -> None:
        builder = self._builder
        tail = builder.node(_identity(source, "an edge has no source", line), line)
        head = builder.node(_identity(target, "an edge has no target", line), line)
        builder.edge(tail, head, line)

    def close(self, *, points: bool = False) -> None:
        """Nodes without edges are joined within the radius. With ``points``, there must be one."""
        builder = self._builder
        if undeclared := [
            name for name, at in builder.index.items() if at not in builder.attributes
        ]:
            builder.notes.append(
                f"added {counted(len(undeclared), 'node')} that only edges name, "
                f"such as {quoted(undeclared[0])}"
            )
        builder.geographic = bool(self._in_degrees)
        placed = {at: node for at, node in builder.attributes.items() if "pos" in node}
        flat = any(len(node["pos"]) == 2 for node in placed.values())
        for at, node in placed.items():
            if builder.geographic and at not in self._in_degrees:
                del node["pos"]  # a drawing's x and y have no place among degrees
            elif flat:
                node["pos"] = node["pos"][:2]
        if points or (builder.options.radius is not None and placed and not builder.tails):
            self._join()
            return
        builder.options.allow_only("a file that lists its edges")
        if self._unusable:
            builder.notes.append(
                f"dropped {counted(len(self._unusable), 'position')}, as {self._unusable[0]}"
            )
        if len(placed) > 1 and not builder.tails:
            builder.notes.append("has positions but no edges (give --radius to join them)")

    def _join(self) -> None:
        builder = self._builder
        radius = builder.required_radius()
        placed = {name: builder.attributes[at] for name, at in builder.index.items()}
        if unplaced := [name for name, node in placed.items() if "pos" not in node]:
            example = quoted(unplaced[0])
            which = f"{counted(len(unplaced), 'node')} without a position, such as {example}"
            if 2 * len(unplaced) > len(placed):  # most nodes would be left out
                raise next(iter(self._unusable), InputError(f"has {which}"))
            builder.notes.append(f"left out {which}")
            builder.index.clear()
            builder.attributes = {
                builder.node(k): node for k, node in placed.items() if "pos" in node
            }
        builder.join_within(radius)


def _identity(name: object, fault: str, line: int | None) -> str:
    if name is None or isinstance(name, dict):
        raise InputError(fault, line)
    if isinstance(name, float) and name.is_integer():  # JSON has one kind of number
        name = int(name)
    text = str(tuple(name) if isinstance(name, list) else name)
    if not text.isascii() and re.search("[\ud800-\udfff]", text):
        raise InputError(f"the id {quoted(text)} is not valid Unicode", line)
    return text


def second_graph(line: int | None) -> InputError:
    return InputError("holds more than one graph; save the one you want in a file of its own", line)
