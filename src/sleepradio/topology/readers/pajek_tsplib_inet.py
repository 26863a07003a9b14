"""Formats with a section of numbered nodes, and one of edges: Pajek, TSPLIB and Inet.

networkx's Pajek reader is not used: it merges nodes with equal labels, and misreads lists of
neighbours and files with both arcs and edges.
"""

import contextlib
import itertools
import math
import re
from collections.abc import Iterator

from ...base.text import quoted
from ..builder import GraphBuilder, coordinate, finite, whole
from ..errors import InputError, unsupported
from ..tables.split import Row, expected, is_number, split_rows
from .attributed_nodes import AttributedNodes, second_graph
from .dimacs_metis_mtx import node_index

_PAJEK_EDGES = ("edges", "arcs", "edgeslist", "arcslist", "matrix")


def read_pajek(text: str, builder: GraphBuilder) -> None:
    section = ""
    size: int | None = None
    left = at = 0  # the nodes on the first of two sides, and the row of a matrix
    nodes: dict[int, dict[str, str]] = {}
    for line, fields in split_rows(re.sub(r"(?m)^[ \t]*+\*[ \t]*+", "*", text)):
        if fields[0].startswith("*"):
            word, at = re.split(r"\W", fields[0][1:].lower())[0], 0
            if word == "vertices" and section in ("partition", "vector", "permutation", "cluster"):
                continue  # a project's values for each node
            section = word
            if word == "vertices":
                if size is not None:
                    raise second_graph(line)
                size = whole("".join(fields[1:2]), "the node count", line)
                left = whole(fields[2], "the node count", line) if len(fields) > 2 else 0
                builder.check_size(size, 0, line)
                builder.number_nodes(size)
        elif size is None:
            raise expected('"*Vertices COUNT"', (line, fields))
        elif section == "vertices":
            place = zip("xyz", itertools.takewhile(is_number, fields[2:]), strict=False)
            nodes[node_index(fields[0], size, line)] = dict(place, label="".join(fields[1:2]))
        elif section in _PAJEK_EDGES:
            if section == "matrix":
                if len(fields) != size - left or at >= (left or size):
                    raise expected("a row of the matrix", (line, fields))
                tail, at = at, at + 1
                heads = [
                    left + k for k, cell in enumerate(fields) if finite(cell, "an entry", line)
                ]
            else:
                ends = fields[fields[0].endswith(":") :]  # after the number of a relation
                ends = ends if section.endswith("list") else ends[:2]
                if len(ends) < (1 if section.endswith("list") else 2):
                    raise expected("two nodes", (line, fields))
                tail, *heads = (node_index(end.removeprefix("-"), size, line) for end in ends)
            for head in heads:
                builder.edge(tail, head, line)
                builder.orient(section.startswith("arcs") or (section == "matrix" and not left))
    if size is None:
        raise InputError('has no "*Vertices COUNT"')
    has_layout = len({(node.get("x"), node.get("y")) for node in nodes.values()}) > 1
    graph = AttributedNodes(builder)
    for at in range(size):
        node = nodes.get(at, {})
        graph.node(at + 1, node if has_layout else {"label": node.get("label")}, None)
    graph.close()


