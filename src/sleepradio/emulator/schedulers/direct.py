"""The fast scheduler: it steps the nodes' coroutines itself, without an event loop."""

from collections.abc import Generator
from contextlib import suppress
from traceback import walk_tb
from types import coroutine
from typing import Any

from ...radio import RadioError
from ..calls.station import Station
from ..engine.medium import Medium
from .common import record_failure, release, shut_down, start
from .fallback import give_up_direct
from .handles import EmulatedChannel, Halted

_FOREIGN_AWAIT = (
    'the protocol uses an event loop, but under scheduler="direct" it may await only the '
    'channel: use scheduler="trio"'
)


@coroutine
def _park(station: Station) -> Generator[Station, None, Any]:
    yield station
    station.call = None
    return station.reply


def run_direct(medium: Medium) -> Generator[None, None, None]:
    """Run until the medium stops or a node fails, pausing at each barrier."""
    channel = EmulatedChannel(medium, _park)
    try:
        for ready in medium.barriers():
            for station in ready:
                medium.stepped = station
                try:
                    if station.task is None:
                        station.task = start(medium, station, channel)
                    if station.task.send(None) is not station:
                        give_up_direct()
                        raise RadioError(_FOREIGN_AWAIT)
                except StopIteration as stop:
                    station.task = None
                    try:
                        medium.finish(station, stop.value)
                    except Exception as error:
                        record_failure(medium, station, error)
                except (Exception, SystemExit) as error:
                    record_failure(medium, station, _explained(error))
                except KeyboardInterrupt as error:
                    record_failure(medium, station, error)
                    raise
            if medium.failures:
                medium.stop("failed")
                return
            yield
    finally:
        unfinished = shut_down(medium)
        for station in unfinished:
            if station.task is not None and station.task.cr_frame is not None:
                medium.stepped = station
                try:
                    with suppress(StopIteration):
                        station.task.throw(Halted())
                except (Exception, SystemExit, BaseExceptionGroup, Halted) as error:
                    record_failure(medium, station, error)
        release(unfinished)


def _explained(error: BaseException) -> BaseException:
    """Without their loop, trio and asyncio raise before they reach the ``await``."""
    *_, (frame, _) = walk_tb(error.__traceback__)
    package = frame.f_globals.get("__name__", "").partition(".")[0]
    if isinstance(error, RuntimeError) and package in ("trio", "asyncio", "sniffio"):
        give_up_direct()
        return RadioError(_FOREIGN_AWAIT).with_traceback(error.__traceback__)
    return error
