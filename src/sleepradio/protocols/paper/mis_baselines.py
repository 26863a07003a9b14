"""Algorithm 1 carried out in the three plainer ways that the paper measures itself against."""

from collections.abc import Awaitable
from typing import Any, ClassVar

import attrs

from ...radio import Channel, ForwardingChannel, Node, Slots
from ..backoff import Backoff
from ..parameters import factor, times_log
from .mis_cd import MisCD


class _Sleepless(ForwardingChannel):
    def sleep(self, rounds: int = 1) -> Awaitable[Any]:
        return self.window(rounds, listen=range(rounds))


@attrs.frozen(kw_only=True)
class MisCDNaive(MisCD):
    """Luby's algorithm, awake until decided: O(log² n) energy.

    It makes the same choices as Algorithm 1, but a loser keeps listening. Paper: Section 1.3.

    Attributes:
        rank_factor: The bits in a rank, per log n. The paper's beta.
        phase_factor: The most phases, per log n. The paper's C.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("cycle:n=8", sr.protocols.MisCDNaive()).verdict
        'valid MIS'
    """

    name: ClassVar[str] = "mis-cd-naive"

    async def __call__(self, node: Node, channel: Any) -> bool | None:
        return await super().__call__(node, _Sleepless(channel))


@attrs.frozen
class _OverBackoff:
    """A channel on which each round is a whole backoff."""

    node: Node
    channel: Channel
    backoff: Backoff

    def transmit(self) -> Awaitable[object]:
        return self.backoff.send(self.node, self.channel)

    def listen(self) -> Awaitable[object]:
        return self.backoff.receive(self.channel)

    def sleep(self, rounds: int) -> Awaitable[object]:
        return self.channel.sleep(rounds * self.backoff.rounds)


@attrs.frozen(kw_only=True)
class MisNoCDBackoff(MisCD):
    """Algorithm 1 over the energy-efficient backoffs: O(log² n log Δ) energy.

    Each round of Algorithm 1 becomes one backoff. Paper: Section 5.1.

    Attributes:
        rank_factor: The bits in a rank, per log n. The paper's beta.
        phase_factor: The most phases, per log n. The paper's C.
        backoff_factor: The iterations of the backoff for one bit, per log n. The paper's C'.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("path:n=3", sr.protocols.MisNoCDBackoff.preset("tight")).verdict
        'valid MIS'
    """

    name: ClassVar[str] = "mis-no-cd-backoff"
    model: ClassVar[str] = "no-cd"
    _stand_in: ClassVar[type[_OverBackoff]] = _OverBackoff

    backoff_factor: float = factor(26, "backoff iterations a bit, per log n", symbol="C'", tight=3)

    def duration(self, n: int, max_degree: int) -> int:
        """Work out how long the protocol can take.

        Args:
            n: The bound on the node count.
            max_degree: The bound on the degree.

        Returns:
            The rounds after which every node has returned.
        """
        return super().duration(n, max_degree) * self._backoff(n, max_degree).rounds

    async def __call__(self, node: Node, channel: Any) -> bool | None:
        backoff = self._backoff(node.n, node.max_degree)
        return await super().__call__(node, self._stand_in(node, channel, backoff))

    def _backoff(self, n: int, max_degree: int) -> Backoff:
        return Backoff(times_log(self.backoff_factor, n), max_degree)


class _OverDecay(_OverBackoff):
    """A channel on which each round is a whole Decay, with the radio always on."""

    def transmit(self) -> Awaitable[object]:
        decay = self.backoff
        chosen = Slots.decay(self.node.rng, decay.iterations, decay.slots)
        return self.channel.window(decay.rounds, chosen, Slots(range(decay.rounds)) - chosen)

    def listen(self) -> Awaitable[object]:
        return self.sleep(1)

    def sleep(self, rounds: int) -> Awaitable[object]:
        length = rounds * self.backoff.rounds
        return self.channel.window(length, listen=range(length))


@attrs.frozen(kw_only=True)
class MisNoCDNaive(MisNoCDBackoff):
    """Luby's algorithm over traditional Decay, awake until decided: O(log⁴ n) energy.

    A sender listens in the slots in which it does not transmit. Paper: Section 1.3, Appendix C.

    Attributes:
        rank_factor: The bits in a rank, per log n. The paper's beta.
        phase_factor: The most phases, per log n. The paper's C.
        backoff_factor: The iterations of the Decay for one bit, per log n. The paper's C'.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("path:n=3", sr.protocols.MisNoCDNaive.preset("tight")).verdict
        'valid MIS'
    """

    name: ClassVar[str] = "mis-no-cd-naive"
    _stand_in: ClassVar[type[_OverBackoff]] = _OverDecay

    def _backoff(self, n: int, max_degree: int) -> Backoff:
        return Backoff.for_decay(times_log(self.backoff_factor, n), max_degree)
