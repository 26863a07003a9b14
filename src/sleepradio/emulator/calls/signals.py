"""What overlapping transmissions add up to at a listener."""

from collections.abc import Iterator, Mapping, Sequence

from ...radio import Signal, SignalKind
from ...radio.signal import SILENCE as SILENCE
from ...radio.slots import offsets_of

COLLISION = Signal(SignalKind.COLLISION)
BEEP = Signal(SignalKind.BEEP)

CLASH = {"cd": COLLISION, "no-cd": SILENCE, "beep": BEEP}
"""What two or more transmitting neighbours sound like in each model."""

_SHORT_FOLD = 64


Arrival = tuple[int, int, Signal]
"""(offset, mask, signal): one call's transmissions at a window, with bit 0 at that offset."""


def overlay(arrivals: Sequence[Arrival], base: int = 0) -> tuple[int, int]:
    """Masks, from offset ``base``, of the rounds with at least one and at least two senders.

    Every operation on a mask costs its length. Folding many short arrivals straight into a long
    window would be quadratic, so they (being in order of offset) are folded by halves.
    """
    if len(arrivals) > _SHORT_FOLD:
        middle = len(arrivals) // 2
        split = arrivals[middle][0]
        once, twice = overlay(arrivals[:middle], base)
        late_once, late_twice = (mask << split - base for mask in overlay(arrivals[middle:], split))
        return once | late_once, twice | late_twice | once & late_once
    once = twice = 0
    for offset, mask, _ in arrivals:
        if offset != base:
            mask <<= offset - base
        twice |= once & mask
        once |= mask
    return once, twice


class Reception(Mapping[int, Signal]):
    """A window's signals by offset. They are built only if someone looks at them."""

    __slots__ = ("_clash", "_signals", "arrivals", "clashed", "heard")

    def __init__(
        self, heard: int, clashed: int, arrivals: Sequence[Arrival], clash: Signal
    ) -> None:
        self.heard = heard
        """Mask of the offsets that were not silence."""
        self.clashed = clashed
        """Mask of the listened offsets with noise or two senders, whether heard or not."""
        self.arrivals = arrivals
        """Of several in a round that is not clashed, the last one was decoded."""
        self._clash = clash
        self._signals: dict[int, Signal] | None = None

    def __bool__(self) -> bool:
        return self.heard != 0

    def __len__(self) -> int:
        return self.heard.bit_count()

    def __iter__(self) -> Iterator[int]:
        return offsets_of(self.heard)

    def __getitem__(self, offset: int) -> Signal:
        if self._signals is None:
            self._signals = self._decode()
        return self._signals[offset]

    def __repr__(self) -> str:
        return repr(dict(self))

    def _decode(self) -> dict[int, Signal]:
        signals = dict.fromkeys(offsets_of(self.heard & self.clashed), self._clash)
        clear = self.heard & ~self.clashed
        if len(self.arrivals) <= _SHORT_FOLD:
            for start, mask, signal in self.arrivals:
                signals.update(dict.fromkeys(offsets_of(mask << start & clear), signal))
        else:
            wanted = set(offsets_of(clear))
            for start, mask, signal in self.arrivals:
                signals.update((start + i, signal) for i in offsets_of(mask) if start + i in wanted)
        return signals


NOTHING = Reception(0, 0, (), SILENCE)
