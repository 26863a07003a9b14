"""Graphviz DOT.

pydot is not used: it takes a millisecond an edge, and twice as long with each level of braces.
"""

import itertools
import re
from collections.abc import Iterator

import attrs

from ...base.text import quoted
from ..builder import GraphBuilder
from ..errors import InputError
from ..limits import enforce
from .attributed_nodes import AttributedNodes, second_graph

_TOKEN = re.compile(
    r"""(?:\s|//.*|\#.*|/\*(?s:.*?)\*/)*+
    (?: (?P<mark>--|->|[][{}=;,:+<]) | "(?P<text>(?:[^"\\]|\\(?s:.))*+)"
      | (?P<word>-?[\w.\x80-\U0010ffff]++) | (?P<junk>.{1,40}) | \Z )""",
    re.VERBOSE,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")


def read_dot(text: str, builder: GraphBuilder) -> None:
    try:
        _Parser(text, builder).file()
    except RecursionError:
        raise InputError("has more levels of nesting than Python can parse") from None


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """The kind, text and line of each. A mark or a keyword is its own kind; the rest are ids."""
    at, line = 0, 1
    while (token := _TOKEN.match(text, at)) and (kind := token.lastgroup):
        value, end = token[kind], token.end()
        if value == "<" and kind == "mark":  # HTML, up to the matching >
            depth = 1
            while depth and (angle := _ANGLE.search(text, end)):
                depth, end = depth + (1 if angle[0] == "<" else -1), angle.end()
            kind, value = "junk" if depth else "id", text[token.end() : end - 1]
        elif kind == "text":
            kind, value = "id", value.replace('\\"', '"').replace("\\\n", "")
        elif kind != "junk":
            kind = value.lower() if kind == "mark" or value.lower() in _KEYWORDS else "id"
        line += text.count("\n", at, end)
        at = end
        yield kind, value, line
    yield from itertools.repeat(("end", "", line))


@attrs.frozen
class _Subgraph:
    """One that is opened again by its name, within the same parent, still has its nodes."""

    members: dict[str, None] = attrs.Factory(dict)
    children: dict[str, "_Subgraph"] = attrs.Factory(dict)


class _Parser:
    def __init__(self, text: str, builder: GraphBuilder) -> None:
        self._builder, self._tokens = builder, _tokens(text)
        self._kind, self._value, self._line = next(self._tokens)
        self._attributes: dict[str, dict[str, str]] = {}
        self._arrow = "--"
        self._open = _Subgraph()

    def file(self) -> None:
        self._take("strict")
        if self._take("digraph"):
            self._arrow = "->"
        else:
            self._expect("graph")
        self._take("id")
        self._block(1, "forward" if self._arrow == "->" else "both")
        self._take(";")
        if self._kind in ("strict", "graph", "digraph"):
            raise second_graph(self._line)
        self._expect("end")
        graph = AttributedNodes(self._builder)
        for name, given in self._attributes.items():
            place = dict(zip("xyz", given.get("pos", "").rstrip("!").split(","), strict=False))
            label = given.get("label", "").replace("\\N", name)
            graph.node(name, place | given | {"label": label}, None)
        graph.close()

    def _take(self, *kinds: str) -> bool:
        if taken := self._kind in kinds:
            self._kind, self._value, self._line = next(self._tokens)
        return taken

    def _expect(self, kind: str) -> str:
        value = self._value
        if not self._take(kind):
            wanted = {"id": "a name", "end": "the end"}.get(kind, quoted(kind))
            found = "that the file is cut short" if self._kind == "end" else quoted(value)
            raise InputError(f"expected {wanted} in DOT, found {found}", self._line)
        return value

    def _name(self) -> str:
        parts = [self._expect("id")]
        while self._take("+"):
            parts.append(self._expect("id"))
        return "".join(parts)

    def _settings(self) -> dict[str, str]:
        settings = {}
        while self._take("["):
            while not self._take("]"):
                key = self._name()
                settings[key] = self._name() if self._take("=") else "true"
                self._take(",", ";")
        return settings

    def _block(self, depth: int, direction: str) -> list[str]:
        """Read ``{ ... }``, and give the nodes in it."""
        enforce(self._builder.limits, "nesting", depth, self._line)
        self._expect("{")
        members = self._open.members
        while not self._take("}"):
            if self._take("edge"):
                direction = self._settings().get("dir", direction)
            elif self._take("graph", "node"):
                self._settings()
            elif not self._take(";"):
                members |= dict.fromkeys(self._statement(depth, direction))
        return list(members)

    def _statement(self, depth: int, direction: str) -> Iterator[str]:
        builder, line = self._builder, self._line
        groups = [self._group(depth, direction)]
        while self._take(self._arrow):
            groups.append(self._group(depth, direction))
        settings = self._settings()
        if len(groups) == 1:
            for name in groups[0]:
                self._attributes[name] |= settings
        if self._arrow == "->":
            direction = settings.get("dir", direction)
        for tails, heads in itertools.pairwise(groups):
            builder.check_edges(len(builder.tails) + len(tails) * len(heads), line)
            for ends in itertools.product(tails, heads):
                tail, head = reversed(ends) if direction == "back" else ends
                builder.edge(builder.index[tail], builder.index[head])
                builder.orient(self._arrow == "->" and direction in ("forward", "back"))
        return itertools.chain.from_iterable(groups)

    def _group(self, depth: int, direction: str) -> list[str]:
        """Give the nodes on one side of an arrow."""
        if self._take("subgraph") or self._kind == "{":
            parent, self._open = self._open, _Subgraph()
            if self._kind == "id":
                self._open = parent.children.setdefault(self._name(), self._open)
            members = self._block(depth + 1, direction)
            self._open = parent
            return members
        names: list[str] = []
        while not names or self._take(","):
            name = self._name()
            if self._take("="):  # a setting of the graph
                self._name()
                return []
            while self._take(":"):  # a port
                self._name()
            self._builder.node(name, self._line)
            self._attributes.setdefault(name, {})
            names.append(name)
        return names
