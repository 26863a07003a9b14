"""The mutable state of one node."""

from typing import Any

import attrs

from ...radio import Signal
from .long_calls import Wait, Window
from .tuning import HOME, Tuning


@attrs.define(eq=False, repr=False, weakref_slot=False)
class Station:
    """The medium's record of a node. Protocols never see it.

    An outage gives the node a new one, so that what is left of its old code cannot touch it.
    """

    index: int
    origin: int = 0  # the round in which its own clock shows 0
    transmits: int = 0
    listens: int = 0
    life: int = 0  # how many outages it has come back from
    woken_by: Signal | None = None
    output: object = None
    decided_at: int | None = None
    finished_at: int | None = None
    died_at: int | None = None
    died_of: str | None = None
    tuning: Tuning = HOME
    window: Window | None = None
    wait: Wait | None = None
    asleep_since: int | None = None
    wakes_at: int = 0  # the end of its latest sleep or window
    call: Any = None  # the awaitable of its unfinished radio call
    reply: Any = None  # what that call returns
    task: Any = None  # the scheduler's handle for resuming it

    @property
    def active(self) -> bool:
        return self.finished_at is None and self.died_at is None
