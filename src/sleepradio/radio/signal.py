"""What a listener perceives in one round."""

from collections.abc import Hashable
from enum import StrEnum
from typing import Any, TypeAlias

import attrs

from ..base.public import public

Message: TypeAlias = Hashable
"""An immutable value: docs/model.md lists the types, with their sizes."""


@public
class SignalKind(StrEnum):
    """The kinds of thing that a listener can hear."""

    SILENCE = "silence"
    MESSAGE = "message"
    COLLISION = "collision"
    BEEP = "beep"


_SILENCE = SignalKind.SILENCE  # looking a member up on its enum is slow in Python 3.11


@public
@attrs.frozen(repr=False)
class Signal:
    """The outcome of listening for one round. It is false only for silence.

    ``message`` is ``None`` unless ``kind`` is ``"message"``. So is ``strength``, which also needs
    a propagation that knows it: dBm under ``Links``, and dB over the noise under ``Sinr``.
    Signals that differ only in strength are equal.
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
