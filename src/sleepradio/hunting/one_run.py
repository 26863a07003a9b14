"""One run of a hunt, as a worker does it."""

import io
import pickle
import signal
import sysconfig
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from traceback import extract_tb
from types import FrameType
from typing import Any

import attrs

from ..base.errors import BoundWarning, OptionError, ProtocolError, ReproducibilityWarning
from ..base.text import truncate
from ..emulator.recorder import Recorder
from ..emulator.result import Progress, Result
from ..problems.problem import ProblemError
from ..problems.solving import Solution, sweep_notes
from ..radio.node import declared
from ..workers.usercode.isolation import one_at_a_time
from .complaints import first_of_each_kind, kind_of, shortened
from .graphs.small_graph import SmallGraph
from .target import Target

METRICS: dict[str, Callable[[Result], float]] = {
    "energy_max": lambda result: result.energy.max,
    "energy_mean": lambda result: result.energy.mean,
    "energy_total": lambda result: result.energy.total,
    "rounds": lambda result: result.rounds,
    "dead": lambda result: sum(node.died_at is not None for node in result.nodes.values()),
}
STUCK_SECONDS = 10

_MOST_PILOT_CALLS = 200_000  # a pilot has no limit on rounds yet, so its radio calls are limited
_MOST_PROBLEMS = 5
_LIBRARIES = (str(Path(__file__).parents[1]), *map(sysconfig.get_path, ("stdlib", "purelib")))


class Stuck(OptionError):
    """Code that never calls the radio. As an ``OptionError`` it ends the work of every worker."""


class _Overdue(Exception):
    pass


class _Alarm(BaseException):
    pass


@attrs.frozen
class Trials:
    """Numbered runs. Each gets a copy of this object, so the graphs stay packed until needed."""

    target: Target
    limit: int | None
    """The round by which a run must have ended. ``None`` makes it a pilot, which finds that out."""
    first: int
    runs: tuple[tuple[bytes, int], ...]
    """Each run is a pickled candidate and a seed."""

    def __call__(self, number: int, scheduler: str | None = None) -> dict[str, Any]:
        packed, seed = self.runs[number - self.first]
        candidate = pickle.loads(packed)
        with one_at_a_time, warnings.catch_warnings(record=True) as caught, silenced():
            warnings.simplefilter("always")
            try:
                outcome = self._outcome(candidate, seed, scheduler)
            except _Alarm as alarm:
                raise Stuck(
                    f"the code at {alarm} ran for {STUCK_SECONDS} s without a round passing, with "
                    f"seed {seed} on {truncate(str(candidate), 2000)}. "
                    "Does a loop lack an await?"
                ) from None
        for warning in caught:
            if warning.category is BoundWarning:  # under sinr, more is heard than the neighbours
                return {"unfair": True}
            if warning.category is ReproducibilityWarning:
                outcome["warning"] = str(warning.message)
        return outcome

    def _outcome(self, candidate: SmallGraph, seed: int, scheduler: str | None) -> dict[str, Any]:
        """``max_rounds`` would turn a run that falls quiet into one that does not end. So the run
        is watched instead, and judged by where it got to, not by when the watch looked."""
        counter = _CallCounter() if self.limit is None else None

        def overdue(round: int) -> bool:
            return counter.calls > _MOST_PILOT_CALLS if counter else round > (self.limit or 0)

        def watch(now: Progress) -> None:
            rewind()
            if overdue(now.round):
                raise _Overdue

        trouble = None
        try:
            with _watchdog() as rewind:
                more = {"scheduler": scheduler, "progress": watch, "trace": counter}
                solution = self.target.solve(candidate, seed, **more)
        except _Overdue:
            return {"kind": "endless"}
        except ProtocolError as error:
            return {"kind": "endless"} if overdue(error.round) else _raised(error)
        except ProblemError as error:
            solution, trouble = error.solution, {"trouble": str(error), "part": error.part}
        if solution is not None and overdue(solution.result.rounds):
            return {"kind": "endless"}
        if trouble and (solution is None or solution.valid is not False):
            return trouble
        return self._described(solution) | (_pace(self.target, solution.result) if counter else {})

    def _described(self, solution: Solution) -> dict[str, Any]:
        result, metric = solution.result, self.target.metric
        outcome: dict[str, Any] = {"value": min(result.rounds, 1e300)}
        if metric and metric in solution.metrics:
            outcome["value"] = solution.metrics[metric]
        elif metric in METRICS:
            outcome["value"] = METRICS[metric](result)
        elif metric:
            outcome = {"metrics": list(solution.metrics)}
        outcome |= {"stopped": result.stopped, "notes": sweep_notes(solution)}
        if problems := solution.check.problems if solution.check is not None else ():
            return outcome | {
                "kind": "invalid",
                "problems": list(map(shortened, problems[:_MOST_PROBLEMS])),
                "unlisted": max(0, len(problems) - _MOST_PROBLEMS),
                "complaints": first_of_each_kind(problems),
            }
        stranded = [v for v in sorted(result.waiting, key=str) if result.nodes[v].output is None]
        if stranded and solution.check is None:
            words = [f"node {v} waits for ever, undecided" for v in stranded[:_MOST_PROBLEMS]]
            return outcome | {"kind": "quiet", "problems": words}
        return outcome


def _raised(error: ProtocolError) -> dict[str, Any]:
    """Exceptions of one class from one line are of one kind, whatever they say."""
    text, place = shortened(str(error)), _place(error)
    kind = type(error.__cause__).__name__ + place if place else kind_of(text)
    return {"kind": "raised", "problems": [text + place], "complaints": {kind: text + place}}


def _place(error: ProtocolError) -> str:
    """The last line of the user's own code that the exception passed through."""
    frames = extract_tb(error.__cause__.__traceback__ if error.__cause__ else None)
    own = [frame for frame in frames if not frame.filename.startswith(_LIBRARIES)]
    return f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""


def _pace(target: Target, result: Result) -> dict[str, int]:
    duration = declared(target.protocol, "duration")
    promised = duration(result.n, result.max_degree) if callable(duration) else None
    return {"rounds": max(result.rounds, int(promised or 0))}


class _CallCounter(Recorder):
    """The work of a run, by a measure that is the same on every machine."""

    calls = 0

    def _count(self, *_: Any, **__: Any) -> None:
        self.calls += 1

    slept = waited = transmitted = listened = window = _count


class _Nowhere(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


def silenced() -> Any:
    """A protocol's own ``print`` would come once for each node of thousands of runs."""
    return redirect_stdout(_Nowhere())


@contextmanager
def _watchdog() -> Iterator[Callable[[], object]]:
    """Raises ``_Alarm`` in code that uses STUCK_SECONDS of CPU without calling what this gives."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        yield lambda: None
        return

    def ring(_: int, frame: FrameType | None) -> None:
        raise _Alarm(f"{frame.f_code.co_filename}, line {frame.f_lineno}," if frame else "?")

    def rewind() -> None:
        signal.setitimer(signal.ITIMER_VIRTUAL, STUCK_SECONDS, 0.05)  # again, for the next node

    before = signal.signal(signal.SIGVTALRM, ring)
    rewind()
    try:
        yield rewind
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
