"""Which waiting nodes need a look, and in which rounds. All other rounds cost them nothing."""

from collections.abc import Collection, Hashable, Mapping
from heapq import heappop, heappush
from typing import Generic, TypeVar

from ...radio import Signal
from ..calls.long_calls import LongCall, Wait, lowest_bit
from ..calls.signals import NOTHING
from ..propagation.rule import Rule
from ..recorder import Recorder
from .interference import Interference

_LEAST_HORIZON, _MOST_HORIZON = 2**12, 2**20  # the rounds to search for noise at a time
_MOST_SKIPS = 8  # two endless schedules may never meet
_LONGEST_MASK = 2**22  # rounds in one recorded window, which then takes 512 KiB

Item = TypeVar("Item", bound=Hashable)


class Agenda(Generic[Item]):
    """Things that are due in some round, and that may be called off before it."""

    def __init__(self) -> None:
        self.rounds: dict[Item, int] = {}
        self._due: dict[int, dict[Item, None]] = {}
        self._heap: list[int] = []  # the keys of _due, and some that have gone

    def put(self, item: Item, round: int | None) -> None:
        """``item`` must not be on it already. A ``round`` of ``None`` never comes."""
        if round is not None:
            self.rounds[item] = round
            if round in self._due:
                self._due[round][item] = None
            else:
                self._due[round] = {item: None}
                heappush(self._heap, round)
                if len(self._heap) > 2 * len(self._due) + 64:  # most of it has gone
                    self._heap = sorted(self._due)

    def drop(self, item: Item) -> None:
        if (round := self.rounds.pop(item, None)) is not None:
            del self._due[round][item]
            if not self._due[round]:
                del self._due[round]

    def take(self, round: int) -> Collection[Item]:
        items = self._due.pop(round, ())
        for item in items:
            del self.rounds[item]
        return items

    def first(self) -> int:
        """The earliest round in which something is due. There must be one."""
        while self._heap[0] not in self._due:
            heappop(self._heap)
        return self._heap[0]


