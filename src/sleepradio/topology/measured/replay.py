"""Measured links in time: each row holds until the next one for its link and channel."""

from collections.abc import Sequence
from typing import Any

from ..clock import MOST_ROUNDS, SECOND, Clock
from ..errors import InputError
from ..options import TopologyOptions

Sample = tuple[int, int | None, float]  # a round, a frequency or None for all, and a value


class Replay:
    """The round from which each row holds. ``times`` are in ticks, and ``origin`` is time 0."""

    def __init__(self, times: Sequence[int], origin: int, options: TopologyOptions) -> None:
        clock = Clock(options, 0)
        rounds = {time: max(0, clock.first_round(time - origin)) for time in set(times)}
        self.rounds = [rounds[time] for time in times]
        self.last_round = max(rounds.values(), default=0)
        if self.last_round >= MOST_ROUNDS:
            raise InputError("lasts more than 2^53 rounds; give a longer --round-seconds")
        self.facts = {
            "start": options.start,
            "round_seconds": options.round_seconds,
            "rounds": self.last_round + 1,
        }


def look_like_days(times: Sequence[int]) -> bool:
    """Tell whether times could be a spreadsheet's dates from 2000 to 2049, which count days."""
    first, last = min(times) / SECOND, max(times) / SECOND
    return 36_526 <= first < last < min(54_789, first + 366) and any(t % SECOND for t in times)


def over_time(samples: Sequence[Sample], frequencies: int, rest: float) -> dict[int, Any]:
    """Give ``{round: value}`` for one link's samples, which are in order of time.

    A value has one number for each of the ``frequencies``, or is a number if there are none.
    A frequency's first sample also holds before it, and one without any has ``rest``.
    """
    values = [rest] * max(frequencies, 1)

    def apply(frequency: int | None, value: float) -> None:
        if frequency is None:
            values[:] = [value] * len(values)
        else:
            values[frequency] = value

    def current() -> Any:
        return tuple(values) if frequencies else values[0]

    for _, frequency, value in reversed(samples):
        apply(frequency, value)
    steps = {0: (last := current())}
    for round, frequency, value in samples:
        apply(frequency, value)
        if (now := current()) != last:
            steps[round] = last = now
    return steps
