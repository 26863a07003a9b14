"""Which waiting nodes need a look, and in which rounds. All other rounds cost them nothing."""

from collections.abc import Collection, Mapping

from ...radio import Signal
from ..calls.long_calls import Wait, Window, lowest_bit
from ..propagation.rule import Rule
from .agenda import Agenda
from .interference import Interference

_LEAST_HORIZON, _MOST_HORIZON = 2**12, 2**20  # the rounds to search for noise at a time
_MOST_SKIPS = 8  # two endless schedules may never meet


class Waiters:
    """A single transmission finds the watches around it in its own round. A call that sends in
    many rounds is on the agenda for the next one that some watch might hear."""

    def __init__(
        self, rule: Rule, sending: Mapping[int, Window | Wait], noises: Interference | None
    ) -> None:
        """``sending`` is the air's live list. ``noises`` is ``None`` if they cannot be heard."""
        self.open: dict[int, Wait] = {}
        self.endless = 0
        """How many of them have no timeout."""
        self._rule = rule
        self._sending = sending
        self._noises = noises
        self._sends: Agenda[Window | Wait] = Agenda()
        self._sent: Collection[Window | Wait] = ()  # taken off it for the current round
        self._jams: Agenda[Wait] = Agenda()
        self._last_rounds: Agenda[Wait] = Agenda()

    def add(self, watch: Wait) -> None:
        alone = not self.open
        self.open[watch.owner] = watch
        if watch.end is None:
            self.endless += 1
        else:
            self._last_rounds.put(watch, watch.end - 1)
        if self._rule.reaches_everywhere:
            for call in self._sending.values() if alone else ():
                self.follow(call, watch.start)
        elif self._sending:
            for index in self._sending.keys() & self._rule.sources[watch.owner]:
                call = self._sending[index]
                round = self._meeting(call, watch, call.next_send(watch.start))
                if round is not None and round < self._sends.rounds.get(call, round + 1):
                    self._sends.drop(call)
                    self._sends.put(call, round)
        if self._noises and self._noises.noises:
            self._jams.put(watch, self._next_jam(self._noises, watch, watch.start))

    def remove(self, watch: Wait) -> None:
        """Call it while the watch still has the ``end`` that it was added with."""
        del self.open[watch.owner]
        if watch.end is None:
            self.endless -= 1
        else:
            self._last_rounds.drop(watch)
        if self._jams.rounds:
            self._jams.drop(watch)
        if not self.open and self._sends.rounds:
            self._sends = Agenda()  # or the clock would pass by what is left on it

    def follow(self, call: Window | Wait, round: int) -> None:
        """Put a call on the agenda for its next transmission that somebody might hear."""
        if call not in self._sends.rounds:
            self._sends.put(call, self._next_heard(call, round))

    def forget(self, call: Window | Wait) -> None:
        self._sends.drop(call)

    def next_round(self) -> int | None:
        agendas = (self._sends, self._jams, self._last_rounds)
        return min([agenda.first() for agenda in agendas if agenda.rounds], default=None)

    def due(self, now: int, signals: dict[int, Signal]) -> list[Wait]:
        """The watches that may hear something now. ``signals`` gains what is sent near them."""
        self._sent = self._sends.take(now)
        for call in self._sent:
            signals[call.owner] = call.signal
        near: set[int] = set()
        if not self._rule.reaches_everywhere:
            watching, hearers = self.open.keys(), self._rule.hearers
            for sender in signals:
                near |= watching & hearers[sender]
        elif signals:
            near.update(self.open)
        for watch in self._jams.take(now):
            assert self._noises
            near.add(watch.owner)
            self._jams.put(watch, self._next_jam(self._noises, watch, now + 1))
        return [watch for index in near if (watch := self.open[index]).listens_in(now)]

    def over(self, now: int) -> list[Wait]:
        """Once a round is played: the watches whose time is up."""
        for call in self._sent:
            if self._sending.get(call.owner) is call:
                self.follow(call, now + 1)
        return list(self._last_rounds.take(now))

    def may_hear(self, now: int) -> bool:
        """Is a transmission or a noise still to come, that some watch might hear?"""
        while self._sends.rounds:
            if self._next_heard(call := next(reversed(self._sends.rounds)), now) is not None:
                return True
            self._sends.drop(call)
        return bool(self._jams.rounds)

    def _next_heard(self, call: Window | Wait, round: int) -> int | None:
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

    def _meeting(self, call: Window | Wait, watch: Wait, send: int | None) -> int | None:
        """From the transmission in round ``send`` on, skip those that the watch cannot hear."""
        if call.tuning is not watch.tuning and call.tuning.patterns.keys().isdisjoint(
            watch.tuning.patterns
        ):
            return None
        for _ in range(_MOST_SKIPS):
            if send is None or (chance := watch.next_listen(send)) is None:
                return None
            chance = self._rule.next_up(call.owner, watch.owner, chance)
            if chance is None or chance == send:
                return chance
            send = call.next_send(chance)
        return send

    def _next_jam(self, noises: Interference, watch: Wait, round: int) -> int | None:
        """The next round in which noise reaches it, or else from which to search on."""
        end = None
        while (start := noises.next_chance(watch.owner, watch.tuning, round)) is not None:
            if (start := watch.next_listen(start)) is None:
                return None
            if end is not None:
                return start
            end = start + min(max(_LEAST_HORIZON, start - watch.start), _MOST_HORIZON)
            size = 64  # most searches end early, and each round in them costs a draw
            while start < end:
                listened = watch.listened(start, start + size)
                if jammed := noises.jammed(watch.owner, watch.tuning, start, listened):
                    return start + lowest_bit(jammed)
                start, size = start + size, 2 * size
            round = start
        return None
