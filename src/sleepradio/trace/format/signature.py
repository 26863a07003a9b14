"""Telling a trace, and its format, by the file's first bytes."""

from pathlib import Path

from ..errors import TraceError
from .schema import APPLICATION_ID, VERSION

_MAGIC = b"SQLite format 3\0"
_HEADER_BYTES = 100


def format_of(path: Path) -> int:
    """Read the format by hand, so that SQLite never touches a file that is not ours."""
    if not path.is_file():
        what = "is not a file" if path.exists() else "does not exist"
        raise TraceError(f"{path} {what}: record a trace with `sleepradio run ... --trace FILE`")
    try:
        with path.open("rb") as file:
            header = file.read(_HEADER_BYTES)
    except OSError as error:
        raise TraceError(f"cannot read {path}: {error.strerror}") from None
    if not header:
        raise TraceError(f"{path} is empty")
    if len(header) < _HEADER_BYTES and _MAGIC.startswith(header[: len(_MAGIC)]):
        raise TraceError(f"{path} is truncated or damaged (its header is cut short)")
    if not header.startswith(_MAGIC) or int.from_bytes(header[68:72]) != APPLICATION_ID:
        raise TraceError(f"{path} is not a sleepradio trace")
    if (version := int.from_bytes(header[60:64])) > VERSION:
        raise TraceError(
            f"{path} has trace format {version}, which is newer than the {VERSION} "
            "that this sleepradio reads: upgrade sleepradio"
        )
    return version
