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
    """A propagation in which a sender is decoded if it beats the noise and all other senders.

    It uses each node's ``pos``. With noise 1, a sender at distance d has the power
    ``beta * (reach * radius / d) ** alpha``. The strongest is decoded if its power is at least
    ``beta`` × (1 + that of all other senders). If not, it is a clash where the total power is at
    least that of a lone sender at ``sense * radius``, and else silence.

    Args:
        alpha: The path-loss exponent, which says how fast power falls with distance.
        beta: The least ratio of a signal to the noise and the interference at which it is decoded.
        reach: How far a lone sender is decoded, as a multiple of the radius.
        sense: How far a lone sender is sensed, as a multiple of the radius. By default ``reach``.
        radius: The unit of those two. By default the radius that the graph was made with.

    Example:
        >>> import sleepradio as sr
        >>> graph = sr.load_topology("udg:n=10,degree=4")
        >>> sr.run(graph, sr.protocols.MisCD(), propagation=sr.Sinr(alpha=4)).propagation
        'sinr:alpha=4'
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
