"""What a listener perceives in one round."""

from collections.abc import Hashable
from enum import StrEnum
from typing import Any, TypeAlias

import attrs

from ..base.public import public

Message: TypeAlias = Hashable
"""An immutable value: docs/reference/model.md lists the types, with their sizes."""


@public
class SignalKind(StrEnum):
    """The kinds of thing that a listener can hear. Each equals its name in lower case.

    Attributes:
        SILENCE: Nothing arrived or, without collision detection, several transmissions did.
        MESSAGE: One transmission was decoded.
        COLLISION: Something arrived that could not be decoded. Only the ``"cd"`` model tells this.
        BEEP: At least one neighbour sent, in the ``"beep"`` model.

    Example:
        >>> import sleepradio as sr
        >>> sr.SignalKind.COLLISION == "collision"
        True
    """

    SILENCE = "silence"
    MESSAGE = "message"
    COLLISION = "collision"
    BEEP = "beep"


_SILENCE = SignalKind.SILENCE  # looking a member up on its enum is slow in Python 3.11


@public
@attrs.frozen(repr=False)
class Signal:
    """What a node hears when it listens for one round. It is false only for silence.

    Attributes:
        kind: A ``SignalKind``.
        message: What was sent, or ``None`` unless ``kind`` is ``"message"``.
        strength: A message's strength, where the propagation knows it: dBm under ``Links``, and dB
            over the noise under ``Sinr``. Otherwise ``None``. Signals that differ only in strength
            are equal.

    Example:
        >>> import sleepradio as sr
        >>> signal = sr.Signal("message", 42)
        >>> bool(signal), signal.message, bool(sr.Signal("silence"))
        (True, 42, False)
    """

    kind: SignalKind = attrs.field(converter=SignalKind)
    message: Any = None
    strength: float | None = attrs.field(default=None, eq=False, kw_only=True)

    def __bool__(self) -> bool:
        return self.kind is not _SILENCE

    def __repr__(self) -> str:
        strength = "" if self.strength is None else f", strength={self.strength!r}"
        return f"Signal(kind={self.kind!r}, message={self.message!r}{strength})"


SILENCE = Signal(SignalKind.SILENCE)
