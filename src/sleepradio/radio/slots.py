"""Sets of round offsets, held as the bits of one integer."""

import re
from collections.abc import Iterable, Iterator, Set
from functools import lru_cache
from itertools import islice
from operator import index
from random import Random
from typing import Any

from ..base.public import public
from .channel import RadioError

OFFSET_LIMIT = 2**31  # a schedule takes one bit an offset, so this one would take 256 MiB

NONZERO_BYTE = re.compile(rb"[^\0]")
_BITS_OF_BYTE = [[bit for bit in range(8) if byte >> bit & 1] for byte in range(256)]
_SHORT_BITS = {offset: 1 << offset for offset in range(1024)}


@public
class Slots(Set[int]):
    """An immutable set of offsets, which is the fast form of a schedule for ``Channel.window``.

    An offset is a round of the window, counted from 0. The set has the usual operators, iterates in
    rising order, and can draw a whole random schedule at once.

    Args:
        offsets: The whole numbers in the set.

    Example:
        >>> import sleepradio as sr
        >>> sr.Slots(range(2)).repeated(3, period=4) - sr.Slots([5])
        Slots([0, 1, 4, 8, 9])
    """

    __slots__ = ("_bits",)

    def __init__(self, offsets: Iterable[int] = ()) -> None:
        self._bits = bits_of(offsets)

    @classmethod
    def from_bits(cls, bits: int) -> "Slots":
        """Make a set from the bits of an integer.

        Args:
            bits: An integer whose bit ``i`` is set if the set is to hold offset ``i``.

        Returns:
            The set of those offsets.
        """
        if bits < 0:
            raise RadioError(f"Slots.from_bits needs a number that is at least 0, not {bits}")
        slots = object.__new__(cls)
        slots._bits = bits
        return slots

    @property
    def bits(self) -> int:
        """The set as an integer, whose bit ``i`` is set if it holds offset ``i``."""
        return self._bits

    @classmethod
    def random(cls, rng: Random, length: int, p: float = 0.5) -> "Slots":
        """Draw each offset independently.

        Args:
            rng: The source of the random bits, such as ``node.rng``.
            length: The offsets are drawn from those below this one.
            p: The probability of each.

        Returns:
            The offsets that were drawn.
        """
        if not 0 <= p <= 1:
            raise RadioError(f"a probability lies between 0 and 1, not at {p!r}")
        if p == 1:
            return cls(range(length))
        # AND with fair bits halves every offset's probability, and OR takes it halfway to 1.
        # So reading p's binary digits from the last to the first builds p exactly.
        digits, scale = float(p).as_integer_ratio()
        bits = 0
        while scale > 1 and (bits or digits):
            fair = rng.getrandbits(length)
            bits = bits | fair if digits & 1 else bits & fair
            digits >>= 1
            scale >>= 1
        return cls.from_bits(bits)

    @classmethod
    def geometric(cls, rng: Random, times: int, period: int) -> "Slots":
        """Draw one slot in each period, with early slots likelier than late ones.

        The first has probability 1/2, the second 1/4, and so on. The last slot takes the
        probability that is left.

        Args:
            rng: The source of the random bits, such as ``node.rng``.
            times: The number of periods.
            period: The length of a period, in rounds.

        Returns:
            One offset from each period.
        """
        firsts = _period_starts(times, period)
        # A period's lowest set bit is geometric, and setting its top bit caps it. Subtracting 1
        # from every period at once clears that bit alone of the set ones, and borrows no further.
        flips = rng.getrandbits(times * period) | firsts << period - 1
        return cls.from_bits(flips ^ flips & flips - firsts)

    @classmethod
    def decay(cls, rng: Random, times: int, period: int) -> "Slots":
        """Draw a schedule for Decay, in which a sender goes on until a coin tells it to stop.

        Args:
            rng: The source of the random bits, such as ``node.rng``.
            times: The number of periods.
            period: The length of a period, in rounds.

        Returns:
            In each period, all slots up to and including the one that ``geometric`` draws.
        """
        lasts = cls.geometric(rng, times, period)._bits
        return cls.from_bits(lasts | lasts - _period_starts(times, period))

    @classmethod
    def random_periods(cls, rng: Random, times: int, period: int) -> "Slots":
        """Draw whole periods, each independently with probability 1/2.

        Args:
            rng: The source of the random bits, such as ``node.rng``.
            times: The number of periods.
            period: The length of a period, in rounds.

        Returns:
            All the offsets of the periods that were drawn.
        """
        firsts = rng.getrandbits(times * period) & _period_starts(times, period)
        return cls.from_bits((firsts << period) - firsts)  # 2^period - 1 fills a period

    def repeated(self, times: int, period: int) -> "Slots":
        """Repeat this pattern, which must fit in one period.

        Args:
            times: The number of periods.
            period: The length of a period, in rounds.

        Returns:
            The pattern's offsets in each of the periods.
        """
        if self._bits.bit_length() > period:
            raise RadioError(f"offset {max(self)} does not fit in a period of {period}")
        return Slots.from_bits(self._bits * _period_starts(times, period))

    def shifted(self, offset: int) -> "Slots":
        """Move every slot to a later round.

        Args:
            offset: The number of rounds to add.

        Returns:
            The moved slots.
        """
        return Slots.from_bits(self._bits << offset)

    def first(self, count: int) -> "Slots":
        """Keep only the earliest slots.

        Args:
            count: How many to keep.

        Returns:
            That many slots, or all if there are fewer.
        """
        return self if count >= len(self) else Slots(islice(self, count))

    def __iter__(self) -> Iterator[int]:
        return offsets_of(self._bits)

    def __len__(self) -> int:
        return self._bits.bit_count()

    def __contains__(self, offset: object) -> bool:
        return isinstance(offset, int) and offset >= 0 and bool(self._bits >> offset & 1)

    def __or__(self, other: Iterable[Any]) -> "Slots":
        return Slots.from_bits(self._bits | bits_of(other))

    def __and__(self, other: Iterable[Any]) -> "Slots":
        return Slots.from_bits(self._bits & bits_of(other))

    def __sub__(self, other: Iterable[Any]) -> "Slots":
        return Slots.from_bits(self._bits ^ self._bits & bits_of(other))

    def __hash__(self) -> int:
        return hash(frozenset(self))  # equal sets must hash alike

    def __repr__(self) -> str:
        return f"Slots({list(self)})"


