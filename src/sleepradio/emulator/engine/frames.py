"""The counts that energy by the frame needs. Only a run with a radio keeps them."""

from collections.abc import Iterable

from ...radio import Signal, SignalKind
from ..calls.signals import size_in_bits


class FrameCounts:
    """Nodes are indices, so their counts add up over their lives.

    Bytes are those of the messages alone, so that a result serves for any radio.
    """

    def __init__(self, nodes: int) -> None:
        self.longest = 0
        """The bytes of the longest message that was sent."""
        self._received = [0] * nodes
        self._bytes_sent = [0] * nodes
        self._bytes_received = [0] * nodes

    def sent(self, node: int, signal: Signal, times: int) -> None:
        if times:
            size = _size_in_bytes(signal)
            self._bytes_sent[node] += times * size
            self.longest = max(self.longest, size)

    def heard(self, node: int, signals: Iterable[Signal]) -> None:
        """Count the messages among what a node's listens gave."""
        for signal in signals:
            if signal.kind is SignalKind.MESSAGE:
                self._received[node] += 1
                self._bytes_received[node] += _size_in_bytes(signal)

    def of(self, node: int) -> tuple[int, int, int]:
        """A ``NodeResult``'s ``received``, ``bytes_sent`` and ``bytes_received``."""
        return self._received[node], self._bytes_sent[node], self._bytes_received[node]


def _size_in_bytes(signal: Signal) -> int:
    return (size_in_bits(signal.message) + 7) // 8
