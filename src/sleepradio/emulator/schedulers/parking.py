"""Parking a trio task, by a shortcut that is checked before it is used.

``wait_task_rescheduled`` yields a message to trio, and ``reschedule`` sends an outcome back. To
make both anew for each radio call takes a fifth of a run, so we use one of each over and over.
trio does not promise that this works. If it seems to have changed, we make its public calls.
"""

from collections.abc import Callable, Generator
from contextlib import closing, suppress
from types import coroutine
from typing import Any

from outcome import Value
from trio.lowlevel import Abort, enable_ki_protection, wait_task_rescheduled

OnAbort = Callable[[object], Abort]


class Parking:
    """A task parks with ``await park(argument)``, and is woken by ``reschedule(task, outcome)``.

    If ``outcome`` is ``None``, leave it out. These are plain attributes, since a method around
    them would add to every radio call.
    """

    def __init__(self, on_abort: OnAbort) -> None:
        self.park: Callable[[Any], Any] = wait_task_rescheduled
        self.argument: object = on_abort
        self.outcome: Value[None] | None = None
        if (message := reusable_message(on_abort)) is not None:
            self.park, self.argument, self.outcome = _yield_to_trio, message, Value(None)


def reusable_message(on_abort: OnAbort) -> object:
    """What trio's own call yields, if that is an immutable value which is the same each time."""
    with suppress(Exception):
        first, second = _only_message(on_abort), _only_message(on_abort)
        if first == second and hash(first) == hash(second):
            return first
    return None


def _only_message(on_abort: OnAbort) -> object:
    """What the call yields, if it yields only once, and then itself unwraps the outcome."""
    reply = object()
    with closing(wait_task_rescheduled(on_abort)) as call:
        message = call.send(None)
        try:
            call.send(Value(reply))
        except StopIteration as stop:
            return message if stop.value is reply else None
    return None


@enable_ki_protection
@coroutine
def _yield_to_trio(message: object) -> Generator[object, object, None]:
    yield message  # the outcome is never unwrapped, which is why one serves for all
