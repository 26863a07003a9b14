"""Which frequency a node is on, round by round."""

from functools import cached_property, lru_cache

from ...radio import Slots


class Tuning:
    """In round r of the run's clock, the frequency is ``hops[r % len(hops)]``."""

    def __init__(self, hops: tuple[int, ...]) -> None:
        self.hops = hops

    def at(self, round: int) -> int:
        return self.hops[round % len(self.hops)]

    @cached_property
    def patterns(self) -> dict[int, Slots]:
        """Each frequency that it uses, with its places in ``hops``."""
        places: dict[int, list[int]] = {}
        for place, frequency in enumerate(self.hops):
            places.setdefault(frequency, []).append(place)
        return {frequency: Slots(listed) for frequency, listed in places.items()}

    def on(self, frequency: int, start: int, mask: int) -> int:
        """The part of ``mask``, whose bit 0 is round ``start``, that it spends on a frequency."""
        if frequency not in self.patterns:
            return 0
        if len(self.patterns) == 1:
            return mask
        period = len(self.hops)
        cycles = self.patterns[frequency].repeated(mask.bit_length() // period + 2, period)
        return mask & cycles.bits >> start % period


tuning_of = lru_cache(maxsize=256)(Tuning)

HOME = tuning_of((0,))
