"""Keeping the cyclic garbage collector in proportion to a run, and to a command."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from .user_files import has_imported_a_file

_OBJECTS_A_NODE = 50

_lock = threading.Lock()
_holders = 0
_usual = gc.get_threshold()
_starting_up = False


@contextmanager
def collector_paused() -> Iterator[None]:
    """Collect nothing during the block. This is for work that makes many objects and no cycles."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def never_collected() -> Iterator[None]:
    """Hide all that exists at the end of the block from the collector. This is for a command's
    modules and graph: walking a million nodes takes seconds, and they live until it exits."""
    with collector_paused():
        yield
        gc.freeze()


@contextmanager
def whole_command() -> Iterator[None]:
    """Collect nothing until ``end_start_up``, nor at exit. This is only for a process of our own.

    A user's file keeps its last collection, which writes out the files that it has left open.
    """
    global _starting_up
    gc.disable()
    _starting_up = True
    try:
        yield
    finally:
        end_start_up()
        if has_imported_a_file():
            gc.unfreeze()
        else:
            gc.freeze()


def end_start_up() -> None:
    """Collect from now on, except what was imported. Outside ``whole_command`` it does nothing."""
    global _starting_up
    if _starting_up:
        _starting_up = False
        gc.freeze()
        gc.enable()


@contextmanager
def rare_collections(nodes: int) -> Iterator[None]:
    """Collect only after a net growth that is in proportion to ``nodes``.

    At its usual pace the collector walks every parked node again and again, and nearly doubles
    the time of a large run. Switching it off would let a protocol that makes cycles fill memory.
    """
    global _holders, _usual
    with _lock:
        if not _holders:
            _usual = gc.get_threshold()
        _holders += 1
        young, *older = gc.get_threshold()
        if young:  # zero means that the user switched collection off
            gc.set_threshold(max(young, min(_OBJECTS_A_NODE * nodes, 2**31 - 1)), *older)
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if not _holders:
                gc.set_threshold(*_usual)
