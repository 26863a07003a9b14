"""graph6 and sparse6, which networkx decodes once their size is known to be within the limits."""

import re
from typing import Any

import networkx as nx

from ..builder import GraphBuilder
from ..errors import InputError, unsupported
from .attributed_nodes import second_graph


def read_graph6(text: str, builder: GraphBuilder) -> None:
    code, *others = re.sub(r">>(graph|sparse)6<<", "", text).split() or [""]
    if others:
        raise second_graph(2)
    if code.startswith(("&", ">>digraph6")):
        raise InputError(unsupported("digraph6"))
    parts = re.fullmatch(r"(:?)(?:([?-}])|~([?-}][?-~]{2})|~~([?-~]{6}))([?-~]*+)", code)
    if not parts:
        raise InputError("expected one line of graph6 or sparse6, in the characters ? to ~", 1)
    nodes = 0
    for char in parts[2] or parts[3] or parts[4]:
        nodes = 64 * nodes + ord(char) - 63
    sparse, body = parts[1], parts[5]
    # A sparse edge takes a node's bits and one more, and so may the step to a node.
    edges = (
        6 * len(body) // (nodes.bit_length() + 1) - nodes
        if sparse
        else sum(body.count(chr(63 + bits)) * bits.bit_count() for bits in range(64))
    )
    builder.check_size(nodes, edges, 1)
    decode: Any = nx.from_sparse6_bytes if sparse else nx.from_graph6_bytes
    try:
        graph = decode(code.encode())
    except nx.NetworkXError as error:
        raise InputError(f"the graph6 is damaged or cut short: {error}", 1) from None
    for node in range(nodes):
        builder.node(str(node))
    for tail, head in graph.edges():
        builder.edge(tail, head)
