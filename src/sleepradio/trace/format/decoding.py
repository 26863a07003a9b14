"""From a record's text to an ``Event``."""

import json
from types import MappingProxyType
from typing import Any

from .events import EMPTY, IDLE, Event, Fate, Masks
from .masks import PLAIN_BITS, read_mask, read_shifted
from .values import untagged

_SHORT_RECORD = 200
_MOST_REMEMBERED = 4096


class Decoder:
    def __init__(self, model: str, labels: list[str]) -> None:
        self._model, self._labels = model, labels
        self._decoded: dict[str, tuple[Any, ...]] = {}

    def event(self, label: str, record: str) -> Event:
        """Most records repeat an earlier one but for their round."""
        round, _, rest = record.partition(",")
        decoded = self._decoded.get(rest)
        if decoded is None:
            length, kind, detail = json.loads("[" + rest)
            decoded = (kind, length, *self._parts(kind, length, detail))
            masks = decoded[-1]  # a short text can stand for a long mask
            if len(rest) <= _SHORT_RECORD and not (masks.sent | masks.listened) >> 8 * PLAIN_BITS:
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
        if kind not in ("transmit", "listen", "window", "wait"):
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
        )
        return untagged(message), EMPTY, masks
