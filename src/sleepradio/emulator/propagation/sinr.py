"""The physical model: a sender is decoded if it beats the noise and all other senders together."""

from typing import ClassVar

import attrs

from ...base.public import public
from ...base.types import NxGraph
from ..network import Network
from .rule import Propagation, Rule, geometry_of, quantity


@public
@attrs.frozen
class Sinr(Propagation):
    """With noise 1, a sender at distance d has the power ``beta * (reach * radius / d) ** alpha``.

    The strongest is decoded if its power is at least ``beta`` × (1 + that of all other senders).
    If not, it is a clash where the total power is at least that of a lone sender at
    ``sense * radius``, and else silence. ``sense`` is by default ``reach``, and ``radius`` the one
    that the graph was made with. It uses each node's ``pos``.
    """

    kind: ClassVar[str] = "sinr"
    alpha: float = quantity(3.0, 0, 20, strict=True)
    beta: float = quantity(2.0, 1, 10**9)
    reach: float = quantity(1.25, 0.001, 1000)
    sense: float | None = quantity(None, 0.001, 10**6)
    radius: float | None = quantity(None, 0, strict=True)

    def needs(self, graph: NxGraph) -> object:
        return geometry_of(graph)

    def _bind(self, graph: NxGraph, network: Network, seed: int, frequencies: int) -> Rule:
        from .distances import Distances
        from .sinr_rule import SinrRule

        distances = Distances(graph, network, self.radius, "sinr")
        sense = self.sense or self.reach
        rule = SinrRule(network, distances, self.alpha, self.beta, self.reach, sense)
        rule.warn(distances.caveats(network, rule.max_degree))
        return rule
