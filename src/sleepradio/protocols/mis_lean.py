"""Our own MIS without collision detection.

docs/evidence/protocols.md has the argument for its bound.
"""

import math
from functools import lru_cache
from typing import ClassVar

import attrs

from ..radio import Channel, Node
from .parameters import Builtin, factor, times_log

MISS = 5 / 8
"""Let 2 to Δ + 1 nodes transmit for one round at each rung of the ladder. This bounds the chance
that none of those rounds has exactly one sender."""


@attrs.frozen(kw_only=True)
class MisLean(Builtin):
    """Our own MIS without collision detection, built for the least energy at real sizes.

    In each phase the undecided nodes transmit with a probability that climbs a short ladder, and
    otherwise listen. Whoever hears someone sleeps until the survivors announce that they join.
    Early on a transmission is rare, so it silences a whole neighbourhood, and one phase settles
    nearly everyone.

    Attributes:
        confidence: Two neighbours both join with probability at most 1/n to this power.
        phase_factor: The most phases, per log n.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("cycle:n=8", sr.protocols.MisLean()).verdict
        'valid MIS'
    """

    name: ClassVar[str] = "mis-lean"
    model: ClassVar[str] = "no-cd"

    confidence: float = factor(1.5, "neighbours both join with probability ≤ 1/n^this", most=100)
    phase_factor: float = factor(3, "phases, per log n")

    def duration(self, n: int, max_degree: int) -> int:
        """Work out how long the protocol can take.

        Args:
            n: The bound on the node count.
            max_degree: The bound on the degree.

        Returns:
            The rounds after which every node has returned.
        """
        plan = _plan(self, n, max_degree)
        return plan.phases * (len(plan.contest) + len(plan.announcement))

    async def __call__(self, node: Node, channel: Channel) -> bool | None:
        plan = _plan(self, node.n, node.max_degree)
        slots = range(len(plan.announcement))
        for phase in range(1, plan.phases + 1):
            node.note("phase", phase=phase, stage="competition", status="undecided")
            if await _survives(node, channel, plan.contest):
                node.note("heard no rival", stage="announcement", status="win")
                node.decide(True)
                chosen = [slot for slot in slots if node.rng.random() < plan.announcement[slot]]
                await channel.window(len(slots), transmit=chosen)
                return True
            node.note("listening for a winner", stage="announcement")
            if await channel.window(len(slots), listen=slots, until_heard=True):
                return False
        return None


async def _survives(node: Node, channel: Channel, chances: list[float]) -> bool:
    """Transmit with each chance in turn, or else listen, and drop out on hearing anyone."""
    end = node.round + len(chances)
    for chance in chances:
        if node.rng.random() < chance:
            await channel.transmit()
        elif await channel.listen():
            node.note("heard a rival", status="lose")
            await channel.sleep_until(end)
            return False
    return True


def ladder(max_degree: int) -> list[float]:
    """Probabilities that rise from 1/(Δ + 1) to 1/4, in equal steps of at most sixfold.

    >>> [round(1 / chance) for chance in ladder(99)]
    [100, 20, 4]
    """
    span = (max_degree + 1) / 4
    steps = math.ceil(round(math.log(span, 6), 9))
    return [span ** (-step / steps) / 4 for step in range(steps, 0, -1)] + [1 / 4]


@attrs.frozen
class _Plan:
    """The probability of transmitting in each round of a phase, which all nodes work out alike."""

    phases: int
    contest: list[float]
    announcement: list[float]


@lru_cache(maxsize=16)
def _plan(constants: MisLean, n: int, max_degree: int) -> _Plan:
    def repeats(chances_to_fail: float) -> int:
        """Enough for any of that many misses to have probability at most 1/(2 n^confidence)."""
        risk = math.log(2 * chances_to_fail) + constants.confidence * math.log(n)
        return max(1, math.ceil(risk / -math.log(MISS)))

    phases = times_log(constants.phase_factor, n)
    rungs = ladder(max_degree)
    edges = n * max_degree / 2
    return _Plan(
        phases,
        contest=[chance for chance in rungs for _ in range(repeats(phases * edges))],
        announcement=[1.0] + rungs[::-1] * repeats(n),  # a lone winner is heard at once
    )
