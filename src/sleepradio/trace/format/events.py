"""One record of a trace as it is read back, and the decoding of its text."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import cycle
from types import MappingProxyType
from typing import Any, NamedTuple

import attrs

from ...base.public import Class, filling_defaults
from ...emulator.calls.long_calls import low_bits
from ...emulator.calls.signals import CLASH
from ...radio import Signal, SignalKind, Slots
from ...radio.slots import offsets_of
from .masks import PLAIN_BITS, read_mask, read_shifted
from .values import stable_repr, untagged

# These bound the memory of the decoder's cache.
_SHORT_RECORD = 200  # characters
_SHORT_MASK = 8 * PLAIN_BITS
_MOST_REMEMBERED = 4096

EMPTY: Mapping[str, Any] = MappingProxyType({})


class Tally(NamedTuple):
    """Counts of a node's rounds.

    Each round that it listened in is a delivery, a collision, jammed or empty.

    Attributes:
        transmits: The rounds in which it sent.
        listens: The rounds in which it listened.
        deliveries: Those in which a transmission was decoded.
        collisions: Those in which some arrived but none was decoded, whether or not the model lets
            the listener know.
        jammed: Those in which it got a jammer's noise.
        lost: Transmissions, not rounds, that the loss fault kept from a listener.
    """

    transmits: int = 0
    listens: int = 0
    deliveries: int = 0
    collisions: int = 0
    jammed: int = 0
    lost: int = 0

    @property
    def awake(self) -> int:
        """The rounds in which it sent or listened."""
        return self.transmits + self.listens


def total(tallies: Iterable[Tally]) -> Tally:
    return Tally(*map(sum, zip(*tallies, strict=True)))


class Fate(NamedTuple):
    """What became of one sender's transmissions at a listener, where the masks cannot tell."""

    sender: str
    cause: str
    offset: int
    mask: int
    """Bit ``i`` stands for the call's round ``offset + i``."""
    figure: float | None = None


def _keeping_old_losses(kind: Class) -> Class:
    """A pickle from 0.1 has ``lost``, a mask for each sender, in place of ``fates``."""
    restore = kind.__setstate__  # type: ignore[attr-defined]

    def __setstate__(self: object, state: dict[str, Any]) -> None:
        lost = state.get("lost", {}).items()
        restore(self, {"fates": tuple(Fate(v, "lost", 0, mask) for v, mask in lost)} | state)

    kind.__setstate__ = __setstate__  # type: ignore[attr-defined]
    return kind


