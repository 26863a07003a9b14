"""JSON with a list of nodes and a list of links: networkx, d3 and NetJSON."""

import json
import re
from typing import Any

from sleepradio.topology.draft import Draft
from sleepradio.topology.errors import InputError, quoted, unsupported
from sleepradio.topology.limits import Limits, enforce
from sleepradio.topology.readers.described import Described, second_graph


def read_node_link(text: str, draft: Draft) -> None:
    document = _parse(text, draft.limits)
    if isinstance(document, dict) and isinstance(graphs := document.get("collection"), list):
        if len(graphs) > 1:
            raise second_graph(None)
        document = graphs[0] if graphs else None
    document = document if isinstance(document, dict) else {}
    nodes, links = (
        document.get("nodes"),
        document.get("links") or document.get("edges", document.get("links")),
    )
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise InputError(unsupported('JSON without the lists "nodes" and "links" (or "edges")'))
    if document.get("links") and document.get("edges"):
        raise InputError('has both "links" and "edges"; keep the one you want')
    enforce(draft.limits, "nodes", len(nodes))
    enforce(draft.limits, "edges", len(links))
    draft.directed = document.get("directed") is True

    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    ends = [_ends(link, at) for at, link in enumerate(links)]
    ids, by_place = _ids(nodes, ends, draft)
    graph = Described(draft)
    for at, (identity, node) in enumerate(zip(ids, nodes, strict=True)):
        if identity is None or isinstance(identity, dict):
            raise InputError(f'nodes[{at}] has no "id"')
        graph.node(identity, _attributes(node), None)
    for source, target in ends:
        graph.edge(*((ids[source], ids[target]) if by_place else (source, target)), None)
    graph.close()


def _parse(text: str, limits: Limits) -> Any:
    try:
        document = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is damaged or cut short: {error.msg}", error.lineno) from None
    except ValueError:
        raise InputError("the JSON holds a number with thousands of digits") from None
    except RecursionError:
        enforce(limits, "nesting", 900)
        raise InputError("the JSON has more levels of nesting than Python can parse") from None
    level, depth = [document], 0
    while level := [item for item in level if isinstance(item, dict | list)]:
        depth += 1
        enforce(limits, "nesting", depth)
        level = [
            child for item in level for child in (item.values() if isinstance(item, dict) else item)
        ]
    return document


def _ends(link: Any, at: int) -> tuple[Any, Any]:
    ends: list[Any] = link[:2] if isinstance(link, list) else []
    if isinstance(link, dict):
        ends = [link.get("source", link.get("from")), link.get("target", link.get("to"))]
    # d3 replaces each end by its node when it runs a layout.
    ends = [end.get("id", end.get("index")) if isinstance(end, dict) else end for end in ends]
    if len(ends) < 2 or None in ends:
        raise InputError(f'link {at + 1} needs a "source" and a "target", found {quoted(link)}')
    return ends[0], ends[1]


def _ids(nodes: list[Any], ends: list[tuple[Any, Any]], draft: Draft) -> tuple[list[Any], bool]:
    """The id of each node, and whether links give places in the list instead, as old d3 does."""
    places = all(type(end) is int and 0 <= end < len(nodes) for pair in ends for end in pair)
    if not any("id" in node for node in nodes):
        if places:
            return list(range(len(nodes))), True
        return [node.get("name", node.get("key")) for node in nodes], False
    ids = [node.get("id") for node in nodes]
    kinds: dict[str, type] = {}
    for identity in ids:
        if kinds.setdefault(str(identity), type(identity)) is not type(identity):
            raise InputError(f"the id {quoted(identity)} is used both as text and as a number")
        if re.search("[\ud800-\udfff]", str(identity)):
            raise InputError(f"the id {quoted(identity)} is not valid Unicode")
    if places and any(str(end) not in kinds for pair in ends for end in pair):
        draft.notes.append(
            "read each link's ends as places in the list of nodes, since they are not ids"
        )
        return ids, True
    return ids, False


def _attributes(node: dict[str, Any]) -> dict[str, Any]:
    """Lift the position out of the places where writers nest it."""
    found = dict(node)
    for key in ("properties", "attributes", "location", "position", "pos"):
        nested = found.get(key)
        if isinstance(nested, list):
            nested = dict(zip("xyz", nested, strict=False))
        if isinstance(nested, dict):
            found = nested | found
    return found
