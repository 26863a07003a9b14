"""Carrying out what faults ask of a run."""

from functools import partial
from itertools import islice

from ...base.errors import OptionError
from ...radio.slots import offsets_of
from ..calls.station import Station
from ..faults import Losses, Noise
from .medium import Medium


class FaultHost:
    """The ``Host`` that faults see."""

    def __init__(self, medium: Medium) -> None:
        self.network = medium.setup.network
        self._medium = medium

    def lose(self, losses: Losses) -> None:
        self._medium.air.interference.losses.append(losses)

    def jam(self, noise: Noise) -> None:
        count = self._medium.setup.frequencies
        if noise.frequencies and (highest := max(noise.frequencies)) >= count:
            raise OptionError(
                f"a jammer is on frequency {highest}, but the run has only 0 to {count - 1}: "
                "raise frequencies (--frequencies)"
            )
        self._medium.air.interference.noises.append(noise)

    def delay(self, node: int, round: int) -> None:
        station = self._medium.stations[node]
        station.origin = max(station.origin, round)

    def crash(self, node: int, round: int) -> None:
        medium = self._medium
        station = medium.stations[node]
        if round <= station.origin:
            medium.held_back.add(station.index)
        medium.crashes[node] = round
        medium.alarm_at(round, partial(medium.kill, node, "crash"))

    def limit_energy(self, awake_rounds: int) -> None:
        medium = self._medium
        medium.batteries.append(awake_rounds)
        for station in medium.stations:
            if not awake_rounds:
                medium.held_back.add(station.index)
            self._check_at(station.origin + awake_rounds, station, awake_rounds)

    def _check_at(self, round: int, station: Station, capacity: int) -> None:
        self._medium.alarm_at(round, partial(self._check, station, capacity))

    def _check(self, station: Station, capacity: int) -> None:
        """Kill the node if it is flat, or look again in the first round in which it could be.

        A call's cost depends on when it first hears something, so it cannot be cut in advance.
        """
        if station.active:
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
