"""The one radio channel that all nodes share."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Iterable, Mapping

from .signal import Message, Signal


class RadioError(RuntimeError):
    """A protocol asked its node or the channel for something that the model does not allow."""


class Channel(ABC):
    """Await one call at a time. Transmitting and listening cost 1 a round, sleeping nothing.

    A call cannot be taken back. If a trio cancel scope around it is cancelled, the call still
    takes all its rounds and energy, and then raises ``trio.Cancelled`` instead of returning.
    """

    __slots__ = ()

    @abstractmethod
    def transmit(self, message: Message = 1) -> Awaitable[None]:
        """Send ``message`` to all neighbours for one round, hearing nothing meanwhile."""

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


class ForwardingChannel(Channel):
    """Passes every call on to another channel. Subclasses change the calls that they need to."""

    __slots__ = ("_outer",)

    def __init__(self, outer: Channel) -> None:
        self._outer = outer

    def transmit(self, message: Message = 1) -> Awaitable[None]:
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


def rounds_until(round: int, now: int) -> int:
    if round < now:
        raise RadioError(f"cannot sleep until round {round}, which is in the past: it is now {now}")
    return round - now