@_keeping_old_losses
@filling_defaults
@attrs.frozen
class Masks:
    """What a radio call did. Bit ``i`` stands for the call's round ``i``."""

    model: str = "cd"
    sent: int = 0
    listened: int = 0
    heard: int = 0
    clashed: int = 0
    """Noise arrived, or transmissions of which none was decoded."""
    received: tuple[Any, ...] = ()
    """The message of each clear round, or one for them all."""
    jammed: int = 0
    fates: tuple[Fate, ...] = ()
    strengths: tuple[float | None, ...] = ()
    """They are listed as ``received`` is, if the propagation gives any."""
    frequencies: tuple[int, ...] = (0,)
    """Round ``i`` is on ``frequencies[i % len(frequencies)]``."""
    duplex: bool = False
    """It sent, and heard all the same."""
    waited: int = 0
    """It listened in vain for this many rounds, which may be too many for a mask."""
    adversary: int = 0
    """The part of ``jammed`` in which an adversary made noise."""
    woken: bool = False
    """What it heard woke it. It had not started, so the round cost nothing."""
    tally: Tally = attrs.field(init=False)

    @tally.default
    def _count(self) -> Tally:
        if self.duplex or self.woken:
            return Tally(self.sent.bit_count())
        return Tally(
            self.sent.bit_count(),
            self.listened.bit_count() + self.waited,
            self.clear.bit_count(),
            (self.clashed & ~self.jammed).bit_count(),
            self.jammed.bit_count(),
            sum(fate.mask.bit_count() for fate in self.fates if fate.cause == "lost"),
        )

    @property
    def clear(self) -> int:
        return self.heard & ~self.clashed

    @property
    def lost(self) -> dict[str, int]:
        """What the loss fault kept from it, by sender."""
        lost: dict[str, int] = {}
        for sender, cause, offset, mask, _ in self.fates:
            if cause == "lost":
                lost[sender] = lost.get(sender, 0) | mask << offset
        return lost

    def causes(self, concurrent: bool = False) -> Counter[str]:
        """How often the propagation gave each cause. A jammer overrules all but fading.

        ``concurrent`` transmissions each have the cause of their one arrival, which counts once.
        """
        counts: Counter[str] = Counter()
        joined: dict[str, int] = {}
        for _, cause, offset, mask, _ in self.fates:
            if cause == "faded":
                counts[cause] += mask.bit_count()
            elif cause != "lost" and concurrent:
                joined[cause] = joined.get(cause, 0) | mask << offset
            elif cause != "lost":
                counts[cause] += (mask & ~(self.jammed >> offset)).bit_count()
        for cause, mask in joined.items():
            counts[cause] = (mask & ~self.jammed).bit_count()
        return +counts

    def part(self, first: int, length: int) -> "Masks":
        def cut(mask: int, first: int = first, length: int = length) -> int:
            return low_bits(mask >> first, length) if first < mask.bit_length() else 0

        def of_clear(values: tuple[Any, ...]) -> tuple[Any, ...]:
            skipped = low_bits(self.clear, first).bit_count() if len(values) > 1 else 0
            return values[skipped : skipped + cut(self.clear).bit_count()]

        fates = []
        for fate in self.fates:
            offset = max(0, fate.offset - first)
            skipped = max(0, first - fate.offset)
            if offset < length and (mask := cut(fate.mask, skipped, length - offset)):
                fates.append(fate._replace(offset=offset, mask=mask))
        return Masks(
            self.model,
            cut(self.sent),
            cut(self.listened),
            cut(self.heard),
            cut(self.clashed),
            of_clear(self.received),
            cut(self.jammed),
            tuple(fates),
            of_clear(self.strengths),
            hops_from(self.frequencies, first, length),
            self.duplex,
            self.waited and length,
            cut(self.adversary),
            self.woken,
        )

    def signals(self) -> dict[int, Signal]:
        signals = dict.fromkeys(offsets_of(self.heard), CLASH[self.model])
        kind = SignalKind.BEEP if self.model == "beep" else SignalKind.MESSAGE
        received, strengths = self.received, self.strengths or (None,)
        clear = [
            Signal(kind, received[i % len(received)], strength=strengths[i % len(strengths)])
            for i in range(max(len(received), len(strengths)) if received else 0)
        ]
        signals.update(zip(offsets_of(self.clear), cycle(clear), strict=False))
        return signals


def hops_from(sequence: tuple[int, ...], first: int, length: int) -> tuple[int, ...]:
    """As much of a repeating sequence as ``length`` rounds use, starting at its round ``first``."""
    first %= len(sequence)
    hops = sequence[first : first + length]
    return hops + sequence[: min(first, length - len(hops))]


IDLE = Masks()


