"""Directed links, each with its own delivery ratio, strength and times."""

from typing import Any, ClassVar

import attrs

from ...base.errors import OptionError
from ...base.public import public
from ...base.text import safe_repr
from ...base.types import NxGraph
from ..network import Network, label_texts
from .changing_rule import ChangingLinkRule
from .edits import links_of, mismatched_nodes, unfollowed_edits
from .link_rule import LinkRule
from .link_table import as_plain_data, averaged_channels, read_links, standard, unread_qualities
from .reach import Link
from .rule import Propagation, Rule, quantity


def lost_field() -> Any:
    def check(_: object, __: object, value: object) -> None:
        if value not in ("noise", "silence"):
            raise OptionError(f"lost must be noise or silence, not {safe_repr(value)}")

    return attrs.field(default="noise", validator=check, kw_only=True)


@public
@attrs.frozen
class Links(Propagation):
    """A propagation that follows a table of directed links, each with its own quality.

    docs/reference/propagation.md has the rules.

    Args:
        links: A ``DiGraph`` in which u → v means that v hears u, or a ``Graph`` for both ways. Its
            edges may have ``pdr``, ``rssi`` and ``up``. The first two may change, as a dict
            ``{round: value}``. By default ``graph.graph["links"]``, which follow a loaded graph
            into a subgraph or to new labels.
        lost: A transmission that fails its draw is ``"noise"``, or is absent: ``"silence"``.
        capture_db: The strongest of several survives if it is this much over the others' sum.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def talk(node, channel):
        ...     if node.input:
        ...         await channel.transmit()
        ...     else:
        ...         return (await channel.listen()).strength
        >>> air = sr.Links(nx.DiGraph([(0, 1, {"pdr": 1.0, "rssi": -70.0})]))
        >>> sr.run(nx.path_graph(2), talk, inputs={0: True}, propagation=air).nodes[1].output
        -70.0
    """

    kind: ClassVar[str] = "links"
    links: Any = attrs.field(default=None, repr=False)
    lost: str = lost_field()
    capture_db: float | None = quantity(None, 0, 1000, strict=True)

    def __attrs_post_init__(self) -> None:
        if self.links is not None and not hasattr(self.links, "adjacency"):
            raise OptionError(f"links must be a networkx graph, not {type(self.links).__name__}")

    @property
    def spec(self) -> str | None:
        return str(self) if self.links is None else None

    def needs(self, graph: NxGraph) -> object:
        links = self._links_of(graph)
        texts = dict(zip(links, label_texts(links), strict=True))
        rows = [
            (texts[u], texts[v], *(as_plain_data(known.get(key)) for key in ("pdr", "rssi", "up")))
            for u, adjacent in links.adjacency()
            for v, data in adjacent.items()
            for known in [standard(data)]
        ]
        return [*sorted(rows, key=lambda row: row[:2]), *self._caveats(graph, links)]

    def _links_of(self, graph: NxGraph) -> Any:
        links = graph.graph.get("links") if self.links is None else self.links
        if not hasattr(links, "adjacency"):
            raise OptionError(
                "propagation links needs links, and this graph has none: they come from files of "
                "measured links, directed graphs or movement (with --round-seconds), or from "
                "Links(your_digraph). For positions, use disk or sinr"
            )
        return links_of(graph) if self.links is None else links

    def _caveats(self, graph: NxGraph, links: Any) -> list[str]:
        edits = unfollowed_edits(graph, links) if self.links is None else ()
        return [*mismatched_nodes(graph, links), *edits, *unread_qualities(links)]

    def _bind(self, graph: NxGraph, network: Network, seed: int, frequencies: int) -> Rule:
        links = self._links_of(graph)
        table = read_links(links, network, frequencies)
        changing = any(link.steps for row in table for link in row.values())
        rule = (ChangingLinkRule if changing else LinkRule)(
            network, table, seed, self.lost, self.capture_db
        )
        rule.notes = tuple(map(str, links.graph.get("notes", ())))
        if self.capture_db and any(_has_no_rssi(x) for row in table for x in row.values()):
            rule.notes += ("capture_db has no effect where a link has no rssi",)
        rule.warn([*self._caveats(graph, links), *averaged_channels(links, frequencies)])
        return rule


def _has_no_rssi(link: Link) -> bool:
    return any(
        set(rssi) == {None} for rssi in (link.steps[1].values if link.steps else [link.rssi])
    )
