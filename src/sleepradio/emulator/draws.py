"""Randomness for faults and links, as a pure function of the seed, the place and the round.

A stream would give a window and its plain loop different draws, since they ask in different
orders. A hash gives both the same, and never touches a node's RNG.

Faults use ``random_mask``. Most receptions under ``Links`` need a draw, so links use ``passes``,
which is SplitMix64's output at that round. It is far quicker, and numpy can do it for many rounds
or links at once: what is typed ``Any`` here is an int below 2^64, or an array of unsigned words.
"""

from hashlib import blake2b
from typing import Any

from ..radio.slots import as_bytes, offsets_of

_BLOCK_BYTES = 64
_BLOCK = 8 * _BLOCK_BYTES  # rounds that one hash covers
_MOST_BLOCKS = 10**4300  # Python refuses to print a longer number

_ALL = 2**64 - 1
_STEP = 0x9E3779B97F4A7C15  # SplitMix64's increment
_FEW = 24  # rounds, up to which numpy's overhead does not pay


def draw(key: str) -> int:
    """512 fair bits, which depend only on the key."""
    return int.from_bytes(blake2b(key.encode(errors="surrogatepass")).digest(), "little")


def random_mask(key: str, p: float, start: int, mask: int) -> int:
    """Keep each bit of ``mask``, whose bit 0 is round ``start``, with probability ``p``."""
    if p in (0, 1):
        return mask if p else 0
    block, skip = divmod(start, _BLOCK)
    block %= _MOST_BLOCKS
    mask <<= skip
    if mask.bit_length() <= _BLOCK:
        return _random_in_block(f"{key}/{block}", p, mask) >> skip
    packed = as_bytes(mask)
    parts = []
    for number, at in enumerate(range(0, len(packed), _BLOCK_BYTES), block):
        part = int.from_bytes(packed[at : at + _BLOCK_BYTES], "little")
        parts.append(_random_in_block(f"{key}/{number}", p, part).to_bytes(_BLOCK_BYTES, "little"))
    return int.from_bytes(b"".join(parts), "little") >> skip


def _random_in_block(key: str, p: float, tied: int) -> int:
    """Compare a uniform number for each round with ``p``, one binary digit of all at a time."""
    below = place = 0
    while tied:
        digits = draw(f"{key}/{place}")
        place += 1
        p *= 2
        if p >= 1:
            p -= 1
            below |= tied & ~digits
            tied &= digits
        else:
            tied &= ~digits
    return below


def node_key(seed: int, text: str) -> int:
    return draw(f"{seed}/link/{text}") & _ALL


def link_keys(sender: Any, listener: Any) -> Any:
    return _mixed(sender ^ _mixed(listener))


def passes(key: Any, pdr: Any, round: int) -> Any:
    """Whether the link with that key delivers in that round."""
    return _mixed(key + (round * _STEP & _ALL) & _ALL) >> 11 < pdr * 2**53


def passing(key: int, pdr: float, start: int, mask: int) -> int:
    """The rounds of a mask, whose bit 0 is round ``start``, in which the link ``passes``."""
    if mask.bit_count() <= _FEW:
        return sum(1 << at for at in offsets_of(mask) if passes(key, pdr, start + at))
    import numpy as np

    packed = np.frombuffer(bytearray(as_bytes(mask)), "u1")
    busy = np.flatnonzero(packed)
    offsets = (8 * busy[:, None] + np.arange(8)).astype(np.uint64)
    kept = passes(offsets * _STEP + key, pdr, start)
    packed[busy] &= np.packbits(kept, axis=1, bitorder="little")[:, 0]
    return int.from_bytes(packed.tobytes(), "little")


def _mixed(word: Any) -> Any:
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 & _ALL
    word = (word ^ word >> 27) * 0x94D049BB133111EB & _ALL
    return word ^ word >> 31
