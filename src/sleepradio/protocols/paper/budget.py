"""Strategies with a fixed energy budget, for the graph of the lower bound. Paper: Section 2."""

from collections.abc import Callable
from random import Random
from typing import ClassVar

import attrs

from ...radio import Channel, Node
from ..parameters import Builtin, count, parameter

SLEEP, TRANSMIT, LISTEN = "STL"


def coin(rng: Random, budget: int) -> list[str]:
    """Transmit or listen by a fair coin. Two neighbours miss each other with probability 2^-b."""
    return [rng.choice((TRANSMIT, LISTEN)) for _ in range(budget)]


def scattered(rng: Random, budget: int) -> list[str]:
    """The same, in a random half of twice as many rounds."""
    plan = coin(rng, budget) + [SLEEP] * budget
    rng.shuffle(plan)
    return plan


def one_shot(rng: Random, budget: int) -> list[str]:
    """Listen up to a random round, and transmit in it. Neighbours tie with probability 1/b."""
    return [LISTEN] * rng.randrange(budget) + [TRANSMIT] if budget else []


STRATEGIES: dict[str, Callable[[Random, int], list[str]]] = {
    "coin": coin,
    "scattered": scattered,
    "one-shot": one_shot,
}


@attrs.frozen(kw_only=True)
class MisBudget(Builtin):
    """At most b awake rounds, for the lower bound's graph only.

    A node follows a random plan until it hears something. If it never does, it may well be
    isolated, so it has to join. That gives an MIS only where no node has two neighbours.

    Attributes:
        budget: The most awake rounds of a node. The paper's b.
        strategy: How it spends them: ``"coin"``, ``"scattered"`` or ``"one-shot"``.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> sr.run(nx.empty_graph(1), sr.protocols.MisBudget(budget=5)).energy.max
        5
    """

    name: ClassVar[str] = "mis-budget"
    model: ClassVar[str] = "cd"

    budget: int = count(20, "awake rounds a node", symbol="b", least=0)
    strategy: str = parameter(
        "coin",
        "how to spend them: " + ", ".join(STRATEGIES),
        accepts=lambda value: value in list(STRATEGIES),
        expected="one of " + ", ".join(STRATEGIES),
    )

    def duration(self, n: int, max_degree: int) -> int:
        """Work out how long the protocol can take.

        Args:
            n: The bound on the node count.
            max_degree: The bound on the degree.

        Returns:
            The rounds after which every node has returned.
        """
        return 2 * self.budget

    async def __call__(self, node: Node, channel: Channel) -> bool:
        for action in STRATEGIES[self.strategy](node.rng, self.budget):
            if action == SLEEP:
                await channel.sleep()
            elif action == TRANSMIT:
                await channel.transmit()
            elif await channel.listen():
                return False
        return True
