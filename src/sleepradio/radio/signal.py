"""What a listener perceives in one round."""

from enum import StrEnum
from typing import Any, TypeAlias

import attrs

Message: TypeAlias = int | float | str | bytes | tuple["Message", ...]


class SignalKind(StrEnum):
    """The kinds of thing that a listener can hear."""

    SILENCE = "silence"
    MESSAGE = "message"
    COLLISION = "collision"
    BEEP = "beep"


_SILENCE = SignalKind.SILENCE  # looking a member up on its enum is slow in Python 3.11


@attrs.frozen
class Signal:
    """The outcome of listening for one round. It is false only for silence.

    ``message`` is ``None`` unless ``kind`` is ``"message"``.
    """

    kind: SignalKind = attrs.field(converter=SignalKind)
    message: Any = None

    def __bool__(self) -> bool:
        return self.kind is not _SILENCE
