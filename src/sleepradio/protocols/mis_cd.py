"""Algorithm 1: an MIS with collision detection, in O(log n) energy and O(log² n) rounds."""

from collections.abc import Awaitable, Callable
from typing import ClassVar

import attrs

from ..radio import Channel, Node
from .parameters import Builtin, factor, times_log


@attrs.frozen(kw_only=True)
class Luby(Builtin):
    """Algorithm 1, over any way to send a bit, to hear one, and to let time pass."""

    rank_factor: float = factor(4, "bits in a rank, per log n", symbol="beta", tight=3)
    phase_factor: float = factor(4, "Luby phases, per log n", symbol="C", tight=3)

    def steps(self, n: int) -> int:
        """The most bits that a node sends, hears or idles through."""
        return times_log(self.phase_factor, n) * (times_log(self.rank_factor, n) + 1)

    async def luby(
        self,
        node: Node,
        send: Callable[[], Awaitable[object]],
        hear: Callable[[], Awaitable[object]],
        idle: Callable[[int], Awaitable[object]],
    ) -> bool | None:
        rank_bits = times_log(self.rank_factor, node.n)
        next_bit = node.rng.getrandbits
        for phase in range(1, times_log(self.phase_factor, node.n) + 1):
            node.note("phase", phase=phase, stage="competition", status="undecided")
            for bits_left in reversed(range(rank_bits)):
                if next_bit(1):
                    await send()
                elif await hear():  # a neighbour has a 1 where we have a 0
                    node.note("lost the competition", stage="check", status="lose")
                    await idle(bits_left)
                    break
            else:
                node.note("won the competition", stage="check", status="win")
                await send()
                return True
            if await hear():
                return False
        return None


@attrs.frozen(kw_only=True)
class MisCD(Luby):
    """Algorithm 1: O(log n) energy with collision detection or beeps.

    In each phase, nodes compare random ranks bit by bit. One that hears a neighbour's 1 over its
    own 0 sleeps until the phase's last round, in which the winners announce that they join. It
    fails with probability at most 1/n. Paper: Section 3.
    """

    name: ClassVar[str] = "mis-cd"
    model: ClassVar[str] = "cd"

    def duration(self, n: int, max_degree: int) -> int:
        return self.steps(n)

    async def __call__(self, node: Node, channel: Channel) -> bool | None:
        return await self.luby(node, channel.transmit, channel.listen, channel.sleep)
