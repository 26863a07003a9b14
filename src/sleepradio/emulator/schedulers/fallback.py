"""Finding out that a protocol needs trio, by trying it on the direct scheduler.

A trial shows what the language itself tells an event loop: awaits, context variables and async
generators. It cannot show a call of trio's that raised and was caught, so code that can reach
trio should not be tried at all.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import copy_context
from typing import Any
from weakref import WeakSet


class NeedsTrio(BaseException):
    """The result on the direct scheduler is void. Run a fresh copy of the protocol on trio."""


class _Trial:
    def __init__(self) -> None:
        self.failed = False
        self.generators: WeakSet[Any] = WeakSet()

    def abandoned(self, generator: object) -> None:
        """Python would run its ``finally`` at once, but trio runs it later, in another task."""
        self.failed = True

    def is_void(self) -> bool:
        # One that is unfinished and still here might have been collected by now on trio.
        return self.failed or any(x.ag_frame is not None for x in self.generators)


class _ThisThread(threading.local):
    trial: _Trial | None = None


_thread = _ThisThread()


@contextmanager
def trying_direct() -> Iterator[None]:
    """Raises ``NeedsTrio`` if the direct runs within may have gone otherwise on trio."""
    outer, hooks = _thread.trial, sys.get_asyncgen_hooks()
    trial = _thread.trial = _Trial()
    sys.set_asyncgen_hooks(firstiter=trial.generators.add, finalizer=trial.abandoned)
    try:
        yield
    except Exception:
        if not trial.is_void():
            raise
    finally:
        _thread.trial = outer
        sys.set_asyncgen_hooks(*hooks)
    if trial.is_void():
        raise NeedsTrio


def give_up_direct() -> None:
    """End the trial, if there is one."""
    if _thread.trial:
        _thread.trial.failed = True
        raise NeedsTrio


def exhaust(barriers: Iterator[None]) -> None:
    """Drive a direct run to its end. What its nodes do to context variables stays inside it."""
    copy_context().run(_exhaust, barriers)


def _exhaust(barriers: Iterator[None]) -> None:
    trial, before = _thread.trial, copy_context()
    # On trio each node has its own context variables, and here they would be shared.
    for _ in barriers:
        if trial and (trial.failed or copy_context() != before):
            give_up_direct()
    if trial and copy_context() != before:  # a round in which a node raises has no barrier
        give_up_direct()
