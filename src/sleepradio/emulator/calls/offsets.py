"""Rising sequences of rounds: a sorted list or tuple, or a ``range`` of any length."""

from bisect import bisect_left
from collections.abc import Sequence
from math import lcm

from ...radio.slots import bits_of


def count_below(rounds: Sequence[int], bound: int) -> int:
    if type(rounds) is range:  # its len() may overflow
        return max(0, -((rounds.start - min(bound, rounds.stop)) // rounds.step))
    return bisect_left(rounds, bound)


def first_from(rounds: Sequence[int], bound: int) -> int | None:
    return rounds[count_below(rounds, bound)] if rounds and rounds[-1] >= bound else None


def mask_between(rounds: Sequence[int], start: int, end: int) -> int:
    """Those from ``start`` up to ``end``, with bit 0 at ``start``."""
    part = rounds[count_below(rounds, start) : count_below(rounds, end)]
    if type(part) is range:
        step = part.step if part[1:] else 1  # a huge step would be a huge period
        return bits_of(range(part[0] - start, part[-1] + 1 - start, step)) if part else 0
    return bits_of([round - start for round in part])


def common(one: Sequence[int], other: Sequence[int]) -> Sequence[int]:
    if not one or not other:
        return ()
    if type(one) is range and type(other) is range:
        if one.step < other.step:
            one, other = other, one
        one = one[count_below(one, other.start) : count_below(one, other.stop)]
        first = next((round for round in one[: other.step] if round in other), None)
        return () if first is None else range(first, one.stop, lcm(one.step, other.step))
    if type(one) is range:
        one, other = other, one
    return [round for round in one if first_from(other, round) == round]
