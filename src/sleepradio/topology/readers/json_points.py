"""Positions in JSON: GeoJSON, an object of nodes by name, or a list of nodes."""

import contextlib
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ...base.text import counted, quoted
from ..builder import GraphBuilder, coordinate
from ..errors import InputError
from ..tables import column_names
from ..tables.positions import note_if_degrees
from .attributed_nodes import AttributedNodes

_ID_LIKE = "(id|name|label|key|addr|address|mac|node|mote|eui64)$"
_NESTED = ("properties", "attributes", "location", "position", "pos", "coordinates", "coords")
_DEGREES = r"(?i)CRS:?84|\b(4326|4979|4269|4258)\b"
_WEB_MERCATOR = r"\b(3857|3785|900913|102100|102113)\b"
_MERCATOR_RADIUS = 6_378_137  # in metres, by its definition


def add_points(document: Any, builder: GraphBuilder) -> bool:
    """Add the document's points and return true, or return false if it holds none."""
    names = None
    if isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature"):
        nodes = list(_features(document, builder))
        builder.reading = "GeoJSON points"
    else:
        # The nodes may be wrapped, as in {"items": [...]}.
        inner = _containers(document) if isinstance(document, dict) else []
        document = inner[0] if len(inner) == 1 and _containers(inner[0]) else document
        items = _containers(document)
        if not items or len(items) < len(document):
            return False
        names = list(document) if isinstance(document, dict) else None
        if isinstance(items[0], list) and not _are_points(items, names, builder):
            return False
        nodes = [flattened(item if isinstance(item, dict) else {"pos": item}) for item in items]
        if not any(map(_names_a_place, nodes)):
            return False
        builder.reading = "Positions in JSON"
    if names is None:
        key = next(id_keys(nodes), "")
        names = [node.get(key) for node in nodes] if key else list(range(len(nodes)))
        builder.reading += f', named by "{key}"' if key else ", numbered from 0"
    graph = AttributedNodes(builder)
    for name, node in zip(names, nodes, strict=True):
        graph.node(name, node, None)
    graph.close(points=True)
    note_if_degrees(builder, "in each node")
    return True


def _are_points(lists: list[Any], names: list[str] | None, builder: GraphBuilder) -> bool:
    """Bare lists of numbers could as well be edges, neighbours, or whole columns."""
    if builder.options.radius is None or max(map(len, lists)) > 3:
        return False
    if names:
        are_columns = len(names) < 5 and _names_a_place(names)  # at most id, x, y and z
        return not are_columns
    if all(isinstance(row, list) and row and type(row[0]) is int for row in lists):
        axes = " ".join("xyz"[: len(lists[0])])
        builder.notes.append(f"read lists such as {quoted(lists[0])} as {axes}, with no ids")
    return True


def _names_a_place(keys: Iterable[str]) -> bool:
    return bool(column_names.place(list(map(column_names.simplify, keys))))


def _containers(value: Any) -> list[Any]:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return [item for item in items if isinstance(item, dict | list)]


def _features(document: dict[str, Any], builder: GraphBuilder) -> Iterator[dict[str, Any]]:
    features = _containers(document.get("features", [document]))
    systems = set()
    skipped = 0
    for feature in features:
        shape = feature.get("geometry") if isinstance(feature, dict) else None
        if not (isinstance(shape, dict) and shape.get("type") == "Point"):
            skipped += 1
            continue
        given = feature.get("properties") if isinstance(feature.get("properties"), dict) else {}
        known = {k: v for k, v in given.items() if re.search(_ID_LIKE, column_names.simplify(k))}
        place = shape["coordinates"] if isinstance(shape.get("coordinates"), list) else ()
        # Older files may name a coordinate system, at any of these levels.
        system = _crs_name(shape.get("crs") or feature.get("crs") or document.get("crs"))
        systems.add(system)
        yield {"id": feature.get("id")} | known | _position(place, system)
    for system in sorted(systems):
        if re.search(_WEB_MERCATOR, system):
            builder.notes.append("converted the positions from Web Mercator to degrees")
        elif not re.search(_DEGREES, system):
            builder.notes.append(
                f"took the coordinates of the system {quoted(system)} for x and y on a plane, so "
                "--radius is in their unit (for metres on the ground, save the file in WGS 84)"
            )
    if skipped == len(features):
        raise InputError("the GeoJSON has no Point features")
    if skipped:
        builder.notes.append(f"skipped {counted(skipped, 'feature')} other than points")


def _crs_name(crs: Any) -> str:
    given = crs.get("properties") if isinstance(crs, dict) else None
    return " ".join(map(str, given.values())) if isinstance(given, dict) else str(crs or "CRS84")


def _position(place: Sequence[Any], system: str) -> dict[str, Any]:
    if re.search(_WEB_MERCATOR, system) and len(place) > 1:
        # Its metres are true only at the equator: at 60 degrees, two are one on the ground.
        with contextlib.suppress(InputError):  # the node is then left out, as any without a place
            x, y = (coordinate(value, "", None) / _MERCATOR_RADIUS for value in place[:2])
            place = math.degrees(x), math.degrees(2 * math.atan(math.tanh(y / 2)))
    elif not re.search(_DEGREES, system):
        return dict(zip("xy", place, strict=False))
    return dict(zip(("longitude", "latitude"), place, strict=False))


def id_keys(nodes: list[dict[str, Any]]) -> Iterator[str]:
    """Give the keys that have a different value in each node, the likeliest ids first."""

    def rank(key: str) -> tuple[int, bool]:
        name = column_names.simplify(key)
        return [*column_names.IDS, name].index(name), name.endswith(("name", "label"))

    keys = (
        key for node in nodes[:1] for key in node if re.search(_ID_LIKE, column_names.simplify(key))
    )
    for key in sorted(keys, key=rank):
        values = [node.get(key) for node in nodes]
        plain = all(isinstance(value, str | int | float) for value in values)
        if plain and len(set(map(str, values))) == len(nodes):
            yield key


def flattened(node: dict[str, Any]) -> dict[str, Any]:
    """A node with its position out of the places where writers nest it."""
    found = dict(node)
    for key in _NESTED:
        nested = found.get(key)
        if isinstance(nested, list):
            nested = dict(zip("xyz", nested, strict=False))
        if isinstance(nested, dict):
            found = nested | found
    return found
