"""Imperfect radios. Each fault tells its host what it does before the run starts, so a run
without it pays nothing."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import islice
from numbers import Integral, Real
from typing import Any, ClassVar, Protocol
from urllib.parse import quote

import attrs

from ..base.errors import OptionError
from ..base.public import public
from ..base.text import safe_repr
from .calls.long_calls import first_from, mask_between
from .draws import draw, random_mask
from .network import Network, label_texts

_MOST_LISTED_ROUNDS = 10**7  # an endless iterator would fill the memory

Losses = Callable[[int, int, int, int], int]
"""(sender, listener, start, mask) -> the part of the mask that misses the listener."""


@attrs.frozen
class Noise:
    """Noise at ``victims``, on ``frequencies`` and in ``rounds``. ``None`` stands for all."""

    victims: set[int]
    frequencies: Sequence[int] | None
    rounds: Sequence[int] | None
    sounds: Callable[[int, int, int], int]
    """(listener, start, mask) -> the part of the mask in which it does sound."""

    def jams(self, listener: int, start: int, mask: int) -> int:
        if listener not in self.victims:
            return 0
        if self.rounds is not None:
            mask &= mask_between(self.rounds, start, start + mask.bit_length())
        return self.sounds(listener, start, mask)

    def next_chance(self, listener: int, round: int) -> int | None:
        """The first round from this one on in which it might sound."""
        if listener not in self.victims:
            return None
        return round if self.rounds is None else first_from(self.rounds, round)


class Host(Protocol):
    """All that a fault can do to a run. Nodes are indices into ``network``."""

    network: Network

    def lose(self, losses: Losses) -> None: ...
    def jam(self, noise: Noise) -> None: ...
    def delay(self, node: int, round: int) -> None: ...
    def crash(self, node: int, round: int) -> None: ...
    def limit_energy(self, awake_rounds: int) -> None: ...


class Fault(ABC):
    """``str(fault)`` is its form on the command line."""

    kind: ClassVar[str]

    @abstractmethod
    def _attach(self, host: Host, key: str) -> None:
        """``key`` is the source of this fault's randomness."""


def attach_faults(faults: Iterable[Fault], host: Host, seed: int) -> None:
    """Each fault is keyed on its kind and its place within that kind, so that adding a fault of
    another kind leaves its draws alone. Late starts come first, as deaths depend on them."""
    seen: Counter[str] = Counter()
    for fault in sorted(faults, key=lambda fault: not isinstance(fault, LateStart)):
        seen[fault.kind] += 1
        fault._attach(host, f"{seed}/{fault.kind}/{seen[fault.kind]}")


def _fraction(value: Any, name: str = "p") -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise OptionError(f"a fault's {name} must lie between 0 and 1, not {value!r}")
    return float(value)


