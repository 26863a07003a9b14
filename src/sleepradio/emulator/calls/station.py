"""The mutable state of one node."""

from typing import Any

from .long_calls import Wait, Window
from .tuning import HOME


class Station:
    """The medium's record of a node. Protocols never see it."""

    __slots__ = (
        "asleep_since",
        "call",
        "decided_at",
        "died_at",
        "died_of",
        "finished_at",
        "index",
        "listens",
        "origin",
        "output",
        "reply",
        "task",
        "transmits",
        "tuning",
        "wakes_at",
        "watch",
        "window",
    )

    def __init__(self, index: int) -> None:
        self.index = index
        self.origin = 0  # the round in which its own clock shows 0
        self.transmits = 0
        self.listens = 0
        self.output: object = None
        self.decided_at: int | None = None
        self.finished_at: int | None = None
        self.died_at: int | None = None
        self.died_of: str | None = None
        self.tuning = HOME
        self.window: Window | None = None
        self.watch: Wait | None = None
        self.asleep_since: int | None = None
        self.wakes_at = 0  # the end of its latest sleep or window
        self.call: Any = None  # the awaitable of its unfinished radio call
        self.reply: Any = None  # what that call returns
        self.task: Any = None  # the scheduler's handle for resuming it

    @property
    def active(self) -> bool:
        return self.finished_at is None and self.died_at is None
