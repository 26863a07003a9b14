"""An adversary's place in a round: after the nodes have chosen, and before any of them hears."""

from collections.abc import Mapping

from ...base.errors import warn
from ...radio import Signal
from ..calls.long_calls import LongCall, Wait
from ..propagation.rule import Rule
from .histories import PATIENCE
from .interference import Interference
from .waiting import Agenda, Waiters


class WatchedWaiters(Waiters):
    """The waits of a run with an adversary, in which every window is a wait too.

    Nobody can tell in advance when an adversary will jam, so each awake round is played.
    """

    def __init__(
        self, rule: Rule, sending: Mapping[int, LongCall], noises: Interference | None
    ) -> None:
        super().__init__(rule, sending, noises)
        self.awake: list[Wait] = []
        """The waits that send or listen in the round that is being played."""
        self._next_awake: Agenda[Wait] = Agenda()
        self._not_started: dict[int, Wait] = {}
        self._last_begun = 0
        self._has_warned = False

    def add(self, wait: Wait) -> None:
        super().add(wait)
        self._last_begun = wait.start
        if wait.free:
            self._not_started[wait.owner] = wait
        else:
            self._next_awake.put(wait, wait.next_awake(wait.start))

    def remove(self, wait: Wait) -> None:
        super().remove(wait)
        self._not_started.pop(wait.owner, None)
        self._next_awake.drop(wait)

    def next_round(self) -> int | None:
        round = super().next_round()
        if not self._next_awake.rounds:
            return round
        return self._next_awake.first() if round is None else min(round, self._next_awake.first())

    def due(self, now: int, signals: dict[int, Signal]) -> list[Wait]:
        super().due(now, signals)  # its agendas must move on, as they tell when all falls quiet
        self.awake = list(self._next_awake.take(now))
        listening = list(self._not_started.values())
        for wait in self.awake:
            if wait.listens_in(now):
                listening.append(wait)
            else:
                signals[wait.owner] = wait.signal
        return listening

    def over(self, now: int) -> list[Wait]:
        for wait in self.awake:
            if self.open.get(wait.owner) is wait:
                self._next_awake.put(wait, wait.next_awake(now + 1))
        self.awake = []
        return super().over(now)

    def may_hear(self, now: int) -> bool:
        may_jam = self._noises is not None and bool(self._next_awake.rounds)
        if may_jam and now - self._last_begun > PATIENCE and not self._has_warned:
            self._has_warned = True
            warn(
                f"all running nodes have waited for a signal for {PATIENCE:,} rounds, and the "
                "adversary might yet jam them, so this run may never stop. It goes on: to end it, "
                "give it max_rounds (--max-rounds), or give receive a timeout",
                RuntimeWarning,
            )
        return may_jam or super().may_hear(now)
