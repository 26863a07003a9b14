"""How every command prints: results on stdout, and all else on stderr."""

import codecs
import contextlib
import io
import json
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import wraps
from time import monotonic
from typing import Any

import typer

from ..base.text import error_text, printable

_QUIET_SECONDS = 0.5
_IN_ASCII = {"≤": "<=", "≥": ">=", "×": "x", "±": "+-", "−": "-", "→": "->", "Δ": "Delta"}


def _spell_out(error: Any) -> tuple[str, int]:
    char = error.object[error.start]
    return _IN_ASCII.get(char) or ascii(char)[1:-1], error.start + 1


codecs.register_error("sleepradio", _spell_out)


def encodable(text: str) -> str:
    """With what stdout's code page lacks spelt out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "sleepradio").decode(encoding)


def say(*lines: object) -> None:
    for line in lines:
        print(printable(line))


def tell(*lines: object) -> None:
    """On stderr."""
    for line in lines:
        print(printable(line), file=sys.stderr)


def say_json(value: object) -> None:
    print(json.dumps(value, allow_nan=False))


def say_table(rows: Iterable[Sequence[object]], align: str = "", indent: str = "") -> None:
    """``align`` has a ``<`` or a ``>`` for each column, and is ``<`` for those that it omits."""
    cells = [[encodable(printable(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = align.ljust(len(widths), "<")
    for row in cells:
        line = "  ".join(f"{c:{s}{w}}" for c, s, w in zip(row, sides, widths, strict=True))
        print(indent + line.rstrip())


@contextlib.contextmanager
def progress_bar(*, time_left: bool = False) -> Iterator[Callable[[float, float, str], None]]:
    """Gives ``update(done, total, text)``. The bar shows only on a terminal, and for long work."""
    if not sys.stderr.isatty():
        yield lambda done, total, text: None
        return
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn() if time_left else progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=Console(file=sys.stderr),
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task("")
    show_at = monotonic() + _QUIET_SECONDS

    def update(done: float, total: float, text: str) -> None:
        bar.update(task, completed=done, total=total, description=printable(text))
        if monotonic() >= show_at:
            bar.start()

    try:
        yield update
    finally:
        if bar.live.is_started:
            bar.stop()


def reporting(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's warnings into lines, and each failure into a message and an exit code."""

    @wraps(command)
    def guarded(**arguments: Any) -> None:
        from ..base.errors import OptionError, ProtocolError
        from ..problems.problem import ProblemError
        from ..protocols import ParameterError
        from ..topology import TopologyError

        for stream in (sys.stdout, sys.stderr):  # a narrow code page must not lose a result
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="sleepradio")
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            try:
                return command(**arguments)
            except BrokenPipeError:
                raise
            except (OptionError, ParameterError, TopologyError, OSError) as error:
                tell(f"error: {error}")
            except (ProtocolError, ProblemError) as error:
                tell(*_own_traceback(error.__cause__), f"error: {error}")
                raise typer.Exit(1 if isinstance(error, ProtocolError) else 2) from None
            except SystemExit as error:  # only users' code calls it, and 0 would mean "valid"
                tell(*_own_traceback(error), "error: your code called sys.exit")
            except MemoryError:
                tell("error: out of memory: try a smaller graph, or shorter windows")
            except OverflowError as error:
                tell(f"error: a number is too large to work with ({error_text(error)})")
            except KeyboardInterrupt as interrupt:
                tell("interrupted", *getattr(interrupt, "__notes__", ()))
                raise typer.Exit(130) from None
            except Exception:
                raise
            except BaseException as error:  # none of ours get this far
                tell(*_own_traceback(error), f"error: your code raised {error_text(error)}")
                raise typer.Exit(1) from None
        raise typer.Exit(2)

    return guarded


def _own_traceback(error: BaseException | None) -> list[str]:
    """The user's own frames, without the emulator's."""
    from pathlib import Path
    from traceback import StackSummary, TracebackException

    if error is None:
        return []
    package = Path(__file__).parents[1]
    hidden = (
        *(str(package / part) for part in ("cli", "emulator", "problems", "runner.py")),
        *getattr(sys.modules.get("trio"), "__path__", ()),
        contextlib.__file__,
    )
    report = TracebackException.from_exception(error)
    report.stack = StackSummary(f for f in report.stack if not f.filename.startswith(hidden))
    if isinstance(error, MemoryError | SystemExit):  # no bug to trace back: the place is enough
        return [f"in {frame.filename}, line {frame.lineno}:" for frame in report.stack[-1:]]
    return "".join(report.format()).splitlines()
