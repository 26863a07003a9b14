"""The air of a single-hop network, where matching each call with each other would be quadratic.

All calls that send are on one agenda, and all waits that listen on another. A window gets what it
heard from one shared log.
"""

from collections.abc import Sequence
from typing import Self

from ...base.types import refuse_large_single_hop
from ...radio import Signal
from ..calls.crowd import CrowdLog
from ..calls.long_calls import LongCall, Wait, Window
from ..calls.station import Station
from ..faults import Jam, Loss
from ..recorder import Recorder
from ..setup import Setup
from .adversaries import WatchedWaiters
from .air import Air
from .waiting import Agenda, Waiters

_MOST_LOSS = 0.99  # a listener draws until two transmissions arrive


class _Sends:
    """The calls that will send again. One that is cut stays until it is next due."""

    def __init__(self, log: CrowdLog) -> None:
        self.agenda: Agenda[LongCall] = Agenda()
        self._log = log
        self._played: tuple[int, dict[int, Signal]] = -1, {}

    def add(self, call: LongCall) -> None:
        self.agenda.put(call, call.next_send(call.start))

    def advance(self, now: int) -> list[tuple[int, LongCall]]:
        """Log what is sent before this round. Gives those calls, with when they were due."""
        agenda, due = self.agenda, []
        while agenda.rounds and (round := agenda.first()) < now:
            due += [(round, call) for call in agenda.take(round)]
        if due:
            self._log.add(due, now)
            for _, call in due:
                agenda.put(call, call.next_send(now))
        return due

    def play(self, now: int) -> dict[int, Signal]:
        """What is sent in this round. No call for it may be added afterwards."""
        if self._played[0] != now:
            self.advance(now)
            calls = [call for _, call in self.advance(now + 1) if call.sent(now, now + 1)]
            self._played = now, {call.owner: call.signal for call in calls}
        return self._played[1]


class _Waiters(Waiters):
    """``Waiters`` is left with the timeouts and the noise, as it is told of no sender."""

    def join(self, sends: _Sends, skips_clashes: bool) -> Self:
        """Call it first. With ``skips_clashes``, a round with two senders is silent for all."""
        self._all_sends = sends
        self._skips_clashes = skips_clashes
        self._listens: Agenda[Wait] = Agenda()  # silent rounds leave it behind
        self._unheard: set[LongCall] = set()
        self._last_met: tuple[LongCall, Wait] | None = None
        return self

    def add(self, wait: Wait) -> None:
        super().add(wait)
        self._all_sends.advance(wait.start)
        self._listens.put(wait, wait.next_listen(wait.start))
        self._unheard.clear()

    def remove(self, wait: Wait) -> None:
        super().remove(wait)
        self._listens.drop(wait)

    def next_round(self) -> int | None:
        round, sends, listens = super().next_round(), self._all_sends.agenda, self._listens
        if not (sends.rounds and listens.rounds):
            return round
        if len(sends.rounds) == 1 and sends.rounds.keys() == listens.rounds.keys():
            return round  # a node does not hear itself
        meeting = max(sends.first(), listens.first())
        return meeting if round is None else min(round, meeting)

    def due(self, now: int, signals: dict[int, Signal]) -> list[Wait]:
        signals.update(self._all_sends.play(now))
        waits, listens = dict.fromkeys(super().due(now, {})), self._listens
        if signals and not (self._skips_clashes and len(signals) > 1):
            while listens.rounds and (round := listens.first()) <= now:
                for wait in listens.take(round):
                    listens.put(wait, wait.next_listen(now + 1))
                    if wait.listens_in(now):
                        waits[wait] = None
        return list(waits)

    def may_hear(self, now: int) -> bool:
        if self._last_met and self._may_meet(*self._last_met, now):
            return True
        for call in self._all_sends.agenda.rounds:
            if call not in self._unheard:
                for wait in self._listens.rounds:
                    if self._may_meet(call, wait, now):
                        self._last_met = call, wait
                        return True
                self._unheard.add(call)
        return super().may_hear(now)

    def _may_meet(self, call: LongCall, wait: Wait, now: int) -> bool:
        return call is not wait and self._meeting(call, wait, call.next_send(now)) is not None


class _WatchedWaiters(WatchedWaiters, _Waiters):
    """Those of a run with an adversary."""


class SingleHopAir(Air):
    def __init__(
        self, setup: Setup, stations: Sequence[Station], recorder: Recorder | None
    ) -> None:
        super().__init__(setup, stations, recorder)
        losses = [fault.p for fault in setup.faults if isinstance(fault, Loss)]
        if losses and recorder:
            refuse_large_single_hop(len(stations), "a trace of each transmission that is lost")
        if max(losses, default=0) > _MOST_LOSS:
            refuse_large_single_hop(len(stations), f"a loss above {_MOST_LOSS}")
        # Only then do all listeners get the same, and does a clash need no more than two senders.
        self.knows_masks = not (losses or setup.concurrent or setup.frequencies > 1)
        skips_clashes = self.knows_masks and not (self._audible or recorder)
        self._log = CrowdLog(self._listening)
        self._sends = _Sends(self._log)
        self.waiters = _Waiters(self._rule, {}, self._audible).join(self._sends, skips_clashes)
        self.waits = self.waiters.open

    def add_adversary(self, jam: Jam) -> None:
        if not self.has_adversary:
            self.has_adversary, self.knows_masks = True, False
            self.waiters = _WatchedWaiters(self._rule, {}, self._audible).join(self._sends, False)
            for wait in self.waits.values():
                self.waiters.add(wait)
            self.waits = self.waiters.open
        super().add_adversary(jam)

    def open(self, station: Station, window: Window) -> None:
        station.window = window
        if window.listens:
            self._sends.advance(window.start)
            self._listening[station.index] = window
            self._log.expect(window)
        if window.sends:
            self._sending[station.index] = window
            self._sends.add(window)

    def _announce(self, call: LongCall) -> None:
        self._sends.add(call)

    def _offer(self, call: LongCall) -> None:
        self._sends.add(call)

    def _add_scheduled(self, now: int, listeners: list[int], signals: dict[int, Signal]) -> None:
        signals.update(self._sends.play(now))

    def close(self, station: Station, window: Window) -> None:
        self._gather(window, window.end)
        super().close(station, window)

    def awake_rounds(self, window: Window, now: int) -> int:
        self._gather(window, now)
        return super().awake_rounds(window, now)

    def _gather(self, window: Window, now: int) -> None:
        self._sends.advance(now)
        if window.listens and (crowd := self._log.at(window)).sends:
            window.sources[:] = [crowd]
