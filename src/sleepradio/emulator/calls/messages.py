"""What may be sent, and how many bits it takes."""

import dataclasses
import sys
from enum import Enum, Flag
from typing import Any

import attrs

from ...radio import RadioError, Signal, SignalKind, log2

ONE = Signal(SignalKind.MESSAGE, 1)
"""The default message, which fits every limit."""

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
    """As the table in docs/model.md has it. Everything takes at least 1."""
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
