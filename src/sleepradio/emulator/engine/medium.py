"""The coordinator: a synchronous state machine that goes from one round barrier to the next."""

from collections.abc import Callable, Hashable, Iterator
from heapq import heappop, heappush
from math import inf
from operator import attrgetter
from time import monotonic

from ...base.values import protocol_name, protocol_parameters
from ...radio import RadioError
from ...radio.node import declared
from ...radio.subroutine import check_decision
from ..calls.long_calls import Wait
from ..calls.station import Station
from ..notes import RunNotes
from ..recorder import Recorder
from ..result import Energy, NodeResults, Progress, Result
from ..setup import Setup
from .air import Air

_PROGRESS_SECONDS = 0.1

# Nodes that resume in the order of their creation walk through memory in order. In a large run
# that saves far more in cache misses than the sorting costs.
_by_index = attrgetter("index")


class Medium:
    """Keeps the clock and the nodes' lives. A scheduler only resumes the nodes that it names.

    The calendar holds the rounds in which a call ends or an alarm is due, and the clock jumps
    between them. Nothing here scans all nodes or all rounds, except at the start and the end.
    """

    def __init__(
        self,
        setup: Setup,
        recorder: Recorder | None = None,
        progress: Callable[[Progress], object] | None = None,
    ) -> None:
        self.setup = setup
        self.recorder = recorder
        self.notes = RunNotes(setup)
        self.now = 0
        self.stations = list(map(Station, range(len(setup.network.labels))))
        self.air = Air(setup, self.stations, recorder)
        self.never_start: set[Station] = set()
        self.will_crash: set[Station] = set()
        self.batteries: list[int] = []
        self.failures: list[tuple[Station, BaseException]] = []
        self.stopped: str | None = None
        self._active = self._undecided = len(self.stations)
        self._calendar: dict[int, list[Station]] = {}
        self._rounds: list[int] = []  # a heap of the calendar's keys
        self._alarms: dict[int, list[Callable[[], None]]] = {}
        self._progress = progress
        self._may_fall_quiet = setup.max_rounds is None
        self._waiting: dict[Hashable, int] = {}

    def barriers(self) -> Iterator[list[Station]]:
        """Yield the stations to resume. Each must call the radio, or end, before the next step."""
        for station in self.stations:
            if station not in self.never_start:
                self.wake_at(station.origin, station)
        air, limit = self.air, self.setup.max_rounds
        report_at = monotonic() + _PROGRESS_SECONDS
        ready: list[Station] = []
        while True:
            if self._rounds and self._rounds[0] == self.now:
                ready += self._end_calls(self._calendar.pop(heappop(self._rounds)))
            if ready:
                ready.sort(key=_by_index)
                yield ready
            if self.now in self._alarms:
                for alarm in self._alarms.pop(self.now):
                    alarm()
                air.withdraw()
            if reason := self._reason_to_stop():
                self.stop(reason)
                return
            if self._progress and monotonic() >= report_at:
                self._report(self._progress)
                report_at = monotonic() + _PROGRESS_SECONDS
            due = air.waiters.next_round() if air.waits else None
            if air.senders or air.listeners or due == self.now:
                ready = air.play(self.now)
                self.now += 1
            elif due is None and limit is None:
                ready, self.now = [], self._rounds[0]
            else:
                ready = []
                self.now = min([r for r in (due, limit, *self._rounds[:1]) if r is not None])

    def wake_at(self, round: int, station: Station) -> None:
        station.wakes_at = round
        try:
            self._calendar[round].append(station)
        except KeyError:
            self._calendar[round] = [station]
            heappush(self._rounds, round)

    def alarm_at(self, round: int, alarm: Callable[[], None]) -> None:
        """Call ``alarm`` once the nodes have chosen what to do in ``round``, before they do it."""
        self._alarms.setdefault(round, []).append(alarm)
        if round not in self._calendar:
            self._calendar[round] = []
            heappush(self._rounds, round)

    def _end_calls(self, due: list[Station]) -> list[Station]:
        if self._active < len(self.stations):
            due = [station for station in due if station.died_at is None]
        close, recorder = self.air.close, self.recorder
        for station in due:
            if station.window is not None:
                close(station, station.window)
            else:
                station.reply = None
                if recorder:
                    self._record_sleep(station, recorder)
        return due

    def _record_sleep(self, station: Station, recorder: Recorder) -> None:
        since, station.asleep_since = station.asleep_since, None
        if since is not None and since < self.now:
            recorder.slept(station.index, since, self.now - since)

    def _cut_call(self, station: Station) -> None:
        if station.window is not None or station.wait is not None:
            self.air.cut(station, self.now)
        elif self.recorder:
            self._record_sleep(station, self.recorder)

    def decide(self, station: Station, value: object) -> None:
        if self.stopped:
            return
        check_decision(station.output, value)
        if station.decided_at is None:
            station.output = value
            station.decided_at = self.now
            self._undecided -= 1
            if self.recorder:
                self.recorder.decided(station.index, self.now, value)

    def finish(self, station: Station, value: object) -> None:
        """The node's code has returned ``value``."""
        if self.stopped:
            return
        if station.call is not None:
            raise RadioError("the protocol returned with a radio call that was never awaited")
        if value is not None:
            self.decide(station, value)
        station.finished_at = self.now
        self._retire(station, "returned")

    def kill(self, station: Station, cause: str) -> None:
        """Silence a node from this round on, unless it has ended already. For use in alarms."""
        if station.active:
            self._cut_call(station)
            station.died_at, station.died_of = self.now, cause
            self._retire(station, cause)

    def _retire(self, station: Station, cause: str) -> None:
        self._active -= 1
        if station.decided_at is None:
            self._undecided -= 1
        if self.recorder:
            self.recorder.ended(station.index, self.now, cause)

    def _reason_to_stop(self) -> str | None:
        if not self._active:
            return "done"
        if not self._undecided and self.setup.until == "decided":
            return "decided"
        if self.air.waiters.endless == self._active and self._falls_quiet():
            return "quiet"
        return "max_rounds" if self.now == self.setup.max_rounds else None

    def _falls_quiet(self) -> bool:
        """Given that all nodes wait without a timeout, whether they would do so for ever."""
        if not self._may_fall_quiet or self.air.waiters.may_hear(self.now):
            return False
        waits = self.air.waits
        if all(self._will_die(self.stations[index], wait) for index, wait in waits.items()):
            self._may_fall_quiet = False
            return False
        labels = self.setup.network.labels
        self._waiting = {labels[index]: waits[index].start for index in sorted(waits)}
        return True

    def _will_die(self, station: Station, wait: Wait) -> bool:
        spent = station.transmits + station.listens
        drains = any(wait.could_spend(capacity - spent) for capacity in self.batteries)
        return drains or station in self.will_crash

    def stop(self, reason: str) -> None:
        """Stop the clock, and book the calls under way as far as they have come."""
        self.stopped = reason
        if self._active:
            for station in self.stations:
                self._cut_call(station)

    def _report(self, progress: Callable[[Progress], object]) -> None:
        setup, nodes = self.setup, len(self.stations)
        duration = declared(setup.protocol, "duration")
        ends = [
            setup.max_rounds,
            duration(setup.n, setup.max_degree) if callable(duration) else None,
        ]
        last = min(filter(None, ends), default=None)
        progress(Progress(self.now, nodes, nodes - self._undecided, nodes - self._active, last))

    def result(self) -> Result:
        assert self.stopped is not None
        setup = self.setup
        awake = [station.transmits + station.listens for station in self.stations]
        total = sum(awake)
        rows = [
            (
                station.output,
                station.transmits,
                station.listens,
                station.decided_at,
                station.finished_at,
                station.origin,
                station.died_at,
                station.died_of,
                setup.inputs.get(station.index),
            )
            for station in self.stations
        ]
        return Result(
            protocol=protocol_name(setup.protocol),
            parameters=protocol_parameters(setup.protocol),
            model=setup.model,
            seed=setup.seed,
            n=setup.n,
            max_degree=setup.max_degree,
            faults=tuple(map(str, setup.faults)),
            duplex=setup.duplex,
            frequencies=setup.frequencies,
            propagation=str(setup.propagation),
            notes=self.notes.all(self.stopped),
            round_seconds=setup.round_seconds,
            moving=setup.moving,
            reach=setup.rule.reach(),
            waiting=self._waiting,
            stopped=self.stopped,
            rounds=self.now,
            energy=Energy(max(awake, default=0), _mean(total, len(awake)), total),
            nodes=NodeResults(dict(zip(setup.network.labels, rows, strict=True))),
        )


def _mean(total: int, count: int) -> float:
    try:
        return total / max(1, count)
    except OverflowError:  # a receive can cost any number of rounds
        return inf
