"""What may be sent, and what overlapping transmissions add up to at a listener."""

import dataclasses
import sys
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, Flag
from typing import Any

import attrs

from ...radio import RadioError, Signal, SignalKind, log2
from ...radio.signal import SILENCE as SILENCE
from ...radio.slots import offsets_of

COLLISION = Signal(SignalKind.COLLISION)
BEEP = Signal(SignalKind.BEEP)
ONE = Signal(SignalKind.MESSAGE, 1)
"""The default message, which fits every limit."""

CLASH = {"cd": COLLISION, "no-cd": SILENCE, "beep": BEEP}
"""What two or more transmitting neighbours sound like in each model."""

_SHORT_FOLD = 64  # arrivals, up to which each is worked on at the window's full length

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


_MESSAGE = SignalKind.MESSAGE
_set_kind, _set_message, _set_strength = (
    vars(Signal)[field.name].__set__ for field in attrs.fields(Signal)
)


def decoded(message: object, strength: float | None = None) -> Signal:
    """The signal of ``message``, in a third of the time that the frozen class takes to check it."""
    signal = object.__new__(Signal)
    _set_kind(signal, _MESSAGE)
    _set_message(signal, message)
    _set_strength(signal, strength)
    return signal


def checked_signal(message: object, limit: int | None) -> Signal:
    """The signal of ``message`` heard alone, if it is immutable and within ``limit`` bits."""
    bits = size_in_bits(message)
    if limit is not None and bits > limit:
        raise RadioError(
            f"a message of {bits} bits is over the limit of {limit}: shorten it, "
            "or raise message_bits (None lifts the limit)"
        )
    return decoded(message)


def size_in_bits(message: Any) -> int:
    """A message's size, as docs/reference/model.md gives it. Everything takes at least 1."""
    if isinstance(message, int):
        return max(1, message.bit_length()) + (message < 0)
    if isinstance(message, float):
        return 64
    if isinstance(message, str):
        return max(1, 8 * len(message.encode(errors="surrogatepass")))
    if isinstance(message, bytes):
        return max(1, 8 * len(message))
    if isinstance(message, tuple | frozenset):
        return max(1, sum(map(size_in_bits, message)))
    if message is None:
        return 1
    if isinstance(message, Enum):
        members = len(type(message))
        return max(1, members) if isinstance(message, Flag) else log2(members)
    if (numpy := sys.modules.get("numpy")) and isinstance(message, numpy.generic):
        if message.dtype.kind in "biu":
            return size_in_bits(int(message))
        if message.dtype.kind == "f":
            return 8 * int(message.itemsize)
    return size_in_bits(_frozen_fields(message))


def identity(message: Any) -> tuple[object, ...]:
    """What two messages share if they are the same on the air: equal parts, of the same types.

    Python has 1 == True == 1.0, but a listener can tell them apart, and the last takes 64 bits.
    Of senders that ``==`` had joined, an arbitrary one would decide what is received and paid for.
    """
    kind = type(message)
    if message is None or isinstance(message, int | str | bytes | Enum):
        return kind, message
    if isinstance(message, float):
        return kind, message.hex()  # a NaN is the same as itself, and -0.0 is not 0.0
    if isinstance(message, tuple):
        return kind, *map(identity, message)
    if isinstance(message, frozenset):
        return kind, frozenset(map(identity, message))
    if (numpy := sys.modules.get("numpy")) and isinstance(message, numpy.generic):
        return kind, identity(float(message) if message.dtype.kind == "f" else int(message))
    return kind, identity(_frozen_fields(message))


def _frozen_fields(message: Any) -> tuple[object, ...]:
    kind = type(message)
    if dataclasses.is_dataclass(kind) and kind.__dataclass_params__.frozen:  # type: ignore[attr-defined]
        return tuple(getattr(message, field.name) for field in dataclasses.fields(kind))
    if attrs.has(kind) and kind.__setattr__ is Signal.__setattr__:  # all frozen ones share it
        return attrs.astuple(message, recurse=False)
    record = dataclasses.is_dataclass(kind) or attrs.has(kind)
    raise RadioError(
        "a message must be immutable (None, a number, str, bytes, an enum, or a tuple, frozenset "
        f"or frozen dataclass of those), but this one holds a {kind.__name__}"
        + (", which is not frozen" if record else "")
    )
