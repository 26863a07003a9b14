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

    def __init__(self, draft: GraphBuilder) -> None:
        self._draft = draft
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
        self._draft.declare(identity, line, point, None if label is None else str(values[label]))
        if point and degrees:
            self._in_degrees.add(self._draft.index[identity])

    def edge(self, source: object, target: object, line: int | None) -> None:
        draft = self._draft
        tail = draft.node(_identity(source, "an edge has no source", line), line)
        head = draft.node(_identity(target, "an edge has no target", line), line)
        draft.edge(tail, head, line)

    def close(self, *, points: bool = False) -> None:
        """Nodes without edges are joined within the radius. With ``points``, there must be one."""
        draft = self._draft
        if undeclared := [name for name, at in draft.index.items() if at not in draft.attributes]:
            draft.notes.append(
                f"added {counted(len(undeclared), 'node')} that only edges name, "
                f"such as {quoted(undeclared[0])}"
            )
        draft.geographic = bool(self._in_degrees)
        placed = {at: node for at, node in draft.attributes.items() if "pos" in node}
        flat = any(len(node["pos"]) == 2 for node in placed.values())
        for at, node in placed.items():
            if draft.geographic and at not in self._in_degrees:
                del node["pos"]  # a drawing's x and y have no place among degrees
            elif flat:
                node["pos"] = node["pos"][:2]
        if points or (draft.options.radius is not None and placed and not draft.tails):
            self._join()
            return
        draft.options.allow_only("a file that lists its edges")
        if self._unusable:
            draft.notes.append(
                f"dropped {counted(len(self._unusable), 'position')}, as {self._unusable[0]}"
            )
        if len(placed) > 1 and not draft.tails:
            draft.notes.append("has positions but no edges (give --radius to join them)")

    def _join(self) -> None:
        draft = self._draft
        radius = draft.required_radius()
        placed = {name: draft.attributes[at] for name, at in draft.index.items()}
        if lost := [name for name, node in placed.items() if "pos" not in node]:
            which = f"{counted(len(lost), 'node')} without a position, such as {quoted(lost[0])}"
            if 2 * len(lost) > len(placed):
                raise next(iter(self._unusable), InputError(f"has {which}"))
            draft.notes.append(f"left out {which}")
            draft.index.clear()
            draft.attributes = {draft.node(k): node for k, node in placed.items() if "pos" in node}
        draft.join_within(radius)


def _identity(name: object, complaint: str, line: int | None) -> str:
    if name is None or isinstance(name, dict):
        raise InputError(complaint, line)
    if isinstance(name, float) and name.is_integer():  # JSON has one kind of number
        name = int(name)
    text = str(tuple(name) if isinstance(name, list) else name)
    if not text.isascii() and re.search("[\ud800-\udfff]", text):
        raise InputError(f"the id {quoted(text)} is not valid Unicode", line)
    return text


def second_graph(line: int | None) -> InputError:
    return InputError("holds more than one graph; save the one you want in a file of its own", line)