def _whole(value: Any, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise OptionError(f"{what} must be a whole number, at least 0, not {safe_repr(value)}")
    if int(value).bit_length() > 512:  # one draw, of that many bits, chooses a random round
        raise OptionError(f"{what} must be below 2^512")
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
        rounds = range(_whole(value.start, what), _whole(max(0, value.stop), what))
    elif isinstance(value, Iterable) and not isinstance(value, str):
        listed = list(islice(value, _MOST_LISTED_ROUNDS + 1))
        if len(listed) > _MOST_LISTED_ROUNDS:
            raise OptionError(
                f"a fault can list {_MOST_LISTED_ROUNDS:,} rounds at most: use a range of step 1"
            )
        rounds = tuple(sorted({_whole(round, what) for round in listed}))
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


def _frequencies(value: Any) -> tuple[int, ...] | None:
    if value is None:
        return None
    listed = list(value) if isinstance(value, Iterable) else [value]
    if not listed:
        raise OptionError("a jammer's frequencies are empty")
    return tuple(sorted({_whole(item, "a jammer's frequency") for item in listed}))


def _capacity(value: Any) -> int:
    return _whole(value, "a battery's awake rounds")


def _share(value: Any) -> float | None:
    return None if value is None else _fraction(value, "share")


def _random_nodes(network: Network, share: float | None, key: str) -> list[int]:
    """The nearest whole number to that share of the nodes. A larger share only adds nodes."""
    texts = network.texts
    order = sorted(range(len(texts)), key=lambda index: draw(f"{key}/who/{texts[index]}"))
    return order if share is None else order[: round(share * len(texts))]


def _label_specs(labels: Iterable[Hashable]) -> list[str]:
    return [quote(text, safe=":") for text in label_texts(labels)]


def _rounds_spec(rounds: Sequence[int]) -> str:
    if isinstance(rounds, range):
        return f"rounds={rounds.start}:{rounds.stop}"
    return "rounds=" + "+".join(map(str, rounds))


@public
@attrs.frozen
class Loss(Fault):
    """Each transmission misses each neighbour independently with probability ``p``, as if that
    link were absent in that round."""

    kind: ClassVar[str] = "loss"
    p: float = attrs.field(converter=_fraction)

    def _attach(self, host: Host, key: str) -> None:
        texts = host.network.texts

        def loss(sender: int, listener: int, start: int, mask: int) -> int:
            return random_mask(f"{key}/{texts[sender]!r}/{texts[listener]!r}", self.p, start, mask)

        host.lose(loss)

    def __str__(self) -> str:
        return f"loss:p={self.p}"


@public
@attrs.frozen
class Jammer(Fault):
    """Noise at ``nodes``, which sounds like two senders, with probability ``p`` in each of
    ``rounds`` (by default all). Without ``nodes`` it reaches a random ``share``, or everyone.
    It covers ``frequencies``, by default all."""

    kind: ClassVar[str] = "jam"
    nodes: Any = attrs.field(default=None, converter=_labels)
    p: float = attrs.field(default=1.0, converter=_fraction)
    rounds: Any = attrs.field(default=None, converter=_rounds)
    share: float | None = attrs.field(default=None, converter=_share, kw_only=True)
    frequencies: Any = attrs.field(default=None, converter=_frequencies, kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.nodes is not None and self.share is not None:
            raise OptionError("jam: give either nodes or share, not both")

    def _attach(self, host: Host, key: str) -> None:
        network = host.network
        if self.nodes is not None:
            victims = {network.find(label, "the jammer") for label in self.nodes}
        else:
            victims = set(_random_nodes(network, self.share, key))

        def sounds(listener: int, start: int, mask: int) -> int:
            return random_mask(f"{key}/{network.texts[listener]!r}", self.p, start, mask)

        host.jam(Noise(victims if self.p else set(), self.frequencies, self.rounds, sounds))

    def __str__(self) -> str:
        parts = [f"p={self.p}"]
        if self.nodes is not None:
            parts.insert(0, "nodes=" + "+".join(sorted(_label_specs(self.nodes))))
        if self.share is not None:
            parts.insert(0, f"share={self.share}")
        if self.rounds is not None:
            parts.append(_rounds_spec(self.rounds))
        if self.frequencies is not None:
            parts.append("frequencies=" + "+".join(map(str, self.frequencies)))
        return "jam:" + ",".join(parts)


@attrs.frozen
class _Timed(Fault):
    """Something that happens to a node in one round: as ``at`` says, or to a random ``share`` of
    the nodes (by default all), each in a random one of ``rounds``."""

    at: Any = attrs.field(default=None, converter=_timetable)
    share: float | None = attrs.field(default=None, converter=_share, kw_only=True)
    rounds: Any = attrs.field(default=None, converter=_rounds, kw_only=True)

    def __attrs_post_init__(self) -> None:
        has_one_source = (self.at is None) != (self.rounds is None)
        if not has_one_source or (self.at and self.share is not None):
            raise OptionError(
                f"{self.kind}: give either a round for each node, or a share and a range of rounds"
            )

    def _events(self, network: Network, key: str) -> Iterable[tuple[int, int]]:
        for label, round in self.at or ():
            yield network.find(label, f"the {self.kind} fault"), round
        if (rounds := self.rounds) is not None:
            count = rounds.stop - rounds.start if isinstance(rounds, range) else len(rounds)
            for index in _random_nodes(network, self.share, key):
                yield index, rounds[draw(f"{key}/when/{network.texts[index]}") % count]

    def __str__(self) -> str:
        if self.at is None:
            share = 1.0 if self.share is None else self.share
            return f"{self.kind}:share={share},{_rounds_spec(self.rounds)}"
        texts = _label_specs(label for label, _ in self.at)
        entries = (f"{text}@{round}" for text, (_, round) in zip(texts, self.at, strict=True))
        return f"{self.kind}:" + ",".join(sorted(entries))


@public
@attrs.frozen
class Crash(_Timed):
    """``Crash({label: round})``: the node does nothing from that round on, even in the middle of
    a window. ``Crash(share=0.1, rounds=range(500))`` draws nodes and rounds from the seed."""

    kind: ClassVar[str] = "crash"

    def _attach(self, host: Host, key: str) -> None:
        for node, round in self._events(host.network, key):
            host.crash(node, round)


@public
@attrs.frozen
class LateStart(_Timed):
    """``LateStart({label: round})``: the node's code starts in that round, with its own clock at
    0. ``LateStart(share=0.5, rounds=range(100))`` draws nodes and rounds from the seed."""

    kind: ClassVar[str] = "late"

    def _attach(self, host: Host, key: str) -> None:
        for node, round in self._events(host.network, key):
            host.delay(node, round)


@public
@attrs.frozen
class Battery(Fault):
    """Each node does nothing more once it has been awake for ``awake_rounds`` rounds."""

    kind: ClassVar[str] = "battery"
    awake_rounds: int = attrs.field(converter=_capacity)

    def _attach(self, host: Host, key: str) -> None:
        host.limit_energy(self.awake_rounds)

    def __str__(self) -> str:
        return f"battery:awake={self.awake_rounds}"
