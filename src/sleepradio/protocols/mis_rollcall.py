"""Our leanest MIS without collision detection.

docs/evidence/rollcall.md has the argument for its bound.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import ClassVar

import attrs

from ..radio import Channel, Node
from .parameters import Builtin, count, factor, times_log

MEMBER = 0
"""What members send in a contest. Contenders send their slots, which count from 1."""

_TOP_CHANCE = 0.28  # a node that sends more often listens too seldom to hear two rivals
_SPARE_ROUNDS, _SPARE_CHANCE = 5, 0.4  # of a roll call, for nodes beside two or three members


@attrs.frozen(kw_only=True)
class MisRollcall(Builtin):
    """Our leanest MIS without collision detection, in which each contest announces the last.

    Phases come in threes: two contests, each with a roll call, and then a closing pass. In a
    contest, undecided nodes send now and then, and whoever hears nothing joins. The roll call tells
    most of their neighbours so. The rest learn it in the next contest or the closing pass, in which
    the members keep sending. A message has 6 bits by default.

    Attributes:
        confidence: Two neighbours both join with probability at most 1/n to this power.
        slots: The rounds of a roll call from which a contender picks its own.
        phase_factor: The most groups of three phases, for each bit of n.

    Example:
        >>> import sleepradio as sr
        >>> sr.solve("cycle:n=8", sr.protocols.MisRollcall()).verdict
        'valid MIS'
    """

    name: ClassVar[str] = "mis-rollcall"
    model: ClassVar[str] = "no-cd"

    confidence: float = factor(1.5, "neighbours both join with probability ≤ 1/n^this", most=20)
    slots: int = count(32, "slots in a roll call")
    phase_factor: float = factor(1, "groups of three phases, per log n", most=100)

    def duration(self, n: int, max_degree: int) -> int:
        """Work out how long the protocol can take.

        Args:
            n: The bound on the node count.
            max_degree: The bound on the degree.

        Returns:
            The rounds after which every node has returned.
        """
        groups = times_log(self.phase_factor, n)
        phases = (schedule(n, max_degree, self.confidence, j) for j in range(1, 3 * groups + 1))
        return sum(map(len, phases)) + 2 * groups * self._roll_call_rounds

    async def __call__(self, node: Node, channel: Channel) -> bool | None:
        for group in range(times_log(self.phase_factor, node.n)):
            *contests, closing = (
                schedule(node.n, node.max_degree, self.confidence, 3 * group + phase)
                for phase in (1, 2, 3)
            )
            is_member = False
            for chances in contests:
                if is_member:
                    await _announce(node, channel, chances)
                    await channel.sleep(self._roll_call_rounds)
                    continue
                node.note("contest", stage="contest", status="undecided")
                slot, end = node.rng.randint(1, self.slots), node.round + len(chances)
                sends = _drawn(node, chances)
                heard = await channel.receive(len(chances), transmit=sends, message=slot)
                if not heard:
                    is_member = True
                    await self._answer_roll_call(node, channel, slot)
                elif heard.message == MEMBER:
                    return False
                else:
                    node.note("heard a rival", stage="roll call", status="lose")
                    await channel.sleep_until(end)
                    if await self._hears_roll_call(channel, heard.message):
                        return False
            if is_member:
                await _announce(node, channel, closing)
                return True
            node.note("closing pass", stage="closing", status="undecided")
            if await channel.receive(len(closing)):
                return False
        return None

    async def _answer_roll_call(self, node: Node, channel: Channel, slot: int) -> None:
        node.note("heard no rival", stage="roll call", status="win")
        node.decide(True)
        spare = [round for round in self._spare_rounds if node.rng.random() < _SPARE_CHANCE]
        await channel.window(self._roll_call_rounds, transmit=[0, slot, *spare], message=MEMBER)

    async def _hears_roll_call(self, channel: Channel, slot: int | None) -> bool:
        """A lone member is heard in round 0, and the rival, if it won, most likely in its slot.

        A collision or a beep, in the models that have them, gives no slot.
        """
        rounds = [0, slot or 0, *self._spare_rounds]
        return bool(await channel.window(self._roll_call_rounds, listen=rounds, until_heard=True))

    @property
    def _roll_call_rounds(self) -> int:
        return 1 + self.slots + _SPARE_ROUNDS

    @property
    def _spare_rounds(self) -> range:
        return range(1 + self.slots, self._roll_call_rounds)


async def _announce(node: Node, channel: Channel, chances: Sequence[float]) -> None:
    node.note("announcing", stage="announcement")
    await channel.window(len(chances), transmit=_drawn(node, chances), message=MEMBER)


def _drawn(node: Node, chances: Sequence[float]) -> list[int]:
    """The rounds of a schedule in which the node sends."""
    return [round for round, chance in enumerate(chances) if node.rng.random() < chance]


@lru_cache(maxsize=1024)
def schedule(n: int, max_degree: int, confidence: float, phase: int) -> tuple[float, ...]:
    """The shortest ramp that is safe enough for this phase. All nodes work it out alike.

    Phase j may risk 2^-j / n^(1 + confidence), so all nodes and phases risk 1 / n^confidence.

    >>> [len(schedule(1024, 22, 1.5, phase)) for phase in (1, 2, 3)]
    [85, 88, 91]
    """
    allowed = -phase * math.log(2) - (1 + confidence) * math.log(n)

    def risk(length: int) -> float:
        return log_risk(ramp(length, max_degree), max_degree)

    # The risk's logarithm is nearly proportional to the length, so this guess is close.
    length = 100
    for _ in range(2):
        length = max(2, math.ceil(length * allowed / risk(length)))
    while length > 2 and risk(length - 1) <= allowed:
        length -= 1
    while risk(length) > allowed:
        length += 1
    return ramp(length, max_degree)


def ramp(length: int, max_degree: int) -> tuple[float, ...]:
    """Chances that rise in equal ratios, from one that suits Δ rivals to one that suits two.

    Each degree in between gains from the chances on both sides of its own. The two extremes
    have only one side, so the ramp overshoots them by e², and is clipped.
    """
    low = min(1.1 / (max_degree + 1), _TOP_CHANCE)
    first, last = low / math.e**2, _TOP_CHANCE * math.e**2
    rising = (first * (last / first) ** (round / (length - 1)) for round in range(length))
    return tuple(min(max(chance, low), _TOP_CHANCE) for chance in rising)


def log_risk(chances: Sequence[float], max_degree: int) -> float:
    """Bound the logarithm of the chance that a node hears nothing, although it has rivals.

    With d ≥ 2 rivals, it hears one in a round if it listens and exactly one sends. With d = 1 it
    is in an isolated pair, and it is enough that either hears the other. An adversary may lower d
    from round to round, so this takes the worst of all falling sequences.
    """
    import numpy as np

    # Degrees from 50 on are taken in bands of 2%. The chance to hear rises and then falls with d,
    # so the worse end of a band bounds all of it.
    steps = np.geomspace(1, max_degree, math.ceil(50 * math.log(max_degree)) + 1)
    highest = np.unique(np.round(steps))
    lowest = np.append(1, highest[:-1] + 1)
    p = np.array(chances)[:, np.newaxis]
    hears = np.minimum(*(d * p * (1 - p) ** d for d in (lowest, highest)))
    hears[:, 0] *= 2
    worst = np.zeros(len(highest))  # over the rounds still to come, for at most that many rivals
    for misses in np.log1p(-hears)[::-1]:
        worst = np.maximum.accumulate(worst + misses)
    return float(worst[-1])
