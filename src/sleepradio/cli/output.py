"""How every command prints: results on stdout, and all else on stderr."""

import io
import json
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from time import monotonic
from typing import Any

import typer

_QUIET_SECONDS = 0.5


def printable(text: object) -> str:
    """Users' text on one line, with escapes that a terminal would obey spelt out."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(text))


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
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = align.ljust(len(widths), "<")
    for row in cells:
        line = "  ".join(f"{c:{s}{w}}" for c, s, w in zip(row, sides, widths, strict=True))
        print(indent + line.rstrip())


@contextmanager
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
    """Turn a command's warnings into lines, and its bad input into one message and exit code 2."""

    @wraps(command)
    def guarded(**arguments: Any) -> None:
        from ..emulator.errors import OptionError
        from ..protocols import ParameterError
        from ..topology import TopologyError

        if isinstance(sys.stdout, io.TextIOWrapper):  # a narrow code page must not lose a result
            sys.stdout.reconfigure(errors="backslashreplace")
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            try:
                command(**arguments)
            except BrokenPipeError:
                raise
            except (OptionError, ParameterError, TopologyError, OSError) as error:
                tell(f"error: {error}")
                raise typer.Exit(2) from None
            except KeyboardInterrupt:
                tell("interrupted")
                raise typer.Exit(130) from None

    return guarded