@attrs.frozen
class Event:
    """Something that a node did, as a trace records it. Offsets count from its ``round``.

    Attributes:
        node: The node's label, as text.
        kind: A radio call is ``sleep``, ``transmit``, ``listen``, ``window``, or ``wait`` for the
            rounds of a ``receive`` in which nothing arrived. ``wake`` is the round in which a
            signal woke the node. The others take no time: ``dormant``, ``start``, ``note``,
            ``report``, ``decide``, ``end``, and ``restore`` and ``restart`` after an outage.
        round: Its first round, on the run's clock.
        length: The number of rounds that it took.
        value: The message sent, the note's text, the report or decision, the input of a ``start``,
            or the cause of an ``end``: ``"returned"``, ``"crash"``, ``"battery"`` or ``"outage"``.
        fields: A note's fields.
        masks: A call's rounds as bits, from which ``transmits``, ``listens`` and ``signals`` are
            read.
    """

    node: str
    kind: str
    round: int
    length: int
    value: Any = None
    fields: Mapping[str, Any] = attrs.field(default=EMPTY, repr=lambda f: repr(dict(f)))
    masks: Masks = attrs.field(default=IDLE, repr=False)

    @property
    def transmits(self) -> Slots:
        """The offsets at which the node sent."""
        return Slots.from_bits(self.masks.sent)

    @property
    def listens(self) -> Slots | range:
        """The offsets at which the node listened."""
        return range(self.length) if self.masks.waited else Slots.from_bits(self.masks.listened)

    @property
    def signals(self) -> dict[int, Signal]:
        """The signals that were not silence, by offset.

        That is what ``channel.window`` returns, or what a duplex sender heard.
        """
        return self.masks.signals()

    def frequency(self, offset: int = 0) -> int:
        """Look up what the node was tuned to.

        Args:
            offset: One of the call's awake rounds.

        Returns:
            The frequency.
        """
        return self.masks.frequencies[offset % len(self.masks.frequencies)]

    def within(self, start: int, stop: int | None) -> "Event":
        """Cut a call to a stretch of rounds.

        Args:
            start: The first round, on the run's clock.
            stop: The round after the last, or ``None`` for no end.

        Returns:
            The part of the call that lies in these rounds.
        """
        end = self.round + self.length
        first, last = max(start, self.round), end if stop is None else min(stop, end)
        if not self.length or last - first == self.length:
            return self
        masks = self.masks.part(first - self.round, last - first)
        return attrs.evolve(self, round=first, length=last - first, masks=masks)

    def named(self, field: str) -> str | None:
        """Look up the name that a note sets.

        Args:
            field: ``"stage"`` or ``"status"``.

        Returns:
            The name, or ``None`` if this event sets none.
        """
        value = self.fields.get(field)
        if value is None:
            return None
        return str(value) if isinstance(value, str) else stable_repr(value)


class Decoder:
    def __init__(self, model: str, labels: list[str]) -> None:
        self._model, self._labels = model, labels
        self._decoded: dict[str, tuple[Any, ...]] = {}

    def event(self, label: str, record: str) -> Event:
        """Most records repeat an earlier one but for their round, so they are decoded once."""
        round, _, rest = record.partition(",")
        decoded = self._decoded.get(rest)
        if decoded is None:
            length, kind, detail = json.loads("[" + rest)
            decoded = (kind, length, *self._parts(kind, length, detail))
            masks = decoded[-1]  # a short text can stand for a long mask
            bits = (masks.sent | masks.listened).bit_length()
            if len(rest) <= _SHORT_RECORD and bits <= _SHORT_MASK:
                if len(self._decoded) >= _MOST_REMEMBERED:
                    self._decoded.clear()
                self._decoded[rest] = decoded
        kind, length, value, fields, masks = decoded
        return Event(label, kind, int(round[1:]), length, value, fields, masks)

    def _parts(self, kind: str, length: int, detail: Any) -> tuple[Any, Any, Masks]:
        """An event's value, fields and masks."""
        if kind == "note":
            text, fields = detail
            return text, MappingProxyType({name: untagged(v) for name, v in fields.items()}), IDLE
        if kind not in ("transmit", "listen", "window", "wait", "wake"):
            return untagged(detail), EMPTY, IDLE
        more = detail.pop() if isinstance(detail[-1], dict) else {}
        sent, listened, heard, clashed, message, received, *faults = detail
        jammed, lost = faults or ("0", ())
        fates = [(sender, "lost", mask, None) for sender, mask in lost] + more.get("fates", [])
        masks = Masks(
            self._model,
            read_mask(sent),
            0 if kind == "wait" else read_mask(listened),
            read_mask(heard),
            read_mask(clashed),
            untagged(received),
            read_mask(jammed),
            tuple(
                Fate(self._labels[sender], cause, *read_shifted(mask), untagged(figure))
                for sender, cause, mask, figure in fates
            ),
            untagged(more.get("strengths", [])),
            tuple(more.get("frequencies") or [0]),
            more.get("duplex", False),
            length if kind == "wait" else 0,
            read_mask(more["adversary"]) if "adversary" in more else 0,
            kind == "wake",
        )
        return untagged(message), EMPTY, masks
