"""How every command prints: results on stdout, and all else on stderr."""

import codecs
import contextlib
import io
import json
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import wraps
from pathlib import Path
from typing import Any

import typer

from ..base.errors import OptionError, ProtocolError
from ..base.gc_tuning import end_start_up
from ..base.text import error_text, printable

_IN_ASCII = {"≤": "<=", "≥": ">=", "×": "x", "±": "+-", "−": "-", "→": "->", "Δ": "Delta"}


def _spell_out(error: Any) -> tuple[str, int]:
    char = error.object[error.start]
    return _IN_ASCII.get(char) or ascii(char)[1:-1], error.start + 1


codecs.register_error("sleepradio", _spell_out)


def encodable(text: str) -> str:
    """Spell out the characters that stdout's code page lacks."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "sleepradio").decode(encoding)


def say(*lines: object) -> None:
    for line in lines:
        print(printable(line))


def tell(*lines: object) -> None:
    """Print on stderr, as ``say`` does on stdout."""
    for line in lines:
        print(printable(line), file=sys.stderr)


def say_json(value: object) -> None:
    print(json.dumps(value, allow_nan=False))


def say_table(rows: Iterable[Sequence[object]], align: str = "") -> None:
    """Print a ``text_table``. Its cells are made encodable first, since that can widen them."""
    from ..base.table import text_table

    say(*text_table(([encodable(printable(cell)) for cell in row] for row in rows), align))


@contextlib.contextmanager
def shown_warnings() -> Iterator[list[Warning | str]]:
    """Give a list that gathers the block's warnings, which are still shown as they arise."""
    shown: list[Warning | str] = []
    show = warnings.showwarning

    def keep_and_show(message: Warning | str, *details: Any) -> None:
        shown.append(message)
        show(message, *details)

    with warnings.catch_warnings():
        warnings.showwarning = keep_and_show  # type: ignore[assignment]
        yield shown


def reporting(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's warnings into lines, and each failure into a message and an exit code."""

    @wraps(command)
    def guarded(**arguments: Any) -> None:
        from ..emulator.faults import FaultError
        from ..problems.problem import ProblemError
        from ..protocols import ParameterError
        from ..topology import TopologyError

        end_start_up()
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
            except (ProtocolError, ProblemError, FaultError) as error:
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
            except Exception:  # a bug of ours, whose traceback should show
                raise
            except BaseException as error:  # none of ours get this far
                tell(*_own_traceback(error), f"error: your code raised {error_text(error)}")
                raise typer.Exit(1) from None
        raise typer.Exit(2)

    return guarded


def _own_traceback(error: BaseException | None) -> list[str]:
    """The user's own frames, without the emulator's."""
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