def read_tsplib(text: str, builder: GraphBuilder) -> None:
    header: dict[str, str] = {}
    sections: dict[str, list[Row]] = {}
    rows: list[Row] = []
    for line, fields in split_rows(text):
        if is_number(fields[0]):
            rows.append((line, fields))
        else:
            key, _, value = " ".join(fields).upper().partition(":")
            header[key.strip()] = value.strip()
            rows = sections[key.strip()] = []
    if "EDGE_DATA_SECTION" in sections:
        builder.options.allow_only("a TSPLIB file of edges")
        size = whole(header.get("DIMENSION", ""), "DIMENSION", None)
        builder.check_size(size, 0, 1)
        builder.number_nodes(size)
        layout = header.get("EDGE_DATA_FORMAT", "")
        for entry in _edge_entries(sections["EDGE_DATA_SECTION"], layout):
            ends = [node_index(field, size, line) for line, field in entry]
            for head in ends[1:]:
                builder.edge(ends[0], head, entry[0][0])
        return
    if not sections.get("NODE_COORD_SECTION"):
        raise InputError(unsupported("TSPLIB without a NODE_COORD_SECTION or EDGE_DATA_SECTION"))
    metric = header.get("EDGE_WEIGHT_TYPE", "EUC")
    builder.geographic = metric.startswith("GEO")
    radius = builder.required_radius()
    if not metric.startswith(("EUC", "CEIL", "GEO")):
        builder.notes.append(f"used Euclidean distance, not the file's {quoted(metric)}")
    for line, fields in sections["NODE_COORD_SECTION"]:
        if len(fields) != 3 + metric.endswith("3D"):
            raise expected("a node and its coordinates", (line, fields))
        point = tuple(coordinate(field, "a coordinate", line) for field in fields[1:])
        if metric == "GEO":  # degrees, and minutes after the point
            point = tuple(math.trunc(value) + math.modf(value)[0] * 5 / 3 for value in point)
        name = str(whole(fields[0], "a node", line))
        builder.declare(name, line, point[::-1] if builder.geographic else point, None)
    if "DIMENSION" in header:
        size = whole(header["DIMENSION"], "DIMENSION", None)
        builder.compare_count("node", size, len(builder.index))
    builder.join_within(radius)


def _edge_entries(rows: list[Row], layout: str) -> list[list[tuple[int, str]]]:
    """Give each node with its neighbours, as (line, field). Lines mean nothing in TSPLIB."""
    cells = [(line, field) for line, fields in rows for field in fields]
    nodes = [cell for cell in cells if cell[1] != "-1"]
    if layout == "EDGE_LIST" and all(len(fields) % 2 == ("-1" in fields) for _, fields in rows):
        return [nodes[at : at + 2] for at in range(0, len(nodes), 2)]
    ends_each_list = len(cells) - len(nodes) > 1  # one more -1 ends the section
    if layout != "EDGE_LIST" and ends_each_list:
        runs = itertools.groupby(cells, lambda cell: cell[1] == "-1")
        return [list(run) for is_end, run in runs if not is_end]
    return [list(run) for _, run in itertools.groupby(nodes, lambda cell: cell[0])]


def is_inet(text: str) -> bool:
    """Tell whether there are two counts, a row of three for each node in order, and then more."""
    rows = split_rows(text)
    with contextlib.suppress(InputError):
        nodes, edges = _inet_counts(rows)
        places = (len(row) == 3 and row[0] == str(k) for k, (_, row) in enumerate(rows))
        in_order = sum(1 for _ in itertools.takewhile(bool, itertools.islice(places, nodes)))
        rest = sum(1 for _ in rows) if in_order == nodes > 1 else 0
        # With the counts of an edge list, the rows would add up to the second one.
        is_edge_list = nodes + rest == edges
        # Ten rows in order are no coincidence, even if the count of links is wrong.
        return rest > 0 and not is_edge_list and (rest == edges or nodes > 9)
    return False


def _inet_counts(rows: Iterator[Row]) -> tuple[int, int]:
    line, fields = row = next(rows, (1, []))
    if len(fields) != 2 or max(map(len, fields)) > 15:
        raise expected('"NODES LINKS"', row)
    return whole(fields[0], "the node count", line), whole(fields[1], "the link count", line)


def read_inet(text: str, builder: GraphBuilder) -> None:
    """``NODES LINKS``, then ``ID X Y`` for each node, and then ``ID ID WEIGHT`` for each link."""
    rows = split_rows(text)
    nodes, edges = _inet_counts(rows)
    builder.check_size(nodes, edges, 1)
    graph = AttributedNodes(builder)
    for count, (line, fields) in enumerate(rows):
        if len(fields) < 2:
            raise expected("a node and its position, or a link", (line, fields))
        if count < nodes:
            graph.node(fields[0], dict(zip("xy", fields[1:], strict=False)), line)
        else:
            graph.edge(fields[0], fields[1], line)
    builder.compare_count("link", edges, len(builder.tails))
    graph.close()
