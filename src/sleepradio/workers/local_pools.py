"""Choosing where runs happen, and the two pools on this machine."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from numbers import Integral
from typing import Any

from ..base.errors import OptionError, ReproducibilityWarning, warn
from ..base.text import safe_repr
from .dask_pool import DaskPool
from .pool import Batch, Pool, WorkerDied
from .store import Finished
from .task import Call, Task, attempts, run_packed

__all__ = ["LocalPool", "Pool", "ThisProcess", "choose_pool"]

_WORKER_DEFAULTS = {
    "OMP_NUM_THREADS": "1",
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e18",  # loky would take a larger graph for a leak
}


def choose_pool(jobs: int | None, dask: Any) -> Callable[[], Pool]:
    """Check the choice now, and start nothing until there is work."""
    if dask is not None:
        if jobs is not None:
            raise OptionError("give either jobs or dask, not both")
        # Without an address Dask would start a cluster of its own.
        if not hasattr(dask, "submit") and not (isinstance(dask, str) and _is_address(dask)):
            raise OptionError(f"dask takes an address such as tcp://HOST:8786, not {dask!r}")
        return partial(DaskPool, dask)
    if jobs is None:
        from loky import cpu_count

        return partial(LocalPool, cpu_count())
    if isinstance(jobs, bool) or not isinstance(jobs, Integral) or jobs < 0:
        raise OptionError(f"jobs must be a number of processes, not {safe_repr(jobs)}")
    return partial(LocalPool, int(jobs)) if jobs else ThisProcess


def _is_address(text: str) -> bool:
    scheme, _, location = text.rpartition("://")
    host, _, port = location.rpartition(":")
    return scheme != "inproc" and bool(host) and port.isdecimal() and int(port) < 2**16


class ThisProcess(Pool):
    """Runs get copies here too, so that the rows are those of a worker."""

    def __init__(self) -> None:
        super().__init__()
        self._last: tuple[Task, Call] | None = None
        self._uncopied: set[str] = set()

    def workers(self) -> int:
        return 1

    def submit(self, batch: Batch) -> None:
        if self._last is None or self._last[0] is not batch.task:
            self._last = batch.task, self._copying(batch.task)
        call = self._last[1]
        self._done.put((batch, lambda: attempts(call, batch.seeds, fatal=(KeyboardInterrupt,))))

    def _copying(self, task: Task) -> Call:
        try:
            (packed := task.packed()).copy()
        except OptionError as error:
            if task.name not in self._uncopied:
                self._uncopied.add(task.name)
                message = f"state may pass between runs, which share one {task.name}: {error}"
                warn(message, ReproducibilityWarning)
            # A try on the direct scheduler could not be taken back.
            return partial(task.call, scheduler="trio") if task.has_user_code else task.call
        return packed.call

    def close(self) -> None:
        pass


class LocalPool(Pool):
    """An executor for each process. In a shared one, a death would fail everyone's batch."""

    def __init__(self, jobs: int) -> None:
        super().__init__()
        self._jobs = jobs
        self._started: list[Any] = []
        self._idle: list[Any] = []

    def workers(self) -> int:
        return self._jobs

    def submit(self, batch: Batch) -> None:
        from loky import BrokenProcessPool, ProcessPoolExecutor

        if not self._idle:
            env = {name: os.environ.get(name, value) for name, value in _WORKER_DEFAULTS.items()}
            self._started.append(
                ProcessPoolExecutor(1, initializer=_start_worker, initargs=(os.getpid(),), env=env)
            )
            self._idle.append(self._started[-1])
        executor = self._idle.pop()
        try:
            future = executor.submit(run_packed, batch.task.packed(), batch.seeds)
        except BrokenProcessPool:  # it died while idle
            self.submit(batch)
            return

        def collect() -> list[Finished]:
            try:
                runs: list[Finished] = future.result()
            except BrokenProcessPool:
                self._started.remove(executor)
                executor.shutdown()
                raise WorkerDied from None
            self._idle.append(executor)
            return runs

        future.add_done_callback(lambda _: self._done.put((batch, collect)))

    def close(self) -> None:
        for executor in self._started:
            executor.shutdown(kill_workers=True)


def _start_worker(parent: int) -> None:
    """A local worker leaves Ctrl-C and stdout to the sweep, and does not outlive it."""

    def exit_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    if os.name == "posix":
        threading.Thread(target=exit_with_parent, daemon=True).start()
