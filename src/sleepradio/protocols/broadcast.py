"""Broadcast by Decay, after Bar-Yehuda, Goldreich and Itai."""

from typing import ClassVar

import attrs

from ..radio import Channel, Node
from .backoff import Backoff
from .parameters import Builtin, count, factor, times_log

_ITERATIONS_A_HOP = 4  # twice what a hop takes on average


@attrs.frozen(kw_only=True)
class Broadcast(Builtin):
    """Decay broadcast: everyone who can be reached learns the source's input.

    A node with an input is a source. The others listen until they hear the message, decide on it,
    and relay it for O(log n) iterations. One that hears nothing gives up undecided.

    Attributes:
        relay_factor: The iterations of Decay for which a node relays, per log n.
        max_hops: A bound on the distance from the source. By default n.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> result = sr.run(nx.path_graph(4), sr.protocols.Broadcast(), inputs={0: "fire"})
        >>> result.nodes[3].output
        'fire'
    """

    name: ClassVar[str] = "broadcast"
    model: ClassVar[str] = "no-cd"
    problem: ClassVar[str] = "broadcast"

    relay_factor: float = factor(4, "Decay iterations that a node relays for, per log n")
    max_hops: int | None = count(None, "bound on the distance from the source; by default n")

    def duration(self, n: int, max_degree: int) -> int:
        """Work out how long the protocol can take.

        Args:
            n: The bound on the node count.
            max_degree: The bound on the degree.

        Returns:
            The rounds after which every node has returned.
        """
        relay = self._relay(n, max_degree)
        return self._patience(n) * relay.slots + relay.rounds

    async def __call__(self, node: Node, channel: Channel) -> None:
        relay = self._relay(node.n, node.max_degree)
        message = node.input
        if message is None:
            node.note("waiting for the message", stage="wait")
            message = await relay.receive_message(channel, self._patience(node.n), node=node)
        if message is not None:
            node.decide(message)
            node.note("relaying", stage="relay")
            await relay.send_decay(node, channel, message)

    def _relay(self, n: int, max_degree: int) -> Backoff:
        return Backoff.for_decay(times_log(self.relay_factor, n), max_degree)

    def _patience(self, n: int) -> int:
        return _ITERATIONS_A_HOP * ((self.max_hops or n) + times_log(self.relay_factor, n))
