"""Clustering: the first step from an MIS towards a backbone."""

from typing import Any, ClassVar

import attrs

from ..radio import Channel, Node, RadioError, subroutine
from ..radio.node import declared
from .backoff import Backoff
from .mis_lean import MisLean
from .parameters import Builtin, factor, parameter, times_log


@attrs.frozen(kw_only=True)
class Cluster(Builtin):
    """An MIS elects heads, and every other node learns the identifier of a neighbouring head.

    A node's input is its identifier. Its output is that of its head, and a head's is its own.

    Attributes:
        mis: The MIS protocol that elects the heads. It must have a ``duration``.
        announce_factor: The iterations in which heads announce themselves, per log n.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("path:n=4", sr.protocols.Cluster(mis=sr.protocols.MisCD())).verdict
        'valid cluster'
    """

    name: ClassVar[str] = "cluster"
    problem: ClassVar[str] = "cluster"

    mis: Any = parameter(
        MisLean(),
        "the MIS protocol that elects the heads",
        accepts=lambda mis: hasattr(mis, "duration") and getattr(mis, "problem", "mis") == "mis",
        expected="an MIS protocol with a duration",
    )
    announce_factor: float = factor(3, "iterations in which heads announce, per log n")

    @property
    def model(self) -> str:
        """The model that its MIS protocol is written for."""
        return str(declared(self.mis, "model", "cd"))

    @property
    def duplex(self) -> bool:
        """Whether its MIS protocol needs to hear while it sends."""
        return declared(self.mis, "duplex") is True

    @property
    def concurrent(self) -> bool:
        """Whether its MIS protocol needs concurrent transmissions."""
        return declared(self.mis, "concurrent") is True

    def duration(self, n: int, max_degree: int) -> int:
        """Work out how long the protocol can take.

        Args:
            n: The bound on the node count.
            max_degree: The bound on the degree.

        Returns:
            The rounds after which every node has returned.
        """
        return int(self.mis.duration(n, max_degree)) + self._announcement(n, max_degree).rounds

    async def __call__(self, node: Node, channel: Channel) -> object:
        if node.input is None:
            raise RadioError("cluster needs every node's identifier: pass inputs={label: id, ...}")
        announcement = self._announcement(node.n, node.max_degree)
        is_head = await subroutine(self.mis, node, channel)
        node.note("head" if is_head else "looking for a head", stage="clustering")
        if is_head:
            await announcement.send(node, channel, node.input)
            return node.input
        return await announcement.receive_message(channel)

    def _announcement(self, n: int, max_degree: int) -> Backoff:
        return Backoff(times_log(self.announce_factor, n), max_degree)
