"""Algorithm 1 carried out in the three plainer ways that the paper measures itself against."""

from collections.abc import Awaitable
from functools import partial
from typing import ClassVar

import attrs

from ..radio import Channel, Node, Slots
from .backoff import Backoff
from .mis_cd import Luby
from .parameters import factor, times_log


@attrs.frozen(kw_only=True)
class MisCDNaive(Luby):
    """Luby's algorithm, awake until decided: O(log² n) energy.

    It makes the same choices as Algorithm 1, but a loser keeps listening. Paper: Section 1.3.
    """

    name: ClassVar[str] = "mis-cd-naive"
    model: ClassVar[str] = "cd"

    def duration(self, n: int, max_degree: int) -> int:
        return self.steps(n)

    async def __call__(self, node: Node, channel: Channel) -> bool | None:
        def stay_awake(rounds: int) -> Awaitable[object]:
            return channel.window(rounds, listen=range(rounds))

        return await self.luby(node, channel.transmit, channel.listen, stay_awake)


@attrs.frozen(kw_only=True)
class _LubyOverBackoff(Luby):
    model: ClassVar[str] = "no-cd"

    backoff_factor: float = factor(26, "backoff iterations a bit, per log n", symbol="C'", tight=3)

    def backoff(self, n: int, max_degree: int) -> Backoff:
        return Backoff(times_log(self.backoff_factor, n), max_degree)

    def duration(self, n: int, max_degree: int) -> int:
        return self.steps(n) * self.backoff(n, max_degree).rounds


@attrs.frozen(kw_only=True)
class MisNoCDBackoff(_LubyOverBackoff):
    """Algorithm 1 over the energy-efficient backoffs: O(log² n log Δ) energy.

    Each round of Algorithm 1 becomes one backoff. Paper: Section 5.1.
    """

    name: ClassVar[str] = "mis-no-cd-backoff"

    async def __call__(self, node: Node, channel: Channel) -> bool | None:
        backoff = self.backoff(node.n, node.max_degree)
        return await self.luby(
            node,
            send=partial(backoff.send, node, channel),
            hear=partial(backoff.receive, channel),
            idle=lambda bits: channel.sleep(bits * backoff.rounds),
        )


@attrs.frozen(kw_only=True)
class MisNoCDNaive(_LubyOverBackoff):
    """Luby's algorithm over traditional Decay, awake until decided: O(log⁴ n) energy.

    A sender listens in the slots in which it does not transmit. Paper: Section 1.3, Appendix C.
    """

    name: ClassVar[str] = "mis-no-cd-naive"

    def backoff(self, n: int, max_degree: int) -> Backoff:
        return Backoff.for_decay(times_log(self.backoff_factor, n), max_degree)

    async def __call__(self, node: Node, channel: Channel) -> bool | None:
        decay = self.backoff(node.n, node.max_degree)
        whole = Slots(range(decay.rounds))

        def send() -> Awaitable[object]:
            chosen = Slots.decay(node.rng, decay.iterations, decay.slots)
            return channel.window(decay.rounds, transmit=chosen, listen=whole - chosen)

        def listen(bits: int = 1) -> Awaitable[object]:
            return channel.window(bits * decay.rounds, listen=range(bits * decay.rounds))

        return await self.luby(node, send, hear=listen, idle=listen)
