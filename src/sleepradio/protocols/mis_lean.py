"""mis-lean."""

from typing import ClassVar

import attrs

from ..radio import Channel, Node
from .backoff import Backoff
from .parameters import Builtin, factor, times_log


@attrs.frozen(kw_only=True)
class MisLean(Builtin):
    """Our own MIS without collision detection, built for the least energy at real sizes."""

    name: ClassVar[str] = "mis-lean"
    model: ClassVar[str] = "no-cd"

    final_factor: float = factor(5, "iterations of the final, per log n")
    announce_factor: float = factor(2.5, "iterations of the announcement, per log n")
    phase_factor: float = factor(3, "phases, per log n")

    def duration(self, n: int, max_degree: int) -> int:
        iterations = times_log(self.final_factor, n) + times_log(self.announce_factor, n)
        return times_log(self.phase_factor, n) * Backoff(iterations, max_degree).rounds

    async def __call__(self, node: Node, channel: Channel) -> bool | None:
        step = Backoff(1, node.max_degree)
        announcement = Backoff(times_log(self.announce_factor, node.n), node.max_degree)
        for _ in range(times_log(self.phase_factor, node.n)):
            for left in reversed(range(times_log(self.final_factor, node.n))):
                if node.rng.getrandbits(1):
                    await step.send(node, channel)
                elif await step.receive(channel):
                    await channel.sleep(left * step.rounds)
                    break
            else:
                await announcement.send(node, channel)
                return True
            if await announcement.receive(channel):
                return False
        return None
