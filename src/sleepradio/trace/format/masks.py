"""Masks as text, in which long stretches and repetitions take no room.

The text is hexadecimal. Or it is pieces with spaces between them, in rising order: ``OFFSET:HEX``
for bits that start at an offset, and ``OFFSET+COUNT`` for bits that are all set. Or it is
``OFFSET:HEX*PERIOD/LENGTH``, for ``LENGTH`` bits in which ``HEX`` starts anew every ``PERIOD``.
"""

import re

from ...emulator.calls.long_calls import low_bits, lowest_bit
from ...radio.slots import OFFSET_LIMIT, as_bytes

PLAIN_BITS = 2_048
"""A mask up to this long is always hexadecimal."""

_LEAST_REPETITION = 2**16  # bits: a shorter mask is not searched for a period
_SHORT_TEXT = 100  # characters: pieces are not tried against so short a repetition
_EMPTY, _FULL = b"\0" * 16, b"\xff" * 16  # any shorter stretch costs less than a new piece
_STRETCH = re.compile(rb"\0{16,}|\xff{16,}")
_PIECE = re.compile(r"(\d+)([:+])([0-9a-f]+)")
_REPETITION = re.compile(r"(\d+):([0-9a-f]+)\*(\d+)/(\d+)")


def mask_text(mask: int, shift: int = 0) -> str:
    """The text of ``mask << shift``.

    >>> mask_text(5), mask_text(1 << 8000 | 5), mask_text(2**4000 - 1, shift=7)
    ('5', '0:5 8000:1', '7+4000')
    >>> mask_text(sum(3 << at for at in range(20, 100_000, 10)))
    '20:3*10/99972'
    """
    if mask.bit_length() + shift <= PLAIN_BITS:
        return f"{mask << shift:x}"
    repetition = _repetition(mask, shift) if mask.bit_length() > _LEAST_REPETITION else None
    if repetition and len(repetition) <= _SHORT_TEXT:
        return repetition
    return min(filter(None, [_pieces(mask, shift), repetition]), key=len)


def _repetition(mask: int, shift: int) -> str | None:
    """Python finds a period of whole bytes in linear time, and that of the bits divides it."""
    first = lowest_bit(mask)
    body = mask >> first
    size, packed = body.bit_length(), as_bytes(body)
    if size > _LEAST_REPETITION and (found := packed.find(packed[: len(packed) // 2], 1)) > 0:
        for period in (found, 2 * found, 4 * found, 8 * found):
            if body >> period == low_bits(body, size - period):
                return f"{shift + first}:{low_bits(body, period):x}*{period}/{size}"
    return None


def _pieces(mask: int, shift: int) -> str:
    packed = as_bytes(mask)
    if _EMPTY not in packed and _FULL not in packed:
        return f"{shift}:{mask:x}" if shift else f"{mask:x}"
    pieces, done = [], 0

    def spell_out(stop: int) -> None:
        if stop > done:
            pieces.append(f"{shift + 8 * done}:{int.from_bytes(packed[done:stop], 'little'):x}")

    for stretch in _STRETCH.finditer(packed):
        start, stop = stretch.span()
        spell_out(start)
        if packed[start]:
            pieces.append(f"{shift + 8 * start}+{8 * (stop - start)}")
        done = stop
    spell_out(len(packed))
    return " ".join(pieces)


def read_mask(text: str) -> int:
    if ":" not in text and "+" not in text:
        return int(text, 16)
    shift, mask = read_shifted(text)
    return mask << _within_a_window(shift)


def read_shifted(text: str) -> tuple[int, int]:
    """A shift and a mask, so that a few late bits make no long integer."""
    if ":" not in text and "+" not in text:
        return 0, int(text, 16)
    if found := _REPETITION.fullmatch(text):
        mask, period, size = int(found[2], 16), int(found[3]), _within_a_window(int(found[4]))
        while 0 < period < size:
            mask, period = mask | low_bits(mask, size - period) << period, 2 * period
        return int(found[1]), mask
    pieces = _PIECE.findall(text)
    shift, packed = int(pieces[0][0]), bytearray()
    for offset, sign, digits in pieces:  # they lie whole bytes apart
        packed += bytes(_within_a_window(int(offset) - shift) // 8 - len(packed))
        packed += as_bytes(
            int(digits, 16) if sign == ":" else (1 << _within_a_window(int(digits))) - 1
        )
    return shift, int.from_bytes(packed, "little")


def _within_a_window(offset: int) -> int:
    if offset > OFFSET_LIMIT:
        raise ValueError("a mask is longer than any window")
    return offset
