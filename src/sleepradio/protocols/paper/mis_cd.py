"""Algorithm 1: an MIS with collision detection, in O(log n) energy and O(log² n) rounds."""

from collections.abc import Awaitable
from typing import ClassVar, Protocol

import attrs

from ...radio import Node
from ..parameters import Builtin, factor, times_log


class BitChannel(Protocol):
    """All that Algorithm 1 needs of a channel. The baselines run it over slower stand-ins."""

    def transmit(self) -> Awaitable[object]: ...

    def listen(self) -> Awaitable[object]: ...

    def sleep(self, rounds: int, /) -> Awaitable[object]: ...


@attrs.frozen(kw_only=True)
class MisCD(Builtin):
    """Algorithm 1: O(log n) energy with collision detection or beeps.

    In each phase, nodes compare random ranks bit by bit. One that hears a neighbour's 1 over its
    own 0 sleeps until the phase's last round, in which the winners announce that they join. It
    fails with probability at most 1/n. Paper: Section 3.

    Attributes:
        rank_factor: The bits in a rank, per log n. The paper's beta.
        phase_factor: The most phases, per log n. The paper's C.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("cycle:n=8", sr.protocols.MisCD()).verdict
        'valid MIS'
    """

    name: ClassVar[str] = "mis-cd"
    model: ClassVar[str] = "cd"

    rank_factor: float = factor(4, "bits in a rank, per log n", symbol="beta", tight=3)
    phase_factor: float = factor(4, "Luby phases, per log n", symbol="C", tight=3)

    def duration(self, n: int, max_degree: int) -> int:
        """Work out how long the protocol can take.

        Args:
            n: The bound on the node count.
            max_degree: The bound on the degree.

        Returns:
            The rounds after which every node has returned.
        """
        return times_log(self.phase_factor, n) * (times_log(self.rank_factor, n) + 1)

    async def __call__(self, node: Node, channel: BitChannel) -> bool | None:
        rank_bits, rng = times_log(self.rank_factor, node.n), node.rng
        for phase in range(1, times_log(self.phase_factor, node.n) + 1):
            node.note("phase", phase=phase, stage="competition", status="undecided")
            for bits_left in reversed(range(rank_bits)):
                if rng.getrandbits(1):
                    await channel.transmit()
                elif await channel.listen():  # a neighbour has a 1 where we have a 0
                    node.note("lost the competition", stage="check", status="lose")
                    await channel.sleep(bits_left)
                    break
            else:
                node.note("won the competition", stage="check", status="win")
                await channel.transmit()
                return True
            if await channel.listen():
                return False
        return None