def as_bytes(bits: int) -> bytes:
    """A mask in as few bytes as it needs, with its lowest bits first."""
    return bits.to_bytes((bits.bit_length() + 7) // 8, "little")


def offsets_of(bits: int) -> Iterator[int]:
    """The set bits in rising order. Peeling them off the integer would take quadratic time."""
    packed = as_bytes(bits)
    for match in NONZERO_BYTE.finditer(packed):
        position = match.start()
        for bit in _BITS_OF_BYTE[packed[position]]:
            yield 8 * position + bit


def bits_of(offsets: Iterable[int]) -> int:
    """The integer with the given bits set."""
    if type(offsets) is Slots:
        return offsets._bits
    if type(offsets) is range and offsets.step > 0 and offsets:
        _check_extent(offsets[0], offsets[-1])
        return _period_starts(len(offsets), offsets.step) << offsets.start
    try:
        numbers = list(map(index, offsets))
    except TypeError as error:
        raise RadioError(f"offsets must be an iterable of whole numbers: {error}") from None
    bits = 0
    try:
        for offset in numbers:
            bits |= _SHORT_BITS[offset]
    except KeyError:
        pass  # each OR copies the whole integer, so a long one is built as bytes
    else:
        return bits
    _check_extent(min(numbers), highest := max(numbers))
    packed = bytearray(highest // 8 + 1)
    for offset in numbers:
        packed[offset >> 3] |= 1 << (offset & 7)
    return int.from_bytes(packed, "little")


def _check_extent(lowest: int, highest: int) -> None:
    if lowest < 0:
        raise RadioError(f"offset {lowest} is out of range: offsets count from 0")
    if highest >= OFFSET_LIMIT:
        raise RadioError(
            f"offset {highest} is out of range: a schedule spans at most {OFFSET_LIMIT:,} rounds, "
            "so sleep between shorter windows"
        )


@lru_cache(maxsize=64)
def _period_starts(times: int, period: int) -> int:
    """The first bit of each period, built by doubling."""
    if times < 0 or period < 1:
        raise RadioError(f"cannot repeat a period of {period} rounds {times} times")
    if times <= 1:
        return times
    bits, built = 1, 1
    while built < times:
        more = min(built, times - built)
        bits |= bits << more * period
        built += more
    return bits
