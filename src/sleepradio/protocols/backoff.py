"""Exponential backoff, by which a listener hears its neighbours without collision detection.

Paper: Section 4.1 and Appendix C.
"""

from collections.abc import Awaitable, Mapping
from typing import Any

from ..radio import Channel, Message, Node, Signal, Slots, log2


class Backoff:
    """Exponential backoff, by which a listener hears its neighbours without collision detection.

    It has ``iterations`` iterations of ``slots`` = log ``max_degree`` rounds each. Senders and
    receivers must start in the same round, and both take ``rounds`` rounds. In each iteration, a
    receiver with 1 to ``max_degree`` sending neighbours hears one of them with probability at least
    1/2.

    Args:
        iterations: The number of iterations.
        max_degree: A bound on the number of a receiver's neighbours that send.
        min_slots: The fewest slots of an iteration. The probability of 1/2 takes two, where the
            paper has one for a degree of 2: ``min_slots=1`` restores its form.

    Example:
        >>> import sleepradio as sr
        >>> backoff = sr.protocols.Backoff(iterations=10, max_degree=20)
        >>> backoff.slots, backoff.rounds
        (5, 50)
    """

    __slots__ = ("_min_slots", "_whole", "iterations", "rounds", "slots")

    def __init__(self, iterations: int, max_degree: int, *, min_slots: int = 2) -> None:
        self.iterations = iterations
        self.slots = max(min_slots, log2(max_degree))
        self.rounds = iterations * self.slots
        self._min_slots = min_slots
        self._whole = Slots(range(self.rounds))

    @classmethod
    def for_decay(cls, iterations: int, max_degree: int) -> "Backoff":
        """Make a backoff for ``send_decay``, with one more slot.

        All senders use Decay's first slot, so it needs another for the same odds.

        Args:
            iterations: The number of iterations.
            max_degree: A bound on the number of a receiver's neighbours that send.

        Returns:
            The backoff.
        """
        return cls(iterations, 2 * max_degree, min_slots=3)

    def send(
        self, node: Node, channel: Channel, message: Message = 1, *, then_sleep: int = 0
    ) -> Awaitable[object]:
        """Transmit in one slot of each iteration, which costs ``iterations`` awake rounds.

        This is the paper's Snd-EBackoff.

        Args:
            node: The calling node.
            channel: The calling node's channel.
            message: What to send.
            then_sleep: Rounds of sleep to add, which saves the emulator a wake-up.
        """
        chosen = Slots.geometric(node.rng, self.iterations, self.slots)
        return channel.window(self.rounds + then_sleep, chosen, (), message)

    def receive(
        self, channel: Channel, degree_estimate: int | None = None
    ) -> Awaitable[Mapping[int, Signal]]:
        """Listen until something is heard, and sleep for the rest.

        This is the paper's Rec-EBackoff.

        Args:
            channel: The calling node's channel.
            degree_estimate: Listen only in the first log ``degree_estimate`` slots of each
                iteration.

        Returns:
            What ``channel.window`` returns, which is true if something was heard.
        """
        listen = self._whole
        if degree_estimate is not None:
            slots = min(self.slots, max(self._min_slots, log2(degree_estimate)))
            listen = Slots(range(slots)).repeated(self.iterations, self.slots)
        return channel.window(self.rounds, listen=listen, until_heard=True)

    async def receive_message(
        self, channel: Channel, iterations: int | None = None, *, node: Node | None = None
    ) -> Any:
        """Listen until a message arrives, and return at the end of that iteration.

        Args:
            channel: The calling node's channel.
            iterations: The most iterations to wait. By default the backoff's own.
            node: The calling node. With its clock to read, a long wait costs the emulator nothing.

        Returns:
            The message, or ``None`` if all iterations pass without one. Collisions do not count.
        """
        iterations = self.iterations if iterations is None else iterations
        # A wrapper that forwards by __getattr__ would answer for the channel behind it.
        if node is not None and isinstance(channel, Channel) and channel.waits_for_free:
            end = node.round + iterations * self.slots
            while signal := await channel.receive(end - node.round):
                if signal.message is not None:
                    rest = (end - node.round) % self.slots
                    await channel.window(rest, listen=range(rest))
                    return signal.message
            return None
        one = Slots(range(self.slots))
        for _ in range(iterations):
            for signal in (await channel.window(self.slots, listen=one)).values():
                if signal.message is not None:
                    return signal.message
        return None

    def send_decay(self, node: Node, channel: Channel, message: Message = 1) -> Awaitable[object]:
        """Send by traditional Decay: in each iteration, transmit until a coin says stop.

        Args:
            node: The calling node.
            channel: The calling node's channel.
            message: What to send.
        """
        chosen = Slots.decay(node.rng, self.iterations, self.slots)
        return channel.window(self.rounds, chosen, (), message)

    def exchange(self, node: Node, channel: Channel) -> Awaitable[Mapping[int, Signal]]:
        """Send in a random half of the iterations, and receive in the others.

        So neighbours who all have something to say can find each other.

        Args:
            node: The calling node.
            channel: The calling node's channel.

        Returns:
            What ``channel.window`` returns, which is true if a neighbour was heard.
        """
        speaking = Slots.random_periods(node.rng, self.iterations, self.slots)
        chosen = Slots.geometric(node.rng, self.iterations, self.slots) & speaking
        return channel.window(self.rounds, chosen, self._whole - speaking, until_heard=True)
