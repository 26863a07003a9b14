"""The coordinator: a synchronous state machine that goes from one round barrier to the next."""

from collections.abc import Callable, Hashable, Iterator
from heapq import heappop, heappush
from operator import attrgetter
from time import monotonic

import attrs
from attrs import Factory

from ...radio import RadioError
from ...radio.node import declared
from ...radio.subroutine import check_decision, check_report, same_output
from ..calls.long_calls import Wait
from ..calls.station import Station
from ..calls.tuning import HOME
from ..notes import RunNotes
from ..propagation.graph import SingleHopRule
from ..recorder import Recorder
from ..result import Progress
from ..setup import Setup
from .air import Air
from .histories import Histories, Stability, kept
from .single_hop import SingleHopAir

_PROGRESS_SECONDS = 0.1

# Nodes that resume in the order of their creation walk through memory in order. In a large run
# that saves far more in cache misses than the sorting costs.
_by_index = attrgetter("index")


# It has slots because Python 3.11 reads a plain object's attributes slowly once it has thirty.
@attrs.define(eq=False, repr=False)
class Medium:
    """Keeps the clock and the nodes' lives. A scheduler only resumes the nodes that it names.

    The calendar holds the rounds in which a call ends or an alarm is due, and the clock jumps
    between them. Nothing here scans all nodes or all rounds, except at the start and the end.
    """

    setup: Setup
    recorder: Recorder | None = None
    _progress: Callable[[Progress], object] | None = None

    notes: RunNotes = attrs.field(init=False)
    stations: list[Station] = attrs.field(init=False)
    air: Air = attrs.field(init=False)
    stability: Stability | None = attrs.field(init=False)
    histories: Histories = attrs.field(init=False)
    now: int = 0
    reported: bool = False
    waiting: dict[Hashable, int] = Factory(dict)
    stepped: Station | None = None
    """The station whose code is running, if the scheduler steps it without an event loop."""

    # What faults have arranged. Nodes are indices, since an outage replaces the station.
    held_back: set[int] = Factory(set)
    """The nodes that do not simply start at their ``origin``."""
    crashes: dict[int, int] = Factory(dict)
    batteries: list[int] = Factory(list)
    outages_ahead: dict[int, list[range]] = Factory(dict)
    """Each living node's outages that are not over, with the next one last."""
    outages_over: dict[int, list[range]] = Factory(dict)
    first_starts: dict[int, int | None] = Factory(dict)
    unwoken: dict[int, int | None] = Factory(dict)
    """The living nodes that a signal may start, with the round in which they start anyway."""
    admit: Callable[[list[Station]], list[Station]] = list
    """While nodes are unwoken, this sees the stations to resume, and may hold some back."""
    former_stations: list[Station] = Factory(list)
    """Those that outages replaced. Their code is unwound when the run ends."""
    jammed_rounds: int = 0

    failures: list[tuple[Station, BaseException]] = Factory(list)
    stopped: str | None = None
    _active: int = attrs.field(init=False)
    _undecided: int = attrs.field(init=False)
    _calendar: dict[int, list[Station]] = Factory(dict)
    _rounds: list[int] = Factory(list)  # a heap of the calendar's keys
    _alarms: dict[int, list[Callable[[], None]]] = Factory(dict)
    _may_fall_quiet: bool = attrs.field(init=False)
    _has_deaths: bool = False

    def __attrs_post_init__(self) -> None:
        setup = self.setup
        self.notes = RunNotes(setup)
        self.stations = list(map(Station, range(len(setup.network.labels))))
        air = SingleHopAir if isinstance(setup.rule, SingleHopRule) else Air
        self.air = air(setup, self.stations, self.recorder)
        kind, _, rounds = setup.until.partition(":")
        self.stability = Stability(int(rounds)) if kind == "stable" else None
        self.histories = Histories(self.stability)
        self._active = self._undecided = len(self.stations)
        self._may_fall_quiet = setup.max_rounds is None and not self.stability

    def barriers(self) -> Iterator[list[Station]]:
        """Yield the stations to resume. Each must call the radio, or end, before the next step."""
        for station in self.stations:
            if station.index not in self.held_back:
                self.wake_at(station.origin, station)
        air, limit = self.air, self.setup.max_rounds
        report_at = monotonic() + _PROGRESS_SECONDS
        ready: list[Station] = []
        while True:
            if self._rounds and self._rounds[0] == self.now:
                ready += self._end_calls(self._calendar.pop(heappop(self._rounds)))
            if self.unwoken:
                ready = self.admit(ready)
            if ready:
                if len(ready) == len(self.stations):  # all of them, which are in order already
                    ready = self.stations.copy()
                else:
                    ready.sort(key=_by_index)
                yield ready
            if self.now in self._alarms:
                for alarm in self._alarms.pop(self.now):
                    alarm()
                air.withdraw()
                if self.now in self._calendar:  # an alarm has started a node in this very round
                    ready = []
                    continue
            if self.stability:
                limit = self.stability.next_look(self.now, self.setup.max_rounds)
            if reason := self._reason_to_stop():
                self.stop(reason)
                return
            if self._progress and monotonic() >= report_at:
                self._show_progress(self._progress)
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
        if self._has_deaths:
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

    def cut_call(self, station: Station) -> None:
        """Book the station's call as far as it has come, and end it."""
        if station.window is not None or station.wait is not None:
            self.air.cut(station, self.now)
        elif self.recorder:
            self._record_sleep(station, self.recorder)

    def decide(self, station: Station, value: object) -> None:
        if self.stopped or station.died_at is not None:
            return
        check_decision(None if station.decided_at is None else station.output, value)
        if station.decided_at is None:
            if self.stability or station.index in self.histories.by_node:
                self.histories.add(station, self.now, value)
            station.output = value
            station.decided_at = self.now
            self._undecided -= 1
            if self.recorder:
                self.recorder.decided(station.index, self.now, value)

    def report(self, station: Station, value: object) -> None:
        if self.stopped or station.died_at is not None:
            return
        self.reported = True
        if station.decided_at is not None:
            check_report(station.output, value)
        elif not same_output(station.output, value):
            value = kept(value)
            self.histories.add(station, self.now, value)
            station.output = value
            if self.recorder:
                self.recorder.reported(station.index, self.now, value)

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

    def kill(self, node: int, cause: str) -> None:
        """Silence a node for good from this round on, unless it has ended. For use in alarms."""
        if (station := self.stations[node]).active:
            self._silence(station, cause)
            self.outages_ahead.pop(node, None)
            self.unwoken.pop(node, None)

    def take_down(self, node: int) -> None:
        """Silence a node, even one that has returned, and clear all but its energy."""
        old = self.stations[node]
        if old.active:
            self._silence(old, "outage")
            self.former_stations.append(old)
        elif self.recorder:
            self.recorder.ended(node, self.now, "outage")
        self.histories.add(old, self.now, None)
        self.note_change()
        cleared = ("woken_by", "output", "decided_at", "finished_at", "call", "reply", "task")
        self.stations[node] = new = attrs.evolve(old, **dict.fromkeys(cleared))  # type: ignore[arg-type]
        new.died_at, new.died_of, new.tuning, new.wakes_at = self.now, "outage", HOME, self.now
        new.asleep_since = None

    def restore(self, node: int) -> None:
        """Undo ``take_down``. The caller starts the node's code."""
        station = self.stations[node]
        station.died_at = station.died_of = None
        station.life += 1
        self._active += 1
        self._undecided += 1
        self.note_change()
        if self.recorder:
            self.recorder.restored(node, self.now)

    def note_change(self) -> None:
        """A node has started or died, so the network is not stable."""
        if self.stability:
            self.stability.changes.append(self.now)

    def _silence(self, station: Station, cause: str) -> None:
        self.cut_call(station)
        station.died_at, station.died_of = self.now, cause
        self._has_deaths = True
        self.note_change()
        self._retire(station, cause)

    def _retire(self, station: Station, cause: str) -> None:
        self._active -= 1
        if station.decided_at is None:
            self._undecided -= 1
        if self.recorder:
            self.recorder.ended(station.index, self.now, cause)

    def _reason_to_stop(self) -> str | None:
        if not self.outages_ahead:
            if not self._active:
                return "done"
            if not self._undecided and self.setup.until == "decided":
                return "decided"
            if self.stability:
                if self.stability.reached(self.now, self.unwoken.values()):
                    return "stable"
                if self.setup.max_rounds is None:
                    self.stability.warn_if_overdue(self.now, self.unwoken.values())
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
        self.waiting = {labels[index]: waits[index].start for index in sorted(waits)}
        return True

    def _will_die(self, station: Station, wait: Wait) -> bool:
        spent = station.transmits + station.listens
        drains = any(wait.could_spend(capacity - spent) for capacity in self.batteries)
        return drains or station.index in self.crashes

    def stop(self, reason: str) -> None:
        """Stop the clock, and book the calls under way as far as they have come."""
        self.stopped = reason
        if self._active:
            for station in self.stations:
                self.cut_call(station)

    def _show_progress(self, progress: Callable[[Progress], object]) -> None:
        setup, nodes = self.setup, len(self.stations)
        duration = declared(setup.protocol, "duration")
        ends = [
            setup.max_rounds,
            duration(setup.n, setup.max_degree) if callable(duration) else None,
        ]
        last = min(filter(None, ends), default=None)
        progress(Progress(self.now, nodes, nodes - self._undecided, nodes - self._active, last))
