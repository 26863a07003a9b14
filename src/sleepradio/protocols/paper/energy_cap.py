"""The energy threshold that ends the proof of the no-CD theorem (Section 5.4)."""

from collections.abc import Awaitable, Iterable, Mapping
from typing import Any

from ...radio import Channel, ForwardingChannel, Message, Node, Signal, Slots


class OutOfEnergy(Exception):
    pass


class CappedChannel(ForwardingChannel):
    """Raises ``OutOfEnergy`` rather than let the node be awake for more than ``cap`` rounds."""

    __slots__ = ("_cap", "_node")

    def __init__(self, node: Node, channel: Channel, cap: int) -> None:
        super().__init__(channel)
        self._node = node
        self._cap = node.awake + cap

    def transmit(self, message: Message = 1) -> Awaitable[Any]:
        self._left()
        return super().transmit(message)

    def listen(self) -> Awaitable[Signal]:
        self._left()
        return super().listen()

    def window(
        self,
        length: int,
        transmit: Iterable[int] = (),
        listen: Iterable[int] = (),
        message: Message = 1,
        until_heard: bool = False,
    ) -> Awaitable[Mapping[int, Signal]]:
        transmit, listen = Slots(transmit), Slots(listen)
        wanted = transmit | listen
        allowed = wanted.first(self._left())
        call = super().window(length, transmit & allowed, listen & allowed, message, until_heard)
        return call if len(allowed) == len(wanted) else self._cut_short(call)

    async def _cut_short(self, call: Awaitable[Mapping[int, Signal]]) -> Mapping[int, Signal]:
        """Silence in a window that was cut short proves nothing, so nobody may act on it."""
        heard = await call
        if not heard:
            raise OutOfEnergy
        return heard

    def _left(self) -> int:
        if self._node.awake >= self._cap:
            raise OutOfEnergy
        return self._cap - self._node.awake
