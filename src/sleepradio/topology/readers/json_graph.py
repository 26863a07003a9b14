"""JSON with a list of nodes and a list of links: networkx, d3 and NetJSON."""

import json
from typing import Any

from ...base.text import quoted
from ..builder import GraphBuilder
from ..errors import InputError, unsupported
from ..limits import Limits, enforce
from ..tables import column_names
from .attributed_nodes import AttributedNodes, second_graph
from .json_points import add_points, flattened, id_keys


def read_node_link(text: str, builder: GraphBuilder) -> None:
    document = _parse(text, builder.limits)
    if isinstance(document, dict) and isinstance(graphs := document.get("collection"), list):
        graphs = [graph for graph in graphs if isinstance(graph, dict) and "nodes" in graph]
        if len(graphs) > 1:
            raise second_graph(None)
        document = graphs[0] if graphs else None
    top = document if isinstance(document, dict) else {}
    nodes, links = top.get("nodes"), top.get("links") or top.get("edges", top.get("links"))
    if builder.options.radius is not None and not links and add_points(nodes or document, builder):
        return
    if not isinstance(nodes, list) or not isinstance(links, list):
        if links or not add_points(document, builder):
            raise InputError(
                unsupported('JSON without positions, or the lists "nodes" and "links" (or "edges")')
            )
        return
    if document.get("links") and document.get("edges"):
        raise InputError('has both "links" and "edges"; keep the one you want')
    builder.check_size(len(nodes), len(links))
    builder.directed = document.get("directed") is True

    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    ends = [end for at, link in enumerate(links) for end in _ends(link, at)]
    ids, ends = _ids(nodes, ends, builder)
    if None in ends:
        raise InputError(
            f"an end of link {ends.index(None) // 2 + 1} is an object with no node's id"
        )
    graph = AttributedNodes(builder)
    for at, (identity, node) in enumerate(zip(ids, nodes, strict=True)):
        if identity is None or isinstance(identity, dict):
            raise InputError(f'nodes[{at}] has no "id"')
        graph.node(identity, flattened(node), None)
    for source, target in zip(ends[::2], ends[1::2], strict=True):
        graph.edge(source, target, None)
    graph.close()


def _parse(text: str, limits: Limits) -> Any:
    try:
        document = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(f"the JSON is damaged or cut short: {error.msg}", error.lineno) from None
    except ValueError:
        raise InputError("the JSON holds a number with thousands of digits") from None
    except RecursionError:
        enforce(limits, "nesting", 900)  # Python gives up at about 1,000 levels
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
    if len(ends) < 2 or None in ends:
        raise InputError(f'link {at + 1} needs a "source" and a "target", found {quoted(link)}')
    return ends[0], ends[1]


def _keyed(ends: list[Any], key: str) -> list[Any]:
    """An end may be a whole node, as after d3 has run a layout."""
    return [end.get(key, end.get("index")) if isinstance(end, dict) else end for end in ends]


def _ids(nodes: list[Any], given: list[Any], builder: GraphBuilder) -> tuple[list[Any], list[Any]]:
    """Give the id of each node and of each end. Old d3 gives an end's place in the list instead."""
    ends = _keyed(given, "id")
    may_be_places = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if not any("id" in node for node in nodes):
        for key in id_keys(nodes):
            ids, keyed = [node[key] for node in nodes], _keyed(given, key)
            if may_be_places and column_names.simplify(key) not in column_names.IDS:
                break
            if set(map(str, keyed)) <= set(map(str, ids)):
                return ids, keyed
        if may_be_places:
            return list(range(len(nodes))), ends
        named = next(id_keys(nodes), "name")
        return [node.get("name", node.get("key", node.get(named))) for node in nodes], ends
    ids = [node.get("id") for node in nodes]
    kinds: dict[str, type] = {}
    for identity in ids:
        if kinds.setdefault(str(identity), type(identity)) is not type(identity):
            raise InputError(f"the id {quoted(identity)} is used both as text and as a number")
    if may_be_places and any(str(end) not in kinds for end in ends):
        builder.notes.append(
            "read each link's ends as places in the list of nodes, since they are not ids"
        )
        return ids, [ids[end] for end in ends]
    return ids, ends
