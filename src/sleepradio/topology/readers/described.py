"""What GraphML, GEXF, GML and JSON share: nodes described by attributes."""

from collections.abc import Mapping

from sleepradio.topology.draft import Draft, coordinate
from sleepradio.topology.errors import InputError, counted, quoted
from sleepradio.topology.geometry import Point, is_on_earth
from sleepradio.topology.readers import columns

_MISSING = ("", "none", "null")


class Described:
    """Collects nodes and edges in any order, and settles their positions at the end."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._in_degrees: set[int] = set()
        self._unusable = 0

    def node(self, name: object, attributes: Mapping[str, object], line: int | None) -> None:
        identity = _identity(name, "a node has no id", line)
        given = {
            columns.simplify(key): value
            for key, value in attributes.items()
            if isinstance(value, str | int | float) and str(value).strip().lower() not in _MISSING
        }
        names, values = list(given), list(given.values())
        degrees = columns.degrees(names)
        places = degrees or columns.axes(names)
        point: Point | None = None
        # igraph writes NaN for the attributes that a node lacks.
        if places and all(str(values[at]).strip().lower() == "nan" for at in places):
            self._unusable += 1
        elif places:
            point = tuple(
                coordinate(values[at], f"{names[at]} of node {quoted(identity)}", line)
                for at in places
            )
        if point and degrees and not is_on_earth(point):
            self._unusable += 1
            point = None
        label = columns.find(names, columns.LABELS)
        self._draft.declare(identity, line, point, None if label is None else str(values[label]))
        if point and degrees:
            self._in_degrees.add(self._draft.index[identity])

    def edge(self, source: object, target: object, line: int | None) -> None:
        draft = self._draft
        tail = draft.node(_identity(source, "an edge has no source", line), line)
        head = draft.node(_identity(target, "an edge has no target", line), line)
        draft.edge(tail, head, line)

    def close(self) -> None:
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
        if self._unusable:
            draft.notes.append(
                f"dropped {counted(self._unusable, 'position')} of NaN or impossible degrees"
            )


def _identity(name: object, complaint: str, line: int | None) -> str:
    if name is None or isinstance(name, dict):
        raise InputError(complaint, line)
    if isinstance(name, float) and name.is_integer():  # JSON has one kind of number
        name = int(name)
    return str(tuple(name) if isinstance(name, list) else name)


def second_graph(line: int | None) -> InputError:
    return InputError("holds more than one graph; save the one you want in a file of its own", line)
