"""The ``Node`` and ``Channel`` that protocols hold: they check each call, and pass it on."""

from collections.abc import Awaitable, Callable, Container, Iterable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from operator import index
from random import Random
from typing import Any, NoReturn

from ...radio import Channel, Message, Node, RadioError, Signal, Slots
from ...radio.channel import hops_of, rounds_until
from ...radio.slots import bits_of, offsets_of
from ..calls.long_calls import Wait, Window, count_below
from ..calls.signals import NOTHING, ONE, SILENCE, checked_signal
from ..calls.station import Station
from ..calls.tuning import tuning_of
from ..engine.medium import Medium

_MOST_INSTANT_CALLS = 1_000_000  # in a row, by one node: more is taken for an endless loop
_NO_SLOTS = ()
_DEFAULT_MESSAGE = ONE.message

task_station: ContextVar[Station] = ContextVar("station")
"""Under trio, the station of the current task. A node's child tasks inherit it."""


class Halted(BaseException):
    """Unwinds the code of nodes that have not returned when the run ends."""


class _Random(Random):
    """The same stream, without an instance dict, which takes a third of a kilobyte a node."""

    __slots__ = ("gauss_next",)

    __init__ = Random.seed  # which is all that it would call


class EmulatedNode(Node):
    __slots__ = ("_medium", "_spent", "_station")

    def __init__(self, medium: Medium, station: Station) -> None:
        setup = medium.setup
        self.n = setup.n
        self.max_degree = setup.max_degree
        seed = f"{setup.seed}/life/{station.life}" if station.life else setup.seed
        self.rng = _Random(f"{seed}:{setup.network.texts[station.index]}")
        self.input = setup.inputs.get(station.index)
        self._medium = medium
        self._station = station
        self._spent = station.transmits + station.listens  # in its earlier lives

    @property
    def round(self) -> int:
        return self._medium.now - self._station.origin

    @property
    def awake(self) -> int:
        return self._station.transmits + self._station.listens - self._spent

    @property
    def frequencies(self) -> int:  # type: ignore[override]
        return self._medium.setup.frequencies

    @property
    def woken_by(self) -> Signal | None:  # type: ignore[override]
        return self._station.woken_by

    def decide(self, value: object) -> None:
        self._medium.decide(self._station, value)

    def report(self, value: object) -> None:
        self._medium.report(self._station, value)

    def note(self, text: str, /, **fields: object) -> None:
        medium = self._medium
        if medium.recorder and not medium.stopped:
            medium.recorder.noted(self._station.index, medium.now, str(text), fields)


