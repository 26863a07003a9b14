"""GraphML and GEXF.

networkx's readers are not used: they go by exact namespaces, so they refuse current Gephi
files, and they fail on attributes that play no part in a topology, without giving a line.
"""

from ...base.text import quoted
from ..builder import GraphBuilder
from ..errors import InputError, unsupported
from .attributed_nodes import AttributedNodes, second_graph
from .xml_stream import Element, elements


def read_graphml(text: str, draft: GraphBuilder) -> None:
    graph = AttributedNodes(draft)
    keys: dict[str | None, str] = {}
    defaults: dict[str, str] = {}
    frames: list[Element] = []
    graphs = 0
    for element in elements(text, "graphml", draft.limits):
        tag, get, line = element.tag, element.attributes.get, element.line
        if tag in ("node", "edge", "graph") and (element.foreign or element.inside("data")):
            continue
        if tag == "edge":
            graph.edge(get("source"), get("target"), line)
            around = element.parent.attributes if element.parent else {}
            default = "true" if around.get("edgedefault") == "directed" else "false"
            draft.orient(get("directed", default) in ("true", "1"))
        elif tag == "node" and get("yfiles.foldertype"):
            frames.append(element)
        elif tag == "node":
            graph.node(get("id"), defaults | element.found, line)
        elif tag == "default" and element.parent:
            element.parent.found["default"] = element.text
        elif tag == "key":
            keys[get("id")] = get("attr.name") or get("id", "")
            if element.found and get("for", "all") in ("node", "all"):
                defaults[keys[get("id")]] = element.found["default"]
        elif tag == "hyperedge":
            raise InputError(unsupported("A hyperedge"), line)
        elif tag == "graph" and not element.inside("graph"):
            graphs += 1
            if graphs > 1:
                raise second_graph(line)
            _compare(draft, "node", get("parse.nodes"), line)
            _compare(draft, "edge", get("parse.edges"), line)
        elif (owner := element.inside("node", "edge", "graph")) and owner.tag == "node":
            if tag == "data":
                owner.found[keys.get(get("key"), get("key", ""))] = element.text
            elif tag == "Geometry":  # yEd
                owner.found |= {axis: get(axis, "") for axis in "xy"}
            elif tag == "NodeLabel":
                owner.found.setdefault("label", element.text)
    if not graphs:
        raise InputError("has no <graph> element")
    for frame in frames:  # yEd's frame around a group is a node only if an edge ends there
        if frame.attributes.get("id") in draft.index:
            graph.node(frame.attributes["id"], frame.found, frame.line)
    graph.close()


def read_gexf(text: str, draft: GraphBuilder) -> None:
    graph = AttributedNodes(draft)
    titles: dict[str | None, str] = {}
    defaults: dict[str, str] = {}
    graphs = 0
    for element in elements(text, "gexf", draft.limits):
        tag, get, line = element.tag, element.attributes.get, element.line
        if tag in ("node", "edge", "graph") and element.foreign:
            continue
        if tag == "edge":
            graph.edge(get("source"), get("target"), line)
            around = element.inside("graph")
            default = around.attributes.get("defaultedgetype") if around else None
            draft.orient(get("type", default) == "directed")
        elif tag == "node":
            graph.node(get("id"), defaults | element.found | {"label": get("label")}, line)
        elif tag == "default" and element.parent:
            element.parent.found["default"] = element.text
        elif (
            tag == "attribute"
            and element.parent
            and element.parent.attributes.get("class") != "edge"
        ):
            titles[get("id")] = get("title", "")
            if element.found:
                defaults[get("title", "")] = element.found["default"]
        elif tag in ("nodes", "edges") and not element.inside("node"):
            _compare(draft, tag[:-1], get("count"), line)
        elif tag == "graph":
            graphs += 1
            if graphs > 1:
                raise second_graph(line)
            if get("mode") == "dynamic":
                draft.notes.append("merged all times of a dynamic graph")
        elif owner := element.inside("node"):
            if tag == "attvalue":
                owner.found[titles.get(get("for") or get("id"), "")] = get("value", "")
            elif tag == "position":
                owner.found |= element.attributes
    if not graphs:
        raise InputError("has no <graph> element")
    graph.close()


def _compare(draft: GraphBuilder, noun: str, declared: str | None, line: int) -> None:
    if declared and declared.isdecimal() and len(declared) < 100:
        found = len(draft.attributes if noun == "node" else draft.tails)
        draft.compare_count(noun, int(declared), found)
    elif declared:
        draft.notes.append(f"ignored the {noun} count {quoted(declared)} in line {line}")