class Waiters:
    """A single transmission finds the waits around it in its own round. A call that sends in
    many rounds is on the agenda for the next one that some wait might hear."""

    def __init__(
        self, rule: Rule, sending: Mapping[int, LongCall], noises: Interference | None
    ) -> None:
        """``sending`` is the air's live list. ``noises`` is ``None`` if they cannot be heard."""
        self.open: dict[int, Wait] = {}
        self.endless = 0
        """How many of the open waits have no timeout."""
        self._rule = rule
        self._sending = sending
        self._noises = noises
        self._sends: Agenda[LongCall] = Agenda()
        self._sent: Collection[LongCall] = ()  # taken off it for the current round
        self._jams: Agenda[Wait] = Agenda()
        self._last_rounds: Agenda[Wait] = Agenda()

    def add(self, wait: Wait) -> None:
        alone = not self.open
        self.open[wait.owner] = wait
        if wait.end is None:
            self.endless += 1
        else:
            self._last_rounds.put(wait, wait.end - 1)
        if self._rule.reaches_everywhere:
            for call in self._sending.values() if alone else ():
                self.follow(call, wait.start)
        elif self._sending:
            for index in self._sending.keys() & self._rule.sources[wait.owner]:
                call = self._sending[index]
                round = self._meeting(call, wait, call.next_send(wait.start))
                if round is not None and round < self._sends.rounds.get(call, round + 1):
                    self._sends.drop(call)
                    self._sends.put(call, round)
        if self._noises and self._noises.noises:
            self._jams.put(wait, self._next_jam(self._noises, wait, wait.start))

    def remove(self, wait: Wait) -> None:
        """Call it while the wait still has the ``end`` that it was added with."""
        del self.open[wait.owner]
        if wait.end is None:
            self.endless -= 1
        else:
            self._last_rounds.drop(wait)
        if self._jams.rounds:
            self._jams.drop(wait)
        if not self.open and self._sends.rounds:
            self._sends = Agenda()  # or the clock would pass by what is left on it

    def follow(self, call: LongCall, round: int) -> None:
        """Put a call on the agenda for its next transmission that somebody might hear."""
        if call not in self._sends.rounds:
            self._sends.put(call, self._next_heard(call, round))

    def forget(self, call: LongCall) -> None:
        self._sends.drop(call)

    def next_round(self) -> int | None:
        agendas = (self._sends, self._jams, self._last_rounds)
        return min([agenda.first() for agenda in agendas if agenda.rounds], default=None)

    def due(self, now: int, signals: dict[int, Signal]) -> list[Wait]:
        """The waits that may hear something now. ``signals`` gains what is sent near them."""
        self._sent = self._sends.take(now)
        for call in self._sent:
            signals[call.owner] = call.signal
        near: set[int] = set()
        if not self._rule.reaches_everywhere:
            waiting, hearers = self.open.keys(), self._rule.hearers
            for sender in signals:
                near |= waiting & hearers[sender]
        elif signals:
            near.update(self.open)
        for wait in self._jams.take(now):
            assert self._noises
            near.add(wait.owner)
            self._jams.put(wait, self._next_jam(self._noises, wait, now + 1))
        return [wait for index in near if (wait := self.open[index]).listens_in(now)]

    def over(self, now: int) -> list[Wait]:
        """The waits whose time is up. Call it once round ``now`` has been played."""
        for call in self._sent:
            if self._sending.get(call.owner) is call:
                self.follow(call, now + 1)
        return list(self._last_rounds.take(now))

    def may_hear(self, now: int) -> bool:
        """Is a transmission or a noise still to come, that some wait might hear?"""
        while self._sends.rounds:
            if self._next_heard(call := next(reversed(self._sends.rounds)), now) is not None:
                return True
            self._sends.drop(call)
        return bool(self._jams.rounds)

    def _next_heard(self, call: LongCall, round: int) -> int | None:
        if self._rule.reaches_everywhere:
            return call.next_send(round) if self.open else None
        if not (near := self.open.keys() & self._rule.hearers[call.owner]):
            return None
        send, later = call.next_send(round), []
        for index in near:
            if (meeting := self._meeting(call, self.open[index], send)) == send:
                return send
            if meeting is not None:
                later.append(meeting)
        return min(later, default=None)

    def _meeting(self, call: LongCall, wait: Wait, send: int | None) -> int | None:
        """From the transmission in round ``send`` on, skip those that the wait cannot hear."""
        one, other = call.tuning, wait.tuning
        if one is not other and one.patterns.keys().isdisjoint(other.patterns):  # never in tune
            return None
        for _ in range(_MOST_SKIPS):
            if send is None or (chance := wait.next_listen(send)) is None:
                return None
            chance = self._rule.next_up(call.owner, wait.owner, chance)
            if chance is None or chance == send:
                return chance
            send = call.next_send(chance)
        return send

    def _next_jam(self, noises: Interference, wait: Wait, round: int) -> int | None:
        """The next round in which noise reaches it, or else from which to search on."""
        end = None
        while (start := noises.next_chance(wait.owner, wait.tuning, round)) is not None:
            if (start := wait.next_listen(start)) is None:
                return None
            if end is not None:
                return start
            end = start + min(max(_LEAST_HORIZON, start - wait.start), _MOST_HORIZON)
            size = 64  # most searches end early, and each round in them costs a draw
            while start < end:
                listened = wait.listened(start, start + size)
                if jammed := noises.jammed(wait.owner, wait.tuning, start, listened):
                    return start + lowest_bit(jammed)
                start, size = start + size, 2 * size
            round = start
        return None


def record_until(recorder: Recorder, interference: Interference, wait: Wait, end: int) -> None:
    """Record the rounds before ``end`` in which nothing arrived, in few pieces.

    Noise that no-CD hides takes a draw for each round, so a long stretch goes without it.
    """
    node = wait.owner
    noisy = interference.noises and end - wait.recorded <= _LONGEST_MASK
    while (start := wait.recorded) < end:
        send, awake = wait.next_send(start), wait.next_awake(start)
        send, awake = (end if round is None else min(round, end) for round in (send, awake))
        if awake > start:
            wait.recorded = awake
            recorder.slept(node, start, awake - start)
            continue
        only_listens = wait.listens is None and (send == end or send - start > _LONGEST_MASK)
        wait.recorded = stop = send if only_listens else min(end, start + _LONGEST_MASK)
        listened = wait.listened(start, stop) if noisy or not only_listens else 0
        if noisy and (jammed := interference.jammed(node, wait.tuning, start, listened)):
            recorder.jammed(node, start, jammed)
        if only_listens:
            recorder.waited(node, start, stop - start)
        else:
            sent, message = wait.sent(start, stop), wait.signal.message
            recorder.window(node, start, stop - start, sent, listened, message, NOTHING)
