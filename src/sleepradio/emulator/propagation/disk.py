"""Links from positions: a disk whose delivery ratio falls towards its edge."""

from typing import ClassVar

import attrs

from ...base.constants import SLACK
from ...base.public import public
from ...base.types import NxGraph
from ..network import Network
from .link_rule import LinkRule
from .links import lost_field
from .reach import Link
from .rule import Propagation, Rule, geometry_of, quantity


@public
@attrs.frozen
class Disk(Propagation):
    """A propagation in which a sender reaches a disk around it, less reliably towards the edge.

    It uses each node's ``pos``. A link of length d has the delivery ratio 1 − (d/R)²(1 −
    ``edge_pdr``) up to the radius R, and 0 from there up to ``interference`` × R. The rules are
    then those of ``Links``.

    Args:
        interference: How far a sender disturbs listeners, as a multiple of the radius.
        edge_pdr: The delivery ratio at the radius.
        radius: The radius R. By default the one that the graph was made with.
        lost: A transmission that fails its draw is ``"noise"``, or is absent: ``"silence"``.

    Example:
        >>> import sleepradio as sr
        >>> graph = sr.load_topology("udg:n=10,degree=4")
        >>> air = sr.Disk(interference=2, edge_pdr=0.5)
        >>> sr.run(graph, sr.protocols.MisCD(), propagation=air).propagation
        'disk:interference=2,edge_pdr=0.5'
    """

    kind: ClassVar[str] = "disk"
    interference: float = quantity(1.0, 1)
    edge_pdr: float = quantity(1.0, 0, 1)
    radius: float | None = quantity(None, 0, strict=True)
    lost: str = lost_field()

    def needs(self, graph: NxGraph) -> object:
        return geometry_of(graph)

    def _bind(self, graph: NxGraph, network: Network, seed: int, frequencies: int) -> Rule:
        from .distances import Distances

        distances = Distances(graph, network, self.radius, "disk")
        ones, others, lengths = distances.pairs(self.interference)
        unknown = (None,) * frequencies
        noise = Link((0.0,) * frequencies, unknown, None)
        table: list[dict[int, Link]] = [{} for _ in network.labels]
        for one, other, distance in zip(ones, others, lengths.tolist(), strict=True):
            link = noise
            if distance <= SLACK:
                pdr = 1 - min(distance, 1) ** 2 * (1 - self.edge_pdr)
                link = Link((pdr,) * frequencies, unknown, None)
            table[one][other] = table[other][one] = link
        rule = LinkRule(network, table, seed, self.lost, None)
        rule.warn(distances.caveats(network, rule.max_degree))
        return rule
