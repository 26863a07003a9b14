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
    """A protocol asked its node or the channel for something that the model does not allow.

    It ends the run, as the ``__cause__`` of a ``ProtocolError``.
    """


@public
class Channel(ABC):
    """A node's radio, through which it transmits, listens and sleeps.

    A protocol awaits one call at a time. Transmitting and listening cost 1 unit of energy a round,
    and sleeping costs nothing.

    A call cannot be taken back. If a trio cancel scope around it is cancelled, the call still takes
    all its rounds and energy, and then raises ``trio.Cancelled`` instead of returning.

    Attributes:
        waits_for_free: Whether ``receive`` skips the rounds in which nothing arrives. It is false
            in a wrapper, where each round is a call.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> async def nap(node, channel):
        ...     await channel.transmit()
        ...     await channel.sleep(100)
        ...     await channel.listen()
        >>> result = sr.run(nx.path_graph(2), nap)
        >>> result.rounds, result.energy.max
        (102, 2)
    """

    __slots__ = ()

    waits_for_free = False

    @abstractmethod
    def transmit(self, message: Message = 1) -> Awaitable[Any]:
        """Send a message to all neighbours for one round.

        Args:
            message: An immutable value, such as a number, a string or a tuple.

        Returns:
            ``None``, or under ``duplex`` the ``Signal`` that a listener here would get from the
            others.
        """

    @abstractmethod
    def listen(self) -> Awaitable[Signal]:
        """Listen for one round.

        Returns:
            The ``Signal`` that the node heard. It is false only for silence.
        """

    @abstractmethod
    def sleep(self, rounds: int = 1) -> Awaitable[None]:
        """Switch the radio off. That is free, however long it lasts.

        Args:
            rounds: For how long. Zero is allowed, and any length takes the same time to emulate.
        """

    @abstractmethod
    def sleep_until(self, round: int) -> Awaitable[None]:
        """Sleep until a round on the node's own clock.

        Args:
            round: The round that the next call is to occupy. It must not be in the past.
        """

    @abstractmethod
    def window(
        self,
        length: int,
        transmit: Iterable[int] = (),
        listen: Iterable[int] = (),
        message: Message = 1,
        until_heard: bool = False,
    ) -> Awaitable[Mapping[int, Signal]]:
        """Follow a schedule of rounds in which to transmit and to listen, and sleep in all others.

        Signals and energy are those of the plain loop of single calls that this abbreviates.

        Args:
            length: The number of rounds that the call takes, whatever the node hears.
            transmit: The offsets at which it sends. The window's first round is offset 0.
            listen: The offsets at which it listens.
            message: What it sends.
            until_heard: Whether to stop listening after the first signal. Its transmissions still
                go out.

        Returns:
            The signals that were not silence, by offset and in order.

        Example:
            >>> import networkx as nx
            >>> import sleepradio as sr
            >>> async def talk(node, channel):
            ...     if node.input:
            ...         await channel.window(8, transmit=[2, 5])
            ...     else:
            ...         return list(await channel.window(8, listen=range(8)))
            >>> sr.run(nx.path_graph(2), talk, inputs={0: True}).nodes[1].output
            [2, 5]
        """

    def receive(
        self,
        timeout: int | None = None,
        *,
        transmit: Container[int] = (),
        listen: Container[int] | None = None,
        message: Message = 1,
    ) -> Awaitable[Signal]:
        """Wait for a signal, and return right after the round in which it comes.

        A plain loop of single calls defines this. The emulator gives the same signal, energy and
        time, but does no work for the rounds in which nothing arrives.

        Args:
            timeout: The most rounds to wait. By default there is no limit.
            transmit: The offsets at which the node sends meanwhile.
            listen: The offsets at which it listens. By default all in which it does not send.
            message: What it sends.

        Returns:
            The first ``Signal`` that is not silence, or silence after ``timeout`` rounds.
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
        """Change the frequency of all later calls. It takes no rounds.

        Args:
            frequency: A number below ``node.frequencies``, or a sequence of them. With a sequence
                the node hops: it is on ``sequence[node.round % len(sequence)]``.
        """
        if any(hops_of(frequency)):
            raise RadioError(
                f"{type(self).__name__} has only frequency 0: give it a tune method, "
                "or derive it from ForwardingChannel"
            )
        return self.sleep(0)


@public
class ForwardingChannel(Channel):
    """A base class for a channel that changes some calls, and passes the rest on to another.

    ``receive`` stays the plain loop, so that it goes through the calls that a subclass changed.

    Args:
        outer: The channel that gets the calls.

    Example:
        >>> import networkx as nx
        >>> import sleepradio as sr
        >>> class Deaf(sr.ForwardingChannel):
        ...     async def listen(self):
        ...         await self.sleep()
        ...         return sr.Signal("silence")
        >>> async def doze(node, channel):
        ...     await Deaf(channel).listen()
        >>> sr.run(nx.path_graph(2), doze).energy.max
        0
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
