"""Doing runs on a pool, in memory that does not grow with their number."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import islice
from statistics import fmean

import attrs

from .pool import Batch, Pool, WorkerDied
from .progress import Report, SweepProgress
from .store import Finished, Store
from .task import Task

# Short runs travel together, so that messages and commits cost little beside them.
_BATCH_SECONDS = 0.2
_LARGEST_BATCH = 200
_DIED = "the worker process died, twice: it may have run out of memory"


@attrs.define(eq=False)
class _Backlog:
    """What is left of one task."""

    task: Task
    unsent: Iterator[int]
    left: int
    timed: int = 0
    run_seconds: float = 0.0
    """The mean time of a run."""

    def time(self, runs: list[Finished]) -> None:
        for run in runs:
            self.timed += 1
            # The first run may have paid for imports, so the second takes its place in the mean.
            self.run_seconds += (run.seconds - self.run_seconds) / max(1, self.timed - 1)

    def next_batch(self) -> Batch | None:
        fitting = int(_BATCH_SECONDS / self.run_seconds) if self.run_seconds else 1
        # The time of a few runs is a poor guide, so batches grow step by step.
        size = max(1, min(fitting, 4 * self.timed, _LARGEST_BATCH))
        seeds = list(islice(self.unsent, size))
        return Batch(self.task, seeds) if seeds else None


class Dispatcher:
    """A pool that starts with its first work, and serves until ``close``."""

    def __init__(self, start_pool: Callable[[], Pool], report: Report = lambda now: None) -> None:
        self._start_pool = start_pool
        self._report = report
        self._pool: Pool | None = None

    def gather(self, tasks: Iterable[Task]) -> dict[Task, list[Finished]]:
        """All runs of each task, in the order of their seeds. It neither stores nor reports."""
        return self.repeat({task: task.seeds for task in tasks})

    def repeat(self, seeds: Mapping[Task, Collection[int]]) -> dict[Task, list[Finished]]:
        """Like ``gather``, but it runs only the chosen seeds of each task."""
        backlogs = {task: _Backlog(task, iter(own), len(own)) for task, own in seeds.items()}
        found: dict[Task, list[Finished]] = {task: [] for task in backlogs}
        for finished in _work(backlogs, self._started()) if backlogs else ():
            for task, run in finished:
                found[task].append(run)
            if not self._started().workers():
                self._report(SweepProgress(0, len(backlogs), 0, 0, None))
        return {task: sorted(runs, key=lambda run: run.seed) for task, runs in found.items()}

    def complete(
        self, tasks: Iterable[Task], store: Store, audits: Iterable[Task] = ()
    ) -> SweepProgress:
        """Run and commit what is missing. Tasks with one identity share their runs.

        The runs of ``audits`` are done alongside. They are kept apart, and do not count.
        """
        distinct = {(task.identity, task.seeds): task for task in tasks}
        counted = {
            task: _Backlog(task, store.missing(key, seeds), len(seeds) - store.count(key, seeds))
            for (key, seeds), task in distinct.items()
        }
        backlogs = counted | {t: _Backlog(t, iter(t.seeds), len(t.seeds)) for t in audits}
        total = sum(len(task.seeds) for task in counted)
        reused = done = total - sum(backlog.left for backlog in counted.values())
        if any(backlog.left for backlog in backlogs.values()):
            pool = self._started()
            for finished in _work(backlogs, pool):
                runs = [(task.identity, run) for task, run in finished if task in counted]
                repeats = [(task.identity, run) for task, run in finished if task not in counted]
                store.commit(runs, repeats)
                done += len(runs)
                for task, _ in finished:
                    backlogs[task].left -= 1
                workers = pool.workers()
                seconds_left = _time_left(counted.values(), workers)
                self._report(SweepProgress(done, total, reused, workers, seconds_left))
        return SweepProgress(done, total, reused, 0, None)

    def _started(self) -> Pool:
        self._pool = self._pool or self._start_pool()
        return self._pool

    def close(self) -> None:
        if self._pool:
            self._pool.close()


def _work(backlogs: dict[Task, _Backlog], pool: Pool) -> Iterator[list[tuple[Task, Finished]]]:
    """Yield what has finished, at least twice a second.

    Tasks take turns. Bad input then shows early, and so does the speed of each.
    """
    turns = deque(backlog for backlog in backlogs.values() if backlog.left)
    again: deque[Batch] = deque()
    under_way = 0
    finished: list[tuple[Task, Finished]] = []
    while True:
        try:
            while under_way < pool.capacity() and (batch := _next_batch(again, turns)):
                pool.submit(batch)
                under_way += 1
        finally:
            yield finished  # only now, so that the workers are busy during the commit
        if not (under_way or again or turns):
            return
        finished = []
        for batch, collect in pool.ended(timeout=0.5):
            under_way -= 1
            try:
                runs = collect()
            except WorkerDied:
                if not batch.is_second_try:  # find the seed that is to blame, if any is
                    again += [Batch(batch.task, [seed], is_second_try=True) for seed in batch.seeds]
                    continue
                runs = [Finished(batch.seeds[0], {"error": _DIED}, 0.0, retry=True)]
            except BaseException:
                yield finished
                raise
            backlogs[batch.task].time(runs)
            finished += [(batch.task, run) for run in runs]


def _next_batch(again: deque[Batch], turns: deque[_Backlog]) -> Batch | None:
    if again:
        return again.popleft()
    while turns:
        if batch := turns[0].next_batch():
            turns.rotate(-1)
            return batch
        turns.popleft()
    return None


def _time_left(backlogs: Collection[_Backlog], workers: int) -> float | None:
    """Each task goes at its own speed. One that is not timed yet counts as of average length."""
    timed = [backlog for backlog in backlogs if backlog.timed]
    if not timed or not workers:
        return None
    usual = fmean(backlog.run_seconds * len(backlog.task.seeds) for backlog in timed)
    left = (b.left * (b.run_seconds if b.timed else usual / len(b.task.seeds)) for b in backlogs)
    return sum(left) / workers
