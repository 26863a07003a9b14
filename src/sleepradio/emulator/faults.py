"""Imperfect radios. Each fault attaches to the medium before the run, and costs others nothing."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import islice
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, ClassVar
from urllib.parse import quote

import attrs

from ..radio.slots import bits_of, offsets_of
from .chance import draw, struck
from .errors import OptionError
from .network import Network, label_texts
from .station import Station

if TYPE_CHECKING:
    from .medium import Medium


class Fault(ABC):
    """``str(fault)`` is its form on the command line."""

    kind: ClassVar[str]

    @abstractmethod
    def _attach(self, medium: "Medium", key: str) -> None:
        """``key`` is the source of this fault's randomness."""


def attach_faults(medium: "Medium") -> None:
    """Each fault is keyed on its kind and its place within that kind, so that adding a fault of
    another kind leaves its draws alone. Late starts come first, as deaths depend on them."""
    seen: Counter[str] = Counter()
    for fault in sorted(medium.setup.faults, key=lambda fault: not isinstance(fault, LateStart)):
        seen[fault.kind] += 1
        fault._attach(medium, f"{medium.setup.seed}/{fault.kind}/{seen[fault.kind]}")


def _fraction(value: Any, name: str = "p") -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise OptionError(f"a fault's {name} must lie between 0 and 1, not {value!r}")
    return float(value)


