"""Making files without destroying any. Every output goes through here."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath
from secrets import token_hex
from typing import TypeAlias

from .errors import OptionError
from .text import safe_repr

PathName: TypeAlias = str | os.PathLike[str]

SWEEP_STORE_ID = int.from_bytes(b"SRsw")
"""SQLite's ``application_id`` of a sweep store."""


def check_outputs(
    *outputs: PathName | None,
    inputs: Iterable[PathName | None] = (),
    overwrite: bool = True,
    error: type[OptionError] = OptionError,
) -> None:
    """Refuse paths that cannot be written, or not without a loss. Call it before the work."""
    for output in outputs:
        if not isinstance(output, str | os.PathLike | None):
            raise error(f"expected the name of a file to write, not {safe_repr(output)}")
    sources = [Path(source) for source in inputs if source is not None]
    paths = [Path(output) for output in outputs if output is not None]
    for at, path in enumerate(paths):
        try:
            cause = _obstacle(path, sources, paths[:at])
        except (OSError, RuntimeError, ValueError) as trouble:  # an odd name, or a loop of links
            cause = getattr(trouble, "strerror", None) or str(trouble)
        if cause:
            raise error(f"cannot write {path}: {cause}")
        if path.exists() and not overwrite:
            raise error(
                f"{path} exists already: choose another name, "
                "or replace it with --overwrite (overwrite=True in Python)"
            )


@contextmanager
def whole_file(
    path: PathName,
    *,
    inputs: Iterable[PathName | None] = (),
    overwrite: bool = True,
    error: type[OptionError] = OptionError,
) -> Iterator[Path]:
    """Give a temporary file to write, which takes the name ``path`` only if the block succeeds."""
    check_outputs(path, inputs=inputs, overwrite=overwrite, error=error)
    target = Path(path).resolve()
    temporary = _temporary_beside(target)
    try:
        yield temporary
        check_outputs(path, overwrite=overwrite, error=error)
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as trouble:
        raise error(f"cannot write {path}: {trouble.strerror or trouble}") from None
    finally:
        temporary.unlink(missing_ok=True)


def sqlite_address(path: PurePath, mode: str) -> str:
    """For ``sqlite3.connect(..., uri=True)``, with a ``mode`` of ``ro``, ``rw`` or ``rwc``.

    ``as_uri`` makes a Windows network drive's server the address's host, and SQLite refuses any
    host. It does take an empty one, followed by a path that begins with two slashes.
    """
    address = (path.resolve() if isinstance(path, Path) else path).as_uri()
    if not address.startswith("file:///"):
        address = "file://" + address.removeprefix("file:")
    return f"{address}?mode={mode}"


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".{token_hex(8)}.part")


def _obstacle(path: Path, inputs: list[Path], outputs: list[Path]) -> str | None:
    target = path.resolve()
    if not target.parent.is_dir():
        return f"there is no folder {target.parent if path.is_symlink() else path.parent}"
    if any(_same(path, source) for source in inputs):
        return "it is also an input"
    if any(_same(path, other) for other in outputs):
        return "two outputs have that name"
    if path.is_dir():
        return "it is a folder"
    if path.exists():
        if not path.is_file():
            return "it is a device"
        if not os.access(path, os.W_OK):
            return "it is read-only"
        if _is_store(path):
            return "it is a sweep store"
    try:  # only a try can tell: os.access knows nothing of network drives and quotas
        (temporary := _temporary_beside(target)).touch()
    except OSError as trouble:
        return f"its folder is read-only or full ({trouble.strerror})"
    temporary.unlink()
    return None


def _same(one: Path, other: Path) -> bool:
    if os.path.exists(one) and os.path.exists(other):  # noqa: PTH110 (false for any odd name)
        return one.samefile(other)
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def _is_store(path: Path) -> bool:
    with path.open("rb") as file:
        header = file.read(72)
    return header.startswith(b"SQLite format 3\0") and int.from_bytes(header[68:]) == SWEEP_STORE_ID
