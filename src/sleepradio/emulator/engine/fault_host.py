"""Carrying out what faults ask of a run."""

from collections.abc import Collection
from functools import partial

from ...base.errors import OptionError
from ...base.types import NxGraph
from ...radio import Message
from ..faults import Jam, Losses, Noise
from .batteries import Batteries
from .medium import Medium
from .restarts import Restarts


class FaultHost:
    """The ``Host`` that faults see."""

    def __init__(self, medium: Medium, graph: NxGraph) -> None:
        self.graph = graph
        self.network = medium.setup.network
        self._medium = medium
        self._batteries = Batteries(medium)
        self._last_jammed: int | None = None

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

    def add_adversary(self, jam: Jam) -> None:
        def counting(round: int, messages: dict[int, Message]) -> Collection[int]:
            listeners = jam(round, messages)
            if listeners and round != self._last_jammed:  # another adversary may have jammed too
                self._last_jammed = round
                self._medium.jammed_rounds += 1
            return listeners

        self._medium.air.add_adversary(counting)

    def delay(self, node: int, round: int) -> None:
        station = self._medium.stations[node]
        station.origin = max(station.origin, round)

    def start_on_signal(self, node: int, latest: int | None) -> None:
        earlier = self._medium.unwoken.get(node, 0)
        never = latest is None or earlier is None
        self._medium.unwoken[node] = None if never else max(earlier or 0, latest or 0)

    def interrupt(self, node: int, rounds: range) -> None:
        self._medium.outages_ahead.setdefault(node, []).append(rounds)

    def crash(self, node: int, round: int) -> None:
        medium = self._medium
        if round <= medium.stations[node].origin:
            medium.held_back.add(node)
        medium.crashes[node] = min(round, medium.crashes.get(node, round))
        medium.alarm_at(round, partial(medium.kill, node, "crash"))

    def limit_energy(self, awake_rounds: int) -> None:
        self._batteries.add(awake_rounds)

    def finish(self) -> None:
        """Call it once all faults are attached, since their effects depend on each other."""
        Restarts(self._medium, self._batteries).plan()
