"""Whether a link delivers in a round: a pure function of the seed, its two labels and that round.

Most receptions under ``Links`` need a draw, so this is SplitMix64's output at that round. It is
far quicker than the faults' hash, and numpy can do it for many rounds or links at once: what is
typed ``Any`` here is an int below 2^64, or an array of unsigned words.
"""

from typing import Any

from ...radio.slots import as_bytes, offsets_of
from ..draws import draw

_ALL = 2**64 - 1
_STEP = 0x9E3779B97F4A7C15
_FEW = 24  # rounds, up to which numpy's overhead does not pay


def node_key(seed: int, text: str) -> int:
    return draw(f"{seed}/link/{text}") & _ALL


def link_keys(sender: Any, listener: Any) -> Any:
    return _mixed(sender ^ _mixed(listener))


def passes(key: Any, pdr: Any, round: int) -> Any:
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
