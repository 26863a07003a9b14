"""Cooja simulations (``.csc``), from Contiki and Contiki-NG."""

from sleepradio.topology.draft import Draft, coordinate, finite
from sleepradio.topology.errors import InputError
from sleepradio.topology.readers.links import join_links
from sleepradio.topology.readers.markup import Element, elements


def read_cooja(text: str, draft: Draft) -> None:
    radius = draft.options.radius
    motes: list[Element] = []
    links: list[Element] = []
    for element in elements(text, "simconf", draft.limits):
        tag = element.tag
        if not element.inside("simulation"):  # plugins have <mote> elements too
            continue
        if tag == "mote":
            motes.append(element)
        elif tag == "edge":
            links.append(element)
        elif tag == "transmitting_range" and radius is None:
            radius = finite(element.text, tag, element.line)
            if radius < 0:
                raise InputError(f"{tag} is {radius:g}, expected 0 or more", element.line)
        elif owner := element.inside("mote", "edge"):
            owner.found |= element.attributes if tag == "pos" else {tag: element.text}
    if not motes:
        raise InputError("has no motes in its <simulation>")

    for count, mote in enumerate(motes, 1):
        given = {"x": "", "y": "", "z": "0"} | mote.found
        point = tuple(coordinate(given[axis], f"the mote's {axis}", mote.line) for axis in "xyz")
        draft.declare(given.get("id") or str(count), mote.line, point, None)
    if links and draft.options.radius is None:
        join_links((_link(link, draft) for link in links), draft, "success ratio")
    elif radius is None:
        raise InputError("its radio medium has no transmitting range; give one with --radius")
    else:
        draft.options.allow_only("a Cooja simulation with a range", "radius")
        draft.join_within(radius)


def _link(edge: Element, draft: Draft) -> tuple[int, int, float]:
    """An edge of the directed graph medium."""
    given = edge.found
    tail = draft.index.get(given.get("source") or given.get("src", ""))
    head = draft.index.get(given.get("radio") or given.get("dest", ""))
    if tail is None or head is None:
        raise InputError("a link names a mote that is not in the simulation", edge.line)
    return tail, head, finite(given.get("ratio", "1"), "ratio", edge.line)
