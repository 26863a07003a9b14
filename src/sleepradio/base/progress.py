"""The progress bar of runs and sweeps."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TypeAlias

from .text import printable

Update: TypeAlias = Callable[[float, float, str], None]
"""It takes how much is done, how much there is in all, and a text to show beside the bar."""


@contextmanager
def progress_bar(*, quiet_seconds: float = 0.5) -> Iterator[Update]:
    """Give a function that moves a bar on stderr. The bar is wiped when the block ends.

    It shows only on a terminal, and only from the first update after ``quiet_seconds``, so that
    short work does not flicker.
    """
    if not sys.stderr.isatty():
        yield lambda done, total, text: None
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=Console(file=sys.stderr),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=2,  # drawing takes time from the work
    )
    task = bar.add_task("")
    show_at = monotonic() + quiet_seconds

    def update(done: float, total: float, text: str) -> None:
        bar.update(task, completed=done, total=total, description=printable(text))
        if monotonic() >= show_at:
            bar.start()

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()
