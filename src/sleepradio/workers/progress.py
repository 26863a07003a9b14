"""How far a sweep has come, and showing that on stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TypeAlias

import attrs

from ..base.progress import progress_bar

_FIRST_LINE_SECONDS = 5
_MOST_SECONDS_BETWEEN_LINES = 120


@attrs.frozen
class SweepProgress:
    """Counts of runs. ``done`` includes those that were ``reused`` from the store."""

    done: int
    total: int
    reused: int
    workers: int
    seconds_left: float | None

    def __str__(self) -> str:
        text = f"{self.done:,} of {self.total:,} runs"
        if self.done == self.total:
            return text
        if not self.workers:
            return f"{text}, waiting for workers"
        if self.seconds_left is None:
            return text
        return f"{text}, about {_span(self.seconds_left)} left"


Report: TypeAlias = Callable[[SweepProgress], object]


def _span(seconds: float) -> str:
    if seconds < 100:
        return f"{max(1, round(seconds))} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


@contextmanager
def reporter(progress: bool | Report) -> Iterator[Report]:
    """``True`` is a bar on a terminal, and an occasional line anywhere else."""
    if callable(progress):
        yield progress
    elif not progress:
        yield lambda now: None
    elif sys.stderr.isatty():
        with progress_bar(quiet_seconds=0) as update:
            yield lambda now: update(now.done, now.total, str(now))
    else:
        yield _lines()


def _lines() -> Report:
    start = monotonic()
    due = start + _FIRST_LINE_SECONDS

    def report(now: SweepProgress) -> None:
        nonlocal due
        if monotonic() >= due:
            print(now, file=sys.stderr, flush=True)
            due = monotonic() + min(monotonic() - start, _MOST_SECONDS_BETWEEN_LINES)

    return report
