"""The one radio channel that all nodes share."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Collection, Container, Iterable, Mapping, Set
from itertools import count
from operator import index
from typing import Any

from ..base.public import public
from .signal import SILENCE, Message, Signal


@public
class RadioError(RuntimeError):
    """A protocol asked its node or the channel for something that the model does not allow."""


@public
class Channel(ABC):
    """Await one call at a time. Transmitting and listening cost 1 a round, sleeping nothing.

    A call cannot be taken back. If a trio cancel scope around it is cancelled, the call still
    takes all its rounds and energy, and then raises ``trio.Cancelled`` instead of returning.
    """

    __slots__ = ()

    waits_for_free = False
    """Whether ``receive`` is event-driven here. In a wrapper it is one call for each round."""

    @abstractmethod
    def transmit(self, message: Message = 1) -> Awaitable[Any]:
        """Send ``message`` to all neighbours for one round.

        The result is ``None``, or under ``duplex`` what a listener here would get from the others.
        """

    @abstractmethod
    def listen(self) -> Awaitable[Signal]:
        """Listen for one round."""

    @abstractmethod
    def sleep(self, rounds: int = 1) -> Awaitable[None]:
        """Switch the radio off. Any length costs the same to emulate, and zero is allowed."""

    @abstractmethod
    def sleep_until(self, round: int) -> Awaitable[None]:
        """Sleep so that the next call occupies ``round``, which must not be in the past."""

    @abstractmethod
    def window(
        self,
        length: int,
        transmit: Iterable[int] = (),
        listen: Iterable[int] = (),
        message: Message = 1,
        until_heard: bool = False,
    ) -> Awaitable[Mapping[int, Signal]]:
        """Follow a slot schedule for exactly ``length`` rounds.

        The node sends ``message`` at the offsets in ``transmit``, listens at those in ``listen``
        and sleeps at all others. With ``until_heard`` it stops listening after the first signal,
        but its transmissions still go out. The result maps offsets, in order, to the signals
        that were not silence.

        Signals and energy are those of the plain loop of single calls that this abbreviates.
        """

    def receive(
        self,
        timeout: int | None = None,
        *,
        transmit: Container[int] = (),
        listen: Container[int] | None = None,
        message: Message = 1,
    ) -> Awaitable[Signal]:
        """Wait for a signal, and return it right after its round, or silence after ``timeout``.

        Meanwhile the node sends ``message`` at the offsets in ``transmit``. It listens at all
        others, or only at those in ``listen``. This loop is the definition. The emulator gives
        the same signal, energy and time, at no cost for the rounds in which nothing arrives.
        """

        async def loop() -> Signal:
            for offset in count() if timeout is None else range(timeout):
                if offset in transmit:
                    await self.transmit(message)
                elif listen is None or offset in listen:
                    if signal := await self.listen():
                        return signal
                else:
                    await self.sleep()
            return SILENCE

        return loop()

    def tune(self, frequency: int | Iterable[int]) -> Awaitable[None]:
        """Use this frequency for all later calls. It takes no rounds.

        With a sequence the node hops: it is on ``sequence[node.round % len(sequence)]``.
        """
        if any(hops_of(frequency)):
            raise RadioError(
                f"{type(self).__name__} has only frequency 0: give it a tune method, "
                "or derive it from ForwardingChannel"
            )
        return self.sleep(0)


@public
class ForwardingChannel(Channel):
    """Passes every call on to another channel. Subclasses change the calls that they need to.

    ``receive`` stays the plain loop, so that it goes through the calls that a subclass changed.
    """

    __slots__ = ("_outer",)

    def __init__(self, outer: Channel) -> None:
        self._outer = outer

    def transmit(self, message: Message = 1) -> Awaitable[Any]:
        return self._outer.transmit(message)

    def listen(self) -> Awaitable[Signal]:
        return self._outer.listen()

    def sleep(self, rounds: int = 1) -> Awaitable[None]:
        return self._outer.sleep(rounds)

    def sleep_until(self, round: int) -> Awaitable[None]:
        return self._outer.sleep_until(round)

    def window(
        self,
        length: int,
        transmit: Iterable[int] = (),
        listen: Iterable[int] = (),
        message: Message = 1,
        until_heard: bool = False,
    ) -> Awaitable[Mapping[int, Signal]]:
        return self._outer.window(length, transmit, listen, message, until_heard)

    def tune(self, frequency: int | Iterable[int]) -> Awaitable[None]:
        return self._outer.tune(frequency)


def hops_of(frequency: Any) -> tuple[int, ...]:
    """What ``tune`` was given, as a sequence."""
    try:
        if isinstance(frequency, Collection) and not isinstance(frequency, Set):
            hops = tuple(map(index, frequency))
        else:
            hops = (index(frequency),)
    except TypeError:
        hops = ()
    if not hops:
        raise RadioError(f"tune takes a whole number or a sequence of them, not {frequency!r}")
    return hops


def rounds_until(round: int, now: int) -> int:
    if round < now:
        raise RadioError(f"cannot sleep until round {round}, which is in the past: it is now {now}")
    return round - now
