"""The starts that do not simply come in a node's first round: after an outage, or by a signal."""

from functools import partial
from math import inf
from operator import attrgetter

from ..calls.station import Station
from .batteries import Batteries
from .medium import Medium


class Restarts:
    """It works through alarms, so a run in which no node has either costs nothing."""

    def __init__(self, medium: Medium, batteries: Batteries) -> None:
        self._medium = medium
        self._batteries = batteries

    def plan(self) -> None:
        """Set the first alarms, from what the faults have asked for."""
        medium = self._medium
        for node in list(medium.outages_ahead):
            self._plan_outages(node)
        for node, latest in list(medium.unwoken.items()):
            origin = medium.stations[node].origin
            if latest is not None and latest <= origin:
                del medium.unwoken[node]
                continue
            medium.first_starts[node] = latest
            if node not in medium.held_back:
                medium.held_back.add(node)
                medium.alarm_at(origin, partial(self._switch_on, node))
        medium.admit = self._start_woken
        if medium.stability:
            crashes = medium.crashes
            starts = (s.origin for s in medium.stations if s.origin < crashes.get(s.index, inf))
            medium.stability.last_start = max(starts, default=0)
            medium.stability.last_crash = max(crashes.values(), default=0)

    def _plan_outages(self, node: int) -> None:
        """Keep what falls between the node's start and its crash."""
        medium = self._medium
        origin, crash = medium.stations[node].origin, medium.crashes.get(node)
        joined = _joined(medium.outages_ahead.pop(node))
        outages = [range(max(o.start, origin), o.stop) for o in joined if o.stop > origin]
        if outages := [o for o in outages if crash is None or o.start < crash]:
            medium.outages_ahead[node] = outages[::-1]
            medium.first_starts[node] = origin
            if outages[0].start == origin:
                medium.held_back.add(node)
            medium.alarm_at(outages[0].start, partial(self._go_down, node))

    def _go_down(self, node: int) -> None:
        medium, station = self._medium, self._medium.stations[node]
        if node not in medium.outages_ahead:  # its battery is flat
            return
        medium.cut_call(station)
        if station.active and self._batteries.is_flat(station):
            medium.kill(node, "battery")
            return
        medium.take_down(node)
        stop = medium.outages_ahead[node][-1].stop
        if node in medium.crashes and medium.crashes[node] <= stop:  # it stays down
            del medium.outages_ahead[node]
            medium.unwoken.pop(node, None)
        else:
            medium.alarm_at(stop, partial(self._come_back, node))

    def _come_back(self, node: int) -> None:
        medium = self._medium
        ahead = medium.outages_ahead[node]
        medium.outages_over.setdefault(node, []).append(ahead.pop())
        if ahead:
            medium.alarm_at(ahead[-1].start, partial(self._go_down, node))
        else:
            del medium.outages_ahead[node]
        medium.restore(node)
        if self._batteries.is_flat(medium.stations[node]):
            medium.kill(node, "battery")
        else:
            self._switch_on(node)

    def _switch_on(self, node: int) -> None:
        """Start the node's code in this very round, or else its wait for a signal."""
        medium, station = self._medium, self._medium.stations[node]
        latest = medium.unwoken.get(node, medium.now)
        if latest is not None and latest <= medium.now:
            self._begin_life(station)
            medium.wake_at(medium.now, station)
        else:
            medium.air.await_signal(station, medium.now, latest)
            if medium.recorder:
                medium.recorder.dormant(node, medium.now)

    def _start_woken(self, ready: list[Station]) -> list[Station]:
        """Of the stations to resume, start those whose wait for a signal has ended."""
        medium, going_on = self._medium, []
        for station in ready:
            if station.index in medium.unwoken:
                station.woken_by = station.reply or None
                self._begin_life(station)
                if self._is_stopped_now(station.index):  # then it never runs, as at any start
                    continue
            going_on.append(station)
        return going_on

    def _is_stopped_now(self, node: int) -> bool:
        medium = self._medium
        ahead = medium.outages_ahead.get(node)
        return medium.now in (medium.crashes.get(node), ahead[-1].start if ahead else None)

    def _begin_life(self, station: Station) -> None:
        medium = self._medium
        station.origin = medium.now
        if station.index in medium.unwoken:
            del medium.unwoken[station.index]
            medium.first_starts[station.index] = medium.now
        medium.note_change()
        self._batteries.watch(station)


def _joined(outages: list[range]) -> list[range]:
    """In rising order, with those that overlap or touch made one."""
    joined: list[range] = []
    for outage in sorted(outages, key=attrgetter("start")):
        if joined and outage.start <= joined[-1].stop:
            joined[-1] = range(joined[-1].start, max(joined[-1].stop, outage.stop))
        else:
            joined.append(outage)
    return joined
