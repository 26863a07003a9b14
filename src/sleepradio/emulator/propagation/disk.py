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
    """``Links`` with pdr = 1 − (d/R)²(1 − ``edge_pdr``) up to the radius R, and 0 from there up to
    ``interference`` × R. ``radius`` is by default the one that the graph was made with."""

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
