"""GML.

networkx's reader is not used: it refuses the duplicate edges and the accented labels that many
published files have.
"""

import html
import re
from collections.abc import Iterator
from typing import Any

from ...base.text import quoted
from ..builder import GraphBuilder
from ..errors import InputError
from ..limits import Limits, enforce
from .attributed_nodes import AttributedNodes, second_graph

_STEP = re.compile(
    r"""(?:\s|\#.*)*+
    (?: (?P<key>[^\W\d][\w.-]*+) \s*+
        (?: (?P<open>\[) | "(?P<string>[^"]*+)" | (?P<word>[^\s\[\]"]++) )
      | (?P<close>\])
      | (?P<junk>\S.{0,40})
      | \Z )""",
    re.VERBOSE,
)


def read_gml(text: str, builder: GraphBuilder) -> None:
    graph = AttributedNodes(builder)
    graphs = 0
    frames = []
    for path, values, line in _lists(text, builder.limits):
        if path == ["graph", "edge"]:
            graph.edge(values.get("source"), values.get("target"), line)
        elif path == ["graph", "node"]:
            drawing = values.get("graphics")
            drawing = drawing if isinstance(drawing, dict) else {}
            if values.get("isgroup") == "1":
                frames.append((values.get("id"), drawing | values, line))
            else:
                graph.node(values.get("id"), drawing | values, line)
        elif path == ["graph"]:
            graphs += 1
            if graphs > 1:
                raise second_graph(line)
            builder.directed = values.get("directed") == "1"
    if not graphs:
        raise InputError('has no "graph [ ... ]"')
    for name, values, line in frames:  # yEd's group is a node only if an edge ends there
        if str(name) in builder.index:
            graph.node(name, values, line)
    graph.close()


def _lists(text: str, limits: Limits) -> Iterator[tuple[list[str], dict[str, Any], int]]:
    """Each bracketed list as it closes: the keys that lead to it, its values and its line."""
    path: list[str] = []
    stack: list[tuple[dict[str, Any], int]] = [({}, 1)]
    line, counted_to = 1, 0
    for step in _STEP.finditer(text):
        kind, values = step.lastgroup, stack[-1][0]
        if kind in ("word", "string"):
            key, value = step["key"].lower(), step[kind]
            if key == "pos" and kind == "word":  # networkx writes a tuple as repeated keys
                key = next((axis for axis in "xy" if axis not in values), "z")
            if kind == "word" and key in ("id", "source", "target") and value[0] in "+-0":
                value = re.sub(r"^(?:\+|(-))?0*(?=\d+$)", r"\1", value[:4000])  # 01 is 1
            # A long value is left alone, since unescaping a reference of that many digits raises.
            values[key] = html.unescape(value) if len(value) < 4000 else value
        elif kind == "close" and path:
            yield path, *stack.pop()
            stack[-1][0][path.pop()] = values
        elif kind:
            line += text.count("\n", counted_to, step.start(kind))
            counted_to = step.start(kind)
            if kind != "open":
                raise InputError(f"expected a GML key and value, found {quoted(step[kind])}", line)
            path.append(step["key"].lower())
            stack.append(({}, line))
            enforce(limits, "nesting", len(path), line)
    if path:
        raise InputError(f'"{path[-1]} [" is never closed, so the file is cut short', stack[-1][1])
