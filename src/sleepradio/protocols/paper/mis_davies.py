"""LowDegreeMIS: Ghaffari's MIS algorithm on a radio network, after Davies.

The paper only sketches it (Section 4.2), so this is a reconstruction.
"""

from collections import Counter
from typing import ClassVar

import attrs

from ...radio import Channel, Node, Slots, log2
from ..backoff import Backoff
from ..parameters import Builtin, factor, times_log


@attrs.frozen(kw_only=True)
class MisDavies(Builtin):
    """LowDegreeMIS on the whole graph: O(log² n log Δ) rounds, and as much energy.

    Each node marks itself with a probability that falls while its neighbourhood is crowded. A
    marked node with no marked neighbour joins.

    Attributes:
        backoff_factor: The iterations of a Decay, per log n. The paper's C'.
        marking_factor: The marking steps, per log n. Its symbol is R.
        sample_factor: The rounds at each level of the estimate of a crowd, per log n. Its symbol is
            S.
        crowded_share: The share of those rounds that must be heard for a crowd. Its symbol is
            theta.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("path:n=3", sr.protocols.MisDavies.preset("tight")).verdict
        'valid MIS'
    """

    name: ClassVar[str] = "mis-davies"
    model: ClassVar[str] = "no-cd"

    backoff_factor: float = factor(26, "Decay iterations, per log n", symbol="C'", tight=4)
    marking_factor: float = factor(8, "marking steps, per log n", symbol="R", tight=8)
    sample_factor: float = factor(33, "rounds an estimation level, per log n", symbol="S", tight=2)
    crowded_share: float = factor(
        0.125, "share of heard rounds that means crowded", symbol="theta", most=1, tight=0.2
    )

    def duration(self, n: int, max_degree: int) -> int:
        """Work out how long the protocol can take.

        Args:
            n: The bound on the node count.
            max_degree: The bound on the degree.

        Returns:
            The rounds after which every node has returned.
        """
        decay = self._decay(n, max_degree)
        estimation = (log2(max_degree) + 1) * times_log(self.sample_factor, n)
        return times_log(self.marking_factor, n) * (2 * decay.rounds + estimation)

    async def __call__(self, node: Node, channel: Channel) -> bool | None:
        return await self.settle(node, channel, node.max_degree, stage="LowDegreeMIS")

    async def settle(self, node: Node, channel: Channel, degree: int, stage: str) -> bool | None:
        """Run the protocol among some of the nodes, and return as soon as this one's answer is
        known.

        Args:
            node: The calling node.
            channel: The calling node's channel.
            degree: A bound on how many of its neighbours take part.
            stage: The name under which a trace books the energy.

        Returns:
            Whether the node is in the MIS of those who take part, or ``None`` if time ran out.
        """
        decay = self._decay(node.n, degree)
        desire = 1 / 2
        node.note("entered LowDegreeMIS", stage=stage, status="undecided")
        for _ in range(times_log(self.marking_factor, node.n)):
            if node.rng.random() >= desire:
                await channel.sleep(decay.rounds)
            elif not await self._hears_rival(node, channel, decay):
                node.note("marked, and no neighbour is", status="win")
                await decay.send_decay(node, channel)
                return True
            if await decay.receive(channel):
                return False
            crowded = await self._is_crowded(node, channel, desire, degree)
            desire = desire / 2 if crowded else min(2 * desire, 1 / 2)
        return None

    def _decay(self, n: int, degree: int) -> Backoff:
        """All senders use Decay's first slot. So an iteration succeeds with probability 1/4 at
        worst, not a backoff's 1/2, which is still within the paper's 1/8."""
        return Backoff(times_log(self.backoff_factor, n), degree)

    async def _hears_rival(self, node: Node, channel: Channel, decay: Backoff) -> bool:
        """Run Decay, sitting out half of the iterations, and listen whenever not transmitting."""
        chosen = Slots.decay(node.rng, decay.iterations, decay.slots)
        chosen &= Slots.random_periods(node.rng, decay.iterations, decay.slots)
        return bool(await channel.window(decay.rounds, chosen, Slots(range(decay.rounds)) - chosen))

    async def _is_crowded(self, node: Node, channel: Channel, desire: float, degree: int) -> bool:
        """Is the sum of the neighbours' desires high? If so, at some level of thinning just one
        of them transmits in a good share of the rounds."""
        samples, levels = times_log(self.sample_factor, node.n), log2(degree) + 1
        chosen = Slots()
        for level in range(levels):
            chosen |= Slots.random(node.rng, samples, desire / 2**level).shifted(level * samples)
        rounds = levels * samples
        heard = await channel.window(rounds, transmit=chosen, listen=Slots(range(rounds)) - chosen)
        by_level = Counter([offset // samples for offset in heard])
        return max(by_level.values(), default=0) >= self.crowded_share * samples
