"""The errors and warnings of a run, and the one way to give a warning."""

import sys
import warnings
from collections.abc import Hashable
from traceback import extract_tb

from .public import public
from .text import printable

_NOT_CALLERS = ("sleepradio", "contextlib")  # our context managers run under contextlib's frames


class PrintableError(Exception):
    """Its message may quote users' names and values, and they must not steer a terminal."""

    def __str__(self) -> str:
        return "\n".join(map(printable, super().__str__().split("\n")))


@public
class OptionError(PrintableError, ValueError):
    """A run was given a graph, a protocol or an option that it cannot use."""


@public
class BoundWarning(UserWarning):
    """``n`` or ``max_degree`` is below the true value, so the theorems promise nothing."""


@public
class ReproducibilityWarning(UserWarning):
    """A protocol's result depends on more than the graph, the options and the seed.

    One cause is a draw from the global ``random``, in place of ``node.rng``.
    """


@public
class PropagationWarning(UserWarning):
    """The air of this run leaves out something that the graph knows.

    A moving network may run on the graph of all pairs that ever meet. A file's graph may have edges
    that its links lack. Or a graph that you edited may no longer fit its links or its radius.
    """


@public
class ModelWarning(UserWarning):
    """A subroutine declares ``duplex``, ``concurrent`` or a ``model`` that the run lacks."""


@public
class ClockWarning(UserWarning):
    """A radio's ``round_ms`` and the topology's ``round_seconds`` disagree."""


@public
class FrameWarning(UserWarning):
    """A frame does not fit its round, or a radio has the times of frames but no rate."""


@public
class ProtocolError(PrintableError):
    """A node's code raised. ``__cause__`` is that exception, with its own traceback.

    Attributes:
        label: The node's label.
        round: The round in which it raised.
    """

    def __init__(self, message: str, label: Hashable = None, round: int = 0) -> None:
        super().__init__(message)
        self.label = label
        self.round = round


def warn(message: str | Warning, category: type[Warning] = UserWarning) -> None:
    """Give a warning that points at the caller's own code, however deep in ours it arose."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_CALLERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def last_line_in(file: str | None, error: BaseException) -> int | None:
    """The last line of a user's file that an error passed through, if it passed through any."""
    lines = [frame.lineno for frame in extract_tb(error.__traceback__) if frame.filename == file]
    return lines[-1] if lines else None
