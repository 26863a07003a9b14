"""What a place for runs offers: it takes batches, and hands back their runs."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import TypeAlias

import attrs

from .store import Finished
from .task import Task

Collect: TypeAlias = Callable[[], list[Finished]]


class WorkerDied(Exception):
    """The process that had a batch is gone."""


@attrs.frozen(eq=False)
class Batch:
    task: Task
    seeds: Sequence[int]
    is_second_try: bool = False
    """Whether a worker has died on these seeds already."""


class Pool(ABC):
    def __init__(self) -> None:
        self._done: SimpleQueue[tuple[Batch, Collect]] = SimpleQueue()

    @abstractmethod
    def workers(self) -> int: ...

    def capacity(self) -> int:
        """How many batches should be under way."""
        return self.workers()

    @abstractmethod
    def submit(self, batch: Batch) -> None: ...

    def ended(self, timeout: float) -> list[tuple[Batch, Collect]]:
        """The batches that have ended, each with a function that returns its runs or raises."""
        found = []
        with suppress(Empty):
            found.append(self._done.get(timeout=timeout))
            while True:
                found.append(self._done.get_nowait())
        return found

    @abstractmethod
    def close(self) -> None:
        """Abandon what is under way."""
