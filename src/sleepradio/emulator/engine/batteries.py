"""Finding the round in which a node's battery is flat, without a look in every round."""

from functools import partial
from itertools import islice

from ...radio.slots import offsets_of
from ..calls.station import Station
from .medium import Medium


class Batteries:
    def __init__(self, medium: Medium) -> None:
        self._medium = medium

    def add(self, capacity: int) -> None:
        medium = self._medium
        medium.batteries.append(capacity)
        for station in medium.stations:
            if not capacity:
                medium.held_back.add(station.index)
            self._check_at(station.origin + capacity, station, capacity)

    def is_flat(self, station: Station) -> bool:
        """It goes by the calls that have been booked."""
        return any(station.transmits + station.listens >= c for c in self._medium.batteries)

    def watch(self, station: Station) -> None:
        """Take up a node that starts now, after an outage or a signal."""
        for capacity in self._medium.batteries:
            left = capacity - station.transmits - station.listens
            self._check_at(self._medium.now + left, station, capacity)

    def _check_at(self, round: int, station: Station, capacity: int) -> None:
        self._medium.alarm_at(round, partial(self._check, station, capacity))

    def _check(self, station: Station, capacity: int) -> None:
        """Kill the node if it is flat, or look again in the first round in which it could be.

        A call's cost depends on when it first hears something, so it cannot be cut in advance.
        """
        is_watched_later = capacity and station.index in self._medium.unwoken
        if station.active and not is_watched_later:
            flat_at = self._earliest_flat(station, capacity - station.transmits - station.listens)
            if flat_at is not None and flat_at <= self._medium.now:
                self._medium.kill(station.index, "battery")
            elif flat_at is not None:
                self._check_at(flat_at, station, capacity)

    def _earliest_flat(self, station: Station, left: int) -> int | None:
        now, window, wait = self._medium.now, station.window, station.wait
        if wait is not None:
            left -= sum(wait.spent(now))
        if not left:
            return now
        if wait is not None:
            awake = wait.next_awake(now)
            free = wait.end if awake is None else awake
            return None if free is None else free + left
        if window is None:
            return max(now, station.wakes_at) + left
        awake = self._medium.air.awake_rounds(window, now)
        if awake.bit_count() < left:
            return window.end + left - awake.bit_count()
        return window.start + next(islice(offsets_of(awake), left - 1, None)) + 1
