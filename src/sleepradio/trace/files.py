"""Making files without destroying any."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from secrets import token_hex
from typing import TextIO

from .errors import TraceError


def check_target(path: Path, overwrite: bool) -> None:
    if not path.parent.is_dir():
        raise TraceError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and not path.is_file():
        raise TraceError(f"cannot write {path}: it is a folder or a device")
    if path.exists() and not overwrite:
        raise TraceError(
            f"{path} exists already: choose another name, "
            "or replace it with --overwrite (overwrite=True in Python)"
        )


@contextmanager
def whole_file(path: str | os.PathLike[str], overwrite: bool, source: Path) -> Iterator[TextIO]:
    """A text file, made from ``source``, that takes its name only once all of it is written."""
    if Path(path).resolve() == source.resolve():
        raise TraceError(f"cannot write {path}: it is the trace itself")
    check_target(Path(path), overwrite)
    target = Path(path).resolve()
    draft = target.with_name(f".{token_hex(8)}.part")
    try:
        with draft.open("x", encoding="utf-8", newline="") as file:
            yield file
        check_target(Path(path), overwrite)
        draft.replace(target)
    except OSError as error:
        raise TraceError(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
