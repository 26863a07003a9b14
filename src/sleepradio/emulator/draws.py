"""Randomness for faults, as a pure function of the seed, the place and the round.

A stream would give a window and its plain loop different draws, since they ask in different
orders. A hash gives both the same, and never touches a node's RNG.
"""

from hashlib import blake2b

from ..radio.slots import as_bytes

_BLOCK_BYTES = 64
_BLOCK = 8 * _BLOCK_BYTES  # rounds that one hash covers
_MOST_BLOCKS = 10**4300  # Python refuses to print a longer number


def draw(key: str) -> int:
    """512 fair bits."""
    return int.from_bytes(blake2b(key.encode(errors="surrogatepass")).digest(), "little")


def random_mask(key: str, p: float, start: int, mask: int) -> int:
    """Keep each bit of ``mask``, whose bit 0 is round ``start``, with probability ``p``."""
    if p in (0, 1):
        return mask if p else 0
    block, skip = divmod(start, _BLOCK)
    block %= _MOST_BLOCKS
    mask <<= skip
    if mask.bit_length() <= _BLOCK:
        return _struck_in_block(f"{key}/{block}", p, mask) >> skip
    packed = as_bytes(mask)
    parts = []
    for number, at in enumerate(range(0, len(packed), _BLOCK_BYTES), block):
        part = int.from_bytes(packed[at : at + _BLOCK_BYTES], "little")
        parts.append(_struck_in_block(f"{key}/{number}", p, part).to_bytes(_BLOCK_BYTES, "little"))
    return int.from_bytes(b"".join(parts), "little") >> skip


def _struck_in_block(key: str, p: float, tied: int) -> int:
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