class EmulatedChannel(Channel):
    """One object for all nodes. The scheduler says which node is calling, and parks it.

    The calls are plain functions that return an awaitable, not ``async def``. That way the
    medium learns of a call even if it is never awaited, and can report the mistake.
    """

    __slots__ = ("_air", "_latest", "_limit", "_medium", "_park", "_repeats")

    waits_for_free = True

    def __init__(self, medium: Medium, park: Callable[[Station], Awaitable[Any]]) -> None:
        self._medium = medium
        self._air = medium.air
        self._limit = medium.setup.message_bits
        self._park = park
        self._latest: tuple[Station, int] | None = None
        self._repeats = 0  # of calls of zero rounds, by the node and in the round of _latest

    def transmit(self, message: Message = 1) -> Awaitable[Any]:
        station = self._medium.stepped or task_station.get()
        if station.call is not None:
            self._refuse(station)
        self._air.senders[station] = (
            ONE if message is _DEFAULT_MESSAGE else checked_signal(message, self._limit)
        )
        station.call = call = self._park(station)
        return call

    def listen(self) -> Awaitable[Signal]:
        station = self._medium.stepped or task_station.get()
        if station.call is not None:
            self._refuse(station)
        self._air.listeners.append(station)
        station.call = call = self._park(station)
        return call

    def sleep(self, rounds: int = 1) -> Awaitable[None]:
        station = self._medium.stepped or task_station.get()
        if station.call is not None:
            self._refuse(station)
        if type(rounds) is not int or rounds <= 0:
            rounds = _count(rounds, "a sleep")
            if not rounds:
                return self._no_time(station, None)
        station.asleep_since = now = self._medium.now
        self._medium.wake_at(now + rounds, station)
        station.call = call = self._park(station)
        return call

    def sleep_until(self, round: int) -> Awaitable[None]:
        station = self._medium.stepped or task_station.get()
        return self.sleep(rounds_until(round, self._medium.now - station.origin))

    def window(
        self,
        length: int,
        transmit: Iterable[int] = (),
        listen: Iterable[int] = (),
        message: Message = 1,
        until_heard: bool = False,
    ) -> Awaitable[Mapping[int, Signal]]:
        station = self._medium.stepped or task_station.get()
        if station.call is not None:
            self._refuse(station)
        if type(length) is not int or length < 0:
            length = _count(length, "a window")
        sends = 0 if transmit is _NO_SLOTS else bits_of(transmit)
        listens = 0 if listen is _NO_SLOTS else bits_of(listen)
        if sends.bit_length() > length or listens.bit_length() > length:
            last = max(sends, listens).bit_length() - 1
            raise RadioError(f"offset {last} is out of range for a window of length {length}")
        if sends & listens:
            raise RadioError(
                f"transmit and listen overlap at offset {next(offsets_of(sends & listens))}: "
                "a radio cannot do both in one round"
            )
        signal = ONE if message is _DEFAULT_MESSAGE else checked_signal(message, self._limit)
        if not length:
            return self._no_time(station, NOTHING)
        now = self._medium.now
        end = now + length
        window = Window(
            station.index, station.tuning, now, end, sends, listens, signal, until_heard
        )
        if self._air.knows_masks or not (listens or self._air.has_adversary):
            self._air.open(station, window)
            self._medium.wake_at(end, station)
        else:
            self._air.open_as_wait(station, window)
        station.call = call = self._park(station)
        return call

    def receive(
        self,
        timeout: int | None = None,
        *,
        transmit: Container[int] = (),
        listen: Container[int] | None = None,
        message: Message = 1,
    ) -> Awaitable[Signal]:
        station = self._medium.stepped or task_station.get()
        if station.call is not None:
            self._refuse(station)
        if timeout is not None and type(timeout) is not int:
            timeout = _whole(timeout, "a receive")
        sends = () if transmit is _NO_SLOTS else _rising(transmit)
        listens = None if listen is None else _rising(listen)
        unknown_listens = listen is not None and listens is None
        if sends is None or unknown_listens:  # only the plain loop can ask for each offset
            return super().receive(timeout, transmit=transmit, listen=listen, message=message)
        if timeout is not None and timeout <= 0:
            return self._no_time(station, SILENCE)
        signal = checked_signal(message, self._limit) if sends else ONE
        now = self._medium.now
        end = None if timeout is None else now + timeout
        wait = Wait(station.index, station.tuning, now, end, sends, listens, signal)
        self._air.open_wait(station, wait)
        station.call = call = self._park(station)
        return call

    def tune(self, frequency: int | Iterable[int]) -> Awaitable[None]:
        station, medium = self._medium.stepped or task_station.get(), self._medium
        if station.call is not None:
            self._refuse(station)
        hops, count = hops_of(frequency), medium.setup.frequencies
        if min(hops) < 0 or max(hops) >= count:
            raise RadioError(
                f"there is no frequency {min(hops) if min(hops) < 0 else max(hops)}: this run has "
                f"0 to {count - 1}, which frequencies (--frequencies) can raise"
            )
        turn = -station.origin % len(hops)  # from the node's clock to the run's
        if (hops := hops[turn:] + hops[:turn]) != station.tuning.hops:
            station.tuning = tuning_of(hops)
            if medium.recorder:
                medium.recorder.tuned(station.index, medium.now, hops)
        return self._no_time(station, None)

    def _no_time(self, station: Station, reply: Any) -> Awaitable[Any]:
        """A call of zero rounds. An endless loop of them would never reach the barrier."""
        who_and_when = (station, self._medium.now)
        self._repeats = self._repeats + 1 if who_and_when == self._latest else 0
        self._latest = who_and_when
        if self._repeats > _MOST_INSTANT_CALLS:
            raise RadioError(
                f"{_MOST_INSTANT_CALLS:,} calls in a row took zero rounds, "
                "so this loop lets no time pass"
            )
        station.call = call = _at_once(station, reply)
        return call

    def _refuse(self, station: Station) -> NoReturn:
        if self._medium.stopped:
            raise Halted
        error = RadioError(
            "the node's last radio call is unfinished: either it was never awaited (is an `await` "
            "missing?), or the node makes two radio calls at once, but it has only one radio"
        )
        # Reported at once: a nursery would hold the error back until the other call had ended.
        self._medium.failures.append((station, error))
        raise error


async def _at_once(station: Station, reply: Any) -> Any:
    station.call = None
    return reply


def _rising(offsets: Container[int]) -> Sequence[int] | None:
    """The offsets that ``in`` would find, or ``None`` if only asking for each can tell."""
    if isinstance(offsets, range):
        rising = offsets if offsets.step > 0 else offsets[::-1]
        return rising[count_below(rising, 0) :]
    if isinstance(offsets, Iterator) or not isinstance(offsets, Container):
        raise RadioError(f"receive needs offsets in a list, a set or a range, not {offsets!r}")
    if not isinstance(offsets, list | tuple | set | frozenset | Slots):
        return None if not hasattr(offsets, "tolist") else _rising(offsets.tolist())
    try:
        return sorted({offset for offset in map(index, offsets) if offset >= 0})
    except TypeError as error:
        raise RadioError(f"offsets must be whole numbers: {error}") from None


def _whole(rounds: Any, what: str) -> int:
    try:
        return index(rounds)
    except TypeError:
        raise RadioError(f"{what} lasts a whole number of rounds, not {rounds!r}") from None


def _count(rounds: Any, what: str) -> int:
    if (count := _whole(rounds, what)) < 0:
        raise RadioError(f"{what} cannot last {count} rounds, which would end in the past")
    return count