def _whole(value: Any, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise OptionError(f"{what} must be a whole number, at least 0, not {value!r}")
    return int(value)


def _rounds(value: Any) -> Sequence[int] | None:
    """A rising, non-empty sequence of rounds."""
    if value is None:
        return None
    what = "a fault's round"
    if isinstance(value, tuple) and len(value) == 2:
        raise OptionError(
            f"rounds={value} could be two rounds or all between them: "
            f"write {list(value)} or range{value}"
        )
    rounds: Sequence[int]
    if isinstance(value, range) and value.step == 1:
        rounds = range(_whole(value.start, what), value.stop)
    elif isinstance(value, Iterable) and not isinstance(value, str):
        rounds = tuple(sorted({_whole(round, what) for round in value}))
    else:
        rounds = (_whole(value, what),)
    if not rounds:
        raise OptionError(f"a fault's rounds are empty: {value!r}")
    return rounds


def _labels(value: Any) -> tuple[Hashable, ...] | None:
    if isinstance(value, str | bytes) or not (value is None or isinstance(value, Iterable)):
        raise OptionError(f"a jammer's nodes must be a collection of labels, not {value!r}")
    return None if value is None else tuple(dict.fromkeys(value))


def _timetable(value: Any) -> tuple[tuple[Hashable, int], ...] | None:
    if value is None:
        return None
    if not isinstance(value, Mapping):
        raise OptionError(
            f"a crash or late start needs a mapping from labels to rounds, not {value!r}"
        )
    what = "the round of the fault at node"
    return tuple((label, _whole(round, f"{what} {label!r}")) for label, round in value.items())


def _capacity(value: Any) -> int:
    return _whole(value, "a battery's awake rounds")


def _share(value: Any) -> float | None:
    return None if value is None else _fraction(value, "share")


def _random_nodes(network: Network, share: float, key: str) -> list[int]:
    """The nearest whole number to that share of the nodes. A larger share only adds nodes."""
    texts = network.texts
    order = sorted(range(len(texts)), key=lambda index: draw(f"{key}/who/{texts[index]}"))
    return order[: round(share * len(texts))]


def _spell_labels(labels: Iterable[Hashable]) -> list[str]:
    return [quote(text, safe=":") for text in label_texts(labels)]


def _spell_rounds(rounds: Sequence[int]) -> str:
    if isinstance(rounds, range):
        return f"rounds={rounds.start}:{rounds.stop}"
    return "rounds=" + "+".join(map(str, rounds))


@attrs.frozen
class Loss(Fault):
    """Each transmission misses each neighbour independently with probability ``p``, as if that
    link were absent in that round."""

    kind: ClassVar[str] = "loss"
    p: float = attrs.field(converter=_fraction)

    def _attach(self, medium: "Medium", key: str) -> None:
        texts = medium.setup.network.texts

        def loss(sender: int, listener: int, start: int, mask: int) -> int:
            return struck(f"{key}/{texts[sender]!r}/{texts[listener]!r}", self.p, start, mask)

        medium.air.losses.append(loss)

    def __str__(self) -> str:
        return f"loss:p={self.p}"


@attrs.frozen
class Jammer(Fault):
    """Noise at ``nodes``, which sounds like two senders, with probability ``p`` in each of
    ``rounds`` (by default all). Without ``nodes`` it reaches a random ``share``, or everyone."""

    kind: ClassVar[str] = "jam"
    nodes: Any = attrs.field(default=None, converter=_labels)
    p: float = attrs.field(default=1.0, converter=_fraction)
    rounds: Any = attrs.field(default=None, converter=_rounds)
    share: float | None = attrs.field(default=None, converter=_share, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.nodes is not None and self.share is not None:
            raise OptionError("jam: give either nodes or share, not both")

    def _attach(self, medium: "Medium", key: str) -> None:
        network = medium.setup.network
        if self.nodes is not None:
            victims = {network.find(label, "the jammer") for label in self.nodes}
        else:
            victims = set(_random_nodes(network, 1 if self.share is None else self.share, key))

        def noise(listener: int, start: int, mask: int) -> int:
            if listener not in victims:
                return 0
            if self.rounds is not None:
                mask &= self._active(start, start + mask.bit_length())
            return struck(f"{key}/{network.texts[listener]!r}", self.p, start, mask)

        medium.air.noises.append(noise)

    def _active(self, start: int, end: int) -> int:
        rounds = self.rounds
        if isinstance(rounds, range):
            return bits_of(range(max(rounds.start, start) - start, min(rounds.stop, end) - start))
        within = rounds[bisect_left(rounds, start) : bisect_left(rounds, end)]
        return bits_of(round - start for round in within)

    def __str__(self) -> str:
        parts = [f"p={self.p}"]
        if self.nodes is not None:
            parts.insert(0, "nodes=" + "+".join(sorted(_spell_labels(self.nodes))))
        if self.share is not None:
            parts.insert(0, f"share={self.share}")
        if self.rounds is not None:
            parts.append(_spell_rounds(self.rounds))
        return "jam:" + ",".join(parts)


@attrs.frozen
class _Timed(Fault):
    """Something that happens to a node in one round: as ``at`` says, or to a random ``share`` of
    the nodes (by default all), each in a random one of ``rounds``."""

    at: Any = attrs.field(default=None, converter=_timetable)
    share: float | None = attrs.field(default=None, converter=_share, kw_only=True)
    rounds: Any = attrs.field(default=None, converter=_rounds, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if (self.at is None) == (self.rounds is None) or (self.at and self.share is not None):
            raise OptionError(
                f"{self.kind}: give either a round for each node, or a share and a range of rounds"
            )

    def _events(self, medium: "Medium", key: str) -> Iterable[tuple[Station, int]]:
        network = medium.setup.network
        for label, round in self.at or ():
            yield medium.stations[network.find(label, f"the {self.kind} fault")], round
        if self.rounds is not None:
            for index in _random_nodes(network, 1 if self.share is None else self.share, key):
                choice = draw(f"{key}/when/{network.texts[index]}") % len(self.rounds)
                yield medium.stations[index], self.rounds[choice]

    def __str__(self) -> str:
        if self.at is None:
            share = 1.0 if self.share is None else self.share
            return f"{self.kind}:share={share},{_spell_rounds(self.rounds)}"
        texts = _spell_labels(label for label, _ in self.at)
        entries = (f"{text}@{round}" for text, (_, round) in zip(texts, self.at, strict=True))
        return f"{self.kind}:" + ",".join(sorted(entries))


@attrs.frozen
class Crash(_Timed):
    """``Crash({label: round})``: the node does nothing from that round on, even in the middle of
    a window. ``Crash(share=0.1, rounds=range(500))`` draws nodes and rounds from the seed."""

    kind: ClassVar[str] = "crash"

    def _attach(self, medium: "Medium", key: str) -> None:
        for station, round in self._events(medium, key):
            if round <= station.origin:
                medium.never_start.add(station)
            medium.alarm_at(round, partial(medium.kill, station, "crash"))


@attrs.frozen
class LateStart(_Timed):
    """``LateStart({label: round})``: the node's code starts in that round, with its own clock at
    0. ``LateStart(share=0.5, rounds=range(100))`` draws nodes and rounds from the seed."""

    kind: ClassVar[str] = "late"

    def _attach(self, medium: "Medium", key: str) -> None:
        for station, round in self._events(medium, key):
            station.origin = max(station.origin, round)


@attrs.frozen
class Battery(Fault):
    """Each node does nothing more once it has been awake for ``awake_rounds`` rounds."""

    kind: ClassVar[str] = "battery"
    awake_rounds: int = attrs.field(converter=_capacity)

    def _attach(self, medium: "Medium", key: str) -> None:
        for station in medium.stations:
            if not self.awake_rounds:
                medium.never_start.add(station)
            self._check_at(station.origin + self.awake_rounds, medium, station)

    def _check_at(self, round: int, medium: "Medium", station: Station) -> None:
        medium.alarm_at(round, partial(self._check, medium, station))

    def _check(self, medium: "Medium", station: Station) -> None:
        """Kill the node if it is flat, or look again in the first round in which it could be.

        A window's cost depends on when it first hears something, so it cannot be cut in advance.
        """
        if not station.active:
            return
        left = self.awake_rounds - station.transmits - station.listens
        window = station.window
        if not left:
            flat_at = medium.now
        elif window is None:
            flat_at = max(medium.now, station.wakes_at) + left
        else:
            awake = medium.air.awake_rounds(window, medium.now)
            if awake.bit_count() < left:
                flat_at = window.end + left - awake.bit_count()
            else:
                flat_at = window.start + next(islice(offsets_of(awake), left - 1, None)) + 1
        if flat_at <= medium.now:
            medium.kill(station, "battery")
        else:
            self._check_at(flat_at, medium, station)

    def __str__(self) -> str:
        return f"battery:awake={self.awake_rounds}"
