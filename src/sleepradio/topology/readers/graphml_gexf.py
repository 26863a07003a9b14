"""GraphML and GEXF.

networkx's readers are not used: they go by exact namespaces, so they refuse current Gephi
files, and they fail on attributes that play no part in a topology, without giving a line.
"""

from collections.abc import Iterator

from ...base.text import quoted
from ..builder import GraphBuilder
from ..errors import InputError, unsupported
from .attributed_nodes import AttributedNodes, second_graph
from .xml_stream import Element, elements


def read_graphml(text: str, builder: GraphBuilder) -> None:
    graph = AttributedNodes(builder)
    keys: dict[str | None, str] = {}
    defaults: dict[str, str] = {}
    frames: list[Element] = []
    for element in _of_one_graph(text, "graphml", builder):
        tag, get, line, parent = element.tag, element.attributes.get, element.line, element.parent
        if tag == "edge":
            graph.edge(get("source"), get("target"), line)
            around = parent.attributes if parent else {}
            default = "true" if around.get("edgedefault") == "directed" else "false"
            builder.orient(get("directed", default) in ("true", "1"))
        elif tag == "node" and get("yfiles.foldertype"):
            frames.append(element)
        elif tag == "node":
            graph.node(get("id"), defaults | element.found, line)
        elif tag == "key":
            keys[get("id")] = get("attr.name") or get("id", "")
            if element.found and get("for", "all") in ("node", "all"):
                defaults[keys[get("id")]] = element.found["default"]
        elif tag == "hyperedge":
            raise InputError(unsupported("A hyperedge"), line)
        elif tag == "graph" and not element.inside("graph"):
            _compare_count(builder, "node", get("parse.nodes"), line)
            _compare_count(builder, "edge", get("parse.edges"), line)
        elif (owner := element.inside("node", "edge", "graph")) and owner.tag == "node":
            if tag == "data":
                owner.found[keys.get(get("key"), get("key", ""))] = element.text
            elif tag == "Geometry":  # yEd
                owner.found |= {axis: get(axis, "") for axis in "xy"}
            elif tag == "NodeLabel":
                owner.found.setdefault("label", element.text)
    for frame in frames:  # yEd's frame around a group is a node only if an edge ends there
        if frame.attributes.get("id") in builder.index:
            graph.node(frame.attributes["id"], frame.found, frame.line)
    graph.close()


def read_gexf(text: str, builder: GraphBuilder) -> None:
    graph = AttributedNodes(builder)
    titles: dict[str | None, str] = {}
    defaults: dict[str, str] = {}
    for element in _of_one_graph(text, "gexf", builder):
        tag, get, line, parent = element.tag, element.attributes.get, element.line, element.parent
        if tag == "edge":
            graph.edge(get("source"), get("target"), line)
            around = element.inside("graph")
            default = around.attributes.get("defaultedgetype") if around else None
            builder.orient(get("type", default) == "directed")
        elif tag == "node":
            graph.node(get("id"), defaults | element.found | {"label": get("label")}, line)
        elif tag == "attribute" and parent and parent.attributes.get("class") != "edge":
            titles[get("id")] = get("title", "")
            if element.found:
                defaults[get("title", "")] = element.found["default"]
        elif tag in ("nodes", "edges") and not element.inside("node"):
            _compare_count(builder, tag[:-1], get("count"), line)
        elif tag == "graph":
            if get("mode") == "dynamic":
                builder.notes.append("merged all times of a dynamic graph")
        elif owner := element.inside("node"):
            if tag == "attvalue":
                owner.found[titles.get(get("for") or get("id"), "")] = get("value", "")
            elif tag == "position":
                owner.found |= element.attributes
    graph.close()


def _of_one_graph(text: str, root: str, builder: GraphBuilder) -> Iterator[Element]:
    """The elements of a file that must hold one graph, without the look-alikes of extensions."""
    found, is_graphml = False, root == "graphml"  # only GraphML has <data> and nested graphs
    for element in elements(text, root, builder.limits):
        is_structure = element.tag in ("node", "edge", "graph")
        if is_structure and (element.other_namespace or (is_graphml and element.inside("data"))):
            continue
        if element.tag == "graph" and not (is_graphml and element.inside("graph")):
            if found:
                raise second_graph(element.line)
            found = True
        if element.tag == "default" and element.parent:
            element.parent.found["default"] = element.text
        yield element
    if not found:
        raise InputError("has no <graph> element")


def _compare_count(builder: GraphBuilder, noun: str, declared: str | None, line: int) -> None:
    if declared and declared.isdecimal() and len(declared) < 100:
        found = len(builder.attributes if noun == "node" else builder.tails)
        builder.compare_count(noun, int(declared), found)
    elif declared:
        builder.notes.append(f"ignored the {noun} count {quoted(declared)} in line {line}")
