"""One record of a trace, as it is read back."""

from collections.abc import Iterable, Mapping
from itertools import repeat
from types import MappingProxyType
from typing import Any, NamedTuple

import attrs

from ..emulator.reception import BEEP, CLASH
from ..emulator.station import low_bits
from ..radio import Signal, SignalKind, Slots
from ..radio.slots import offsets_of

EMPTY: Mapping[str, Any] = MappingProxyType({})


class Tally(NamedTuple):
    """Counts of rounds. Of those listened in, each is a delivery, a collision, jammed or empty."""

    transmits: int = 0
    listens: int = 0
    deliveries: int = 0
    """Just one transmission arrived."""
    collisions: int = 0
    """Several arrived, whether or not the model lets the listener know."""
    jammed: int = 0
    lost: int = 0
    """Transmissions, not rounds, that the loss fault kept from a listener."""

    @property
    def awake(self) -> int:
        return self.transmits + self.listens


def total(tallies: Iterable[Tally]) -> Tally:
    return Tally(*map(sum, zip(*tallies, strict=True)))


@attrs.frozen
class Masks:
    """What a radio call did. Bit ``i`` stands for the call's round ``i``."""

    model: str = "cd"
    sent: int = 0
    listened: int = 0
    heard: int = 0
    clashed: int = 0
    """Noise or several transmissions arrived."""
    received: tuple[Any, ...] = ()
    """The message of each clear round, or one for them all."""
    jammed: int = 0
    lost: Mapping[str, int] = EMPTY
    """By sender."""
    tally: Tally = attrs.field(init=False)

    @tally.default
    def _count(self) -> Tally:
        return Tally(
            self.sent.bit_count(),
            self.listened.bit_count(),
            self.clear.bit_count(),
            (self.clashed & ~self.jammed).bit_count(),
            self.jammed.bit_count(),
            sum(mask.bit_count() for mask in self.lost.values()),
        )

    @property
    def clear(self) -> int:
        return self.heard & ~self.clashed

    def part(self, first: int, length: int) -> "Masks":
        def cut(mask: int) -> int:
            return low_bits(mask >> first, length)

        received, kept = self.received, cut(self.clear).bit_count()
        skipped = low_bits(self.clear, first).bit_count() if len(received) > 1 else 0
        return Masks(
            self.model,
            cut(self.sent),
            cut(self.listened),
            cut(self.heard),
            cut(self.clashed),
            received[skipped : skipped + kept],
            cut(self.jammed),
            {sender: part for sender, mask in self.lost.items() if (part := cut(mask))},
        )

    def signals(self) -> dict[int, Signal]:
        signals = dict.fromkeys(offsets_of(self.heard), CLASH[self.model])
        clear = [
            BEEP if self.model == "beep" else Signal(SignalKind.MESSAGE, message)
            for message in self.received
        ]
        each = repeat(clear[0]) if len(clear) == 1 else clear
        signals.update(zip(offsets_of(self.clear), each, strict=False))
        return signals


IDLE = Masks()


@attrs.frozen
class Event:
    """Something that a node did, from ``round`` on the run's clock.

    ``kind`` is a radio call (``sleep``, ``transmit``, ``listen``, ``window``), or takes no time
    (``start``, ``note``, ``decide``, ``end``). Offsets count from ``round``.
    """

    node: str
    kind: str
    round: int
    length: int
    value: Any = None
    """The message sent, the note's text, the decision, the input of a ``start``, or the cause of
    an ``end``: ``"returned"``, ``"crash"`` or ``"battery"``."""
    fields: Mapping[str, Any] = attrs.field(default=EMPTY, repr=lambda f: repr(dict(f)))
    """A note's fields."""
    masks: Masks = attrs.field(default=IDLE, repr=False)

    @property
    def transmits(self) -> Slots:
        return Slots.from_bits(self.masks.sent)

    @property
    def listens(self) -> Slots:
        return Slots.from_bits(self.masks.listened)

    @property
    def signals(self) -> dict[int, Signal]:
        """By offset, without silence: what ``channel.window`` returns."""
        return self.masks.signals()

    def within(self, start: int, stop: int | None) -> "Event":
        """The part of a call that lies in these rounds."""
        end = self.round + self.length
        first, last = max(start, self.round), end if stop is None else min(stop, end)
        if not self.length or last - first == self.length:
            return self
        masks = self.masks.part(first - self.round, last - first)
        return attrs.evolve(self, round=first, length=last - first, masks=masks)

    def named(self, field: str) -> str | None:
        """The ``stage`` or ``status`` that a note sets, if it does."""
        value = self.fields.get(field)
        return None if value is None else str(value)
