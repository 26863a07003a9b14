"""What the two schedulers share: starting a node's code, and reporting how it failed."""

from collections.abc import Coroutine, Iterator
from types import CoroutineType
from typing import Any

from ...base.errors import OptionError, ProtocolError
from ...base.text import error_text, safe_repr
from ...base.values import protocol_name
from ...radio import Channel, Node, RadioError
from ..calls.station import Station
from ..engine.medium import Medium
from .handles import EmulatedNode, Halted

_OVER = object()  # stands for an unfinished call, so that the next one is refused


class _NotAsync(Exception):
    pass


def start(medium: Medium, station: Station, channel: Channel) -> Coroutine[Any, Any, object]:
    """The coroutine of one node."""
    if medium.recorder:
        medium.recorder.started(station.index, medium.now)
    coroutine = medium.setup.protocol(EmulatedNode(medium, station), channel)
    if station.call is not None or not isinstance(coroutine, CoroutineType):
        raise _NotAsync
    return coroutine


def shut_down(medium: Medium) -> list[Station]:
    """Make all further radio calls raise ``Halted``. Returns the stations that had not returned."""
    medium.stopped = medium.stopped or "interrupted"
    unfinished = [station for station in medium.stations if station.finished_at is None]
    unfinished += medium.former_stations
    for station in unfinished:
        if station.call is None:
            station.call = _OVER
    return unfinished


def release(stations: list[Station]) -> None:
    """Close the calls that were never awaited. The run reports them, so Python need not warn."""
    for station in stations:
        if isinstance(station.call, CoroutineType):
            station.call.close()
        station.call = station.task = None


def record_failure(medium: Medium, station: Station, error: BaseException) -> None:
    """Keep what a node's code raised, without the exception groups of its own nurseries."""
    for leaf in leaves(error):
        if isinstance(leaf, KeyboardInterrupt) and not medium.stopped:
            leaf.add_note(f"in the code of {_where(medium, station)}")
            medium.stopped = "interrupted"  # the others may hang in the same loop: skip them
        if not isinstance(leaf, Halted):
            medium.failures.append((station, leaf))


def _where(medium: Medium, station: Station) -> str:
    return f"node {medium.setup.network.texts[station.index]}, round {safe_repr(medium.now)}"


def leaves(error: BaseException) -> Iterator[BaseException]:
    if isinstance(error, BaseExceptionGroup):
        for part in error.exceptions:
            yield from leaves(part)
    else:
        yield error


def failure(medium: Medium) -> BaseException:
    """What the run raises. If several nodes failed, the choice ignores the task order."""
    for _, error in medium.failures:
        if not isinstance(error, Exception | SystemExit):  # Ctrl-C is not the protocol's fault
            return error
    network, protocol = medium.setup.network, medium.setup.protocol
    station, error = min(medium.failures, key=lambda entry: network.texts[entry[0].index])
    if isinstance(error, _NotAsync) or (isinstance(error, RadioError) and _never_async(error)):
        return OptionError(
            f"the protocol {protocol_name(protocol)} is not async: define it with "
            "`async def`, await each radio call, and do not `yield` in it"
        )
    report = ProtocolError(
        f"{_where(medium, station)}: {_cause_text(error)}",
        network.labels[station.index],
        medium.now,
    )
    report.__cause__ = error
    return report


def _cause_text(error: BaseException) -> str:
    if isinstance(error, SystemExit):
        return (
            f"the protocol called sys.exit({safe_repr(error.code)}), but a node ends by returning"
        )
    if isinstance(error, MemoryError) and not error.args:
        return "MemoryError: it ran out of memory"
    if isinstance(error, AttributeError) and isinstance(error.obj, Node):
        return (
            f"{error_text(error)}. A node knows neither its label nor its neighbours: whatever "
            "you tell it, such as an identifier, arrives as node.input"
        )
    return error_text(error)


def _never_async(error: BaseException) -> bool:
    """Was it raised while ``start`` called the protocol, which an ``async def`` cannot cause?"""
    traceback = error.__traceback__
    while traceback and traceback.tb_frame.f_code is not start.__code__:
        traceback = traceback.tb_next
    return traceback is not None
