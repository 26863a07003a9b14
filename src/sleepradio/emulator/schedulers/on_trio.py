"""The reference scheduler: one trio task for each node, and one that holds the barrier."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import trio
from trio.lowlevel import (
    Abort,
    checkpoint,
    checkpoint_if_cancelled,
    current_task,
    enable_ki_protection,
    reschedule,
)

from ..calls.station import Station
from ..engine.medium import Medium
from .common import leaves, record_failure, release, shut_down, start
from .handles import EmulatedChannel, Halted, task_station
from .parking import Parking

STALL_SECONDS = 10.0

_MOST_CLEANUP_TURNS = 20  # trio starts a cleanup within a few, but it may never end


@contextmanager
def _abandoned_generators() -> Iterator[list[Any]]:
    """A list that gains each async generator which is left early, as trio takes it to close it."""
    abandoned: list[Any] = []
    earlier = sys.get_asyncgen_hooks().finalizer

    def note(generator: Any) -> None:
        if earlier:
            abandoned.append(generator)
            earlier(generator)

    sys.set_asyncgen_hooks(finalizer=note)
    try:
        yield abandoned
    finally:
        if sys.get_asyncgen_hooks().finalizer is note:  # or else another run still relies on it
            sys.set_asyncgen_hooks(finalizer=earlier)


async def _let_trio_close(generators: list[Any]) -> None:
    """Otherwise chance would decide whether a ``finally`` comes before the node's next round."""
    for _ in range(_MOST_CLEANUP_TURNS):
        if any(generator.ag_frame is not None for generator in generators):
            await checkpoint()
    generators.clear()


class TrioScheduler:
    """Parks tasks on trio's low-level API, since memory channels cost five times as much."""

    def __init__(self, medium: Medium) -> None:
        self._medium = medium
        self._channel = EmulatedChannel(medium, self._park)
        self._running = 0
        self._barrier = trio.Event()
        self._released: list[Station] = []
        self._cancellations = False
        self._parking = Parking(self._decline_abort)

    @enable_ki_protection
    async def run(self) -> None:
        """Run until the medium stops or a node fails. Ctrl-C arrives only at the barrier."""
        unfinished: list[Station] = []
        try:
            async with trio.open_nursery() as nursery:
                nursery.start_soon(self._watch_for_stall)
                try:
                    with _abandoned_generators() as abandoned:
                        await self._coordinate(nursery, abandoned)
                finally:
                    unfinished = shut_down(self._medium)
                    for station in unfinished:
                        if station.task is not None:
                            reschedule(station.task)
                    nursery.cancel_scope.cancel()
        except BaseExceptionGroup as group:
            # Nodes keep their errors in the medium, so this is Ctrl-C, an outer cancellation or
            # the recorder's error. Callers should not have to dig for it.
            errors = sorted(leaves(group), key=lambda error: isinstance(error, trio.Cancelled))
            raise errors[0] from errors[0].__cause__
        finally:
            release(unfinished)

    async def _coordinate(self, nursery: trio.Nursery, abandoned: list[Any]) -> None:
        medium, outcome = self._medium, self._parking.outcome
        for ready in medium.barriers():
            self._released = ready
            self._running = len(ready)
            self._barrier = trio.Event()
            for station in ready:
                if station.task is None:
                    nursery.start_soon(self._run_node, station, name="sleepradio node")
                elif outcome is None:
                    reschedule(station.task)
                else:
                    reschedule(station.task, outcome)
                station.task = None
            await self._barrier.wait()
            if medium.failures:
                medium.stop("failed")
                return
            if abandoned:
                await _let_trio_close(abandoned)

    async def _run_node(self, station: Station) -> None:
        task_station.set(station)
        medium = self._medium
        try:
            if not medium.stopped:
                medium.finish(station, await start(medium, station, self._channel))
        except BaseException as error:
            for leaf in leaves(error):
                if not isinstance(leaf, trio.Cancelled):
                    record_failure(medium, station, leaf)
            self._barrier.set()
        else:
            self._running -= 1
            if not self._running:
                self._barrier.set()

    @enable_ki_protection
    async def _park(self, station: Station) -> Any:
        if self._medium.stopped:
            raise Halted
        station.task = current_task()
        self._running -= 1
        if not self._running:
            self._barrier.set()
        await self._parking.park(self._parking.argument)
        if self._medium.stopped:
            raise Halted
        station.call = None
        if self._cancellations:
            await checkpoint_if_cancelled()
        return station.reply

    def _decline_abort(self, _: object) -> Abort:
        """Neighbours may have heard part of the call, so cancellation waits for its end."""
        self._cancellations = True
        return Abort.FAILED

    async def _watch_for_stall(self) -> None:
        """Say so, once, if nodes hold the barrier by awaiting something else for a long time."""
        while True:
            barrier = self._barrier
            await trio.sleep(STALL_SECONDS)
            await trio.sleep(0.01)  # a busy round is no stall: let the coordinator have its turn
            if barrier is self._barrier and not barrier.is_set():
                break
        texts = self._medium.setup.network.texts
        late = sorted(texts[s.index] for s in self._released if s.active and s.task is None)
        logging.getLogger("sleepradio").warning(
            "round %d is waiting for node %s, which awaits something other than the channel. "
            "If that depends on a later round, it will never come.",
            self._medium.now,
            ", ".join(late[:5]) + (", ..." if len(late) > 5 else ""),
        )
