"""XML as a stream of elements with their line numbers."""

from collections.abc import Iterator
from xml.parsers import expat

import attrs

from ...base.text import quoted
from ..errors import InputError
from ..limits import Limits, enforce

_CHUNK = 2**20


@attrs.define
class Element:
    tag: str  # without any namespace prefix
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    other_namespace: bool  # whether its namespace is not the root's
    pieces: list[str] = attrs.Factory(list)
    found: dict[str, str] = attrs.Factory(dict)  # what a reader gathers from the children

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def inside(self, *tags: str) -> "Element | None":
        """Give the nearest ancestor with one of these tags."""
        element = self.parent
        while element and element.tag not in tags:
            element = element.parent
        return element


def elements(text: str, root: str | None, limits: Limits) -> Iterator[Element]:
    """Each element as it closes, so children come before their parent."""
    body = text.lstrip()
    above = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate()
    parser.buffer_text = True
    stack: list[Element] = []
    closed: list[Element] = []
    home: list[str] = []  # the root's prefix and tag

    def start(name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], parser.CurrentLineNumber + above
        if not stack and root not in (tag, None):
            raise InputError(f"expected the XML element <{root}>, found {quoted(name)}", line)
        parent = stack[-1] if stack else None
        if parent is None:
            home[:] = name.removesuffix(tag), tag
        # Namespaces differ by version, but each holds the name of its root.
        is_ours = name == home[0] + tag and home[1] in (attributes.get("xmlns") or home[1])
        stack.append(Element(tag, attributes, line, parent, not is_ours))
        if len(stack) > limits.nesting:
            enforce(limits, "nesting", len(stack), line)

    def characters(data: str) -> None:
        if stack[-1].pieces or not data.isspace():
            stack[-1].pieces.append(data)

    def doctype(name: str, system: str | None, public: str | None, has_subset: bool) -> None:
        if has_subset:
            raise InputError(
                "its DOCTYPE declares XML entities or defaults, which can expand without bound; "
                "remove the DOCTYPE and write their values out",
                parser.CurrentLineNumber + above,
            )

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: closed.append(stack.pop())
    parser.CharacterDataHandler = characters
    parser.StartDoctypeDeclHandler = doctype
    for at in range(0, len(body), _CHUNK):
        try:
            parser.Parse(body[at : at + _CHUNK], at + _CHUNK >= len(body))
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise InputError(
                f"the XML is damaged or cut short: {cause}", error.lineno + above
            ) from None
        yield from closed
        closed.clear()
