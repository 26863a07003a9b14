"""From a file, however it was packed and encoded, to text with plain newlines."""

import codecs
import contextlib
import importlib
import io
import itertools
import re
import unicodedata
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from .errors import InputError, unsupported
from .limits import Limits, enforce

_CHUNK = 2**20
_PACKERS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ\0": "lzma"}
_CONTAINERS = {
    rb"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save the sheet as CSV",
    rb"\xd0\xcf\x11\xe0": "an Office document; save the sheet as .xlsx or CSV",
    rb"(?s).{257}ustar[\0 ]": "a tar archive; unpack it and give the graph file inside",
    rb"\x28\xb5\x2f\xfd": "packed with zstd; unpack it, or pack it as .gz, .bz2 or .xz",
}
# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1255, 1256, 932, 936, 949, 950)]
# From the stand-in for each undecoded byte to its cp1252 character, or Latin-1 where it has none.
_WESTERN = {0xDC00 + k: bytes([k]).decode("cp1252", "ignore") or chr(k) for k in range(128, 256)}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def read_text(path: Path, limits: Limits, notes: list[str]) -> str:
    return as_text(read_bytes(path, limits), notes)


def read_bytes(path: Path, limits: Limits) -> bytes:
    try:
        with path.open("rb") as stream:
            data = b"".join(_chunks(stream, limits))
    except (OSError, ValueError) as error:
        cause = "it is a directory" if isinstance(error, IsADirectoryError) else error.args[-1]
        raise InputError(f"cannot be read: {cause}") from None
    return _unpack(data, limits)


def as_text(data: bytes, notes: list[str]) -> str:
    for magic, kind in _CONTAINERS.items():
        if re.match(magic, data):
            raise InputError(f"is {kind}")
    text = _decode(data, notes).replace("\ufeff", "").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        raise InputError(
            f"holds the control character {control[0]}, so it is damaged or binary. "
            + unsupported("A binary format"),
            text.count("\n", 0, control.start()) + 1,
        )
    if not text or text.isspace():
        raise InputError("the file is empty")
    return unicodedata.normalize("NFC", text)  # an accent has two spellings, but a node has one id


def lines(text: str) -> Iterator[str]:
    """Give the lines of ``text``, without holding them all at once."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**16)
        end = len(text) - text.endswith("\n") if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def _chunks(stream: BinaryIO, limits: Limits) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        enforce(limits, "bytes", size)
        yield chunk


def _unpack(data: bytes, limits: Limits) -> bytes:
    name = next((name for magic, name in _PACKERS.items() if re.match(magic, data)), None)
    if name is None:
        return data
    packer = importlib.import_module(name)
    lzma_error = getattr(packer, "LZMAError", OSError)
    try:
        # Keep 64 chunks, plus 20 times the packed size. A file that unpacks to more may be a
        # bomb, so it is only measured against the limit, and unpacked again if it passes.
        with packer.open(io.BytesIO(data)) as stream:
            chunks = _chunks(stream, limits)
            kept = list(itertools.islice(chunks, 64 + 20 * len(data) // _CHUNK))
            if not sum(map(len, chunks)):
                return b"".join(kept)
        return bytes(packer.decompress(data))
    except (OSError, EOFError, ValueError, zlib.error, lzma_error) as error:
        raise InputError(f"cannot be unpacked, it is damaged or cut short: {error}") from None


def _decode(data: bytes, notes: list[str]) -> str:
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(f"is binary, or damaged {encoding.upper()}: {error.reason}") from None
    try:
        return data.decode()
    except UnicodeDecodeError:
        data = data.removeprefix(codecs.BOM_UTF8)
    if declared := re.match(rb"""\s*<\?xml[^>]{0,50}encoding=["']([\w-]+)""", data):
        # Editors save in their own code page and leave the declaration as it was.
        with contextlib.suppress(LookupError, ValueError):
            return data.decode(declared[1].decode())
    encoding, text = _guess(data)
    notes.append(f"not UTF-8, so read as {encoding} (save it as UTF-8 if names look wrong)")
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each ASCII character.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    zeros_are_on_one_side = max(even, odd) > len(head) / 8 + 4 * min(even, odd)
    if zeros_are_on_one_side:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _guess(data: bytes) -> tuple[str, str]:
    """Give the likeliest encoding of bytes that are not UTF-8, and the text in it."""
    text = data.decode(errors="surrogateescape")
    invalid = len(text) - len(data.decode(errors="ignore"))
    valid = len(text) - invalid - len(data.decode("ascii", errors="ignore"))
    if valid >= invalid:  # as when a row is added with another editor
        return "a mix of UTF-8 and cp1252", text.translate(_WESTERN)
    # Statistics misjudge a few accents in Latin text, so ask them only about other scripts.
    if run := re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xfc]){2}", data):
        from charset_normalizer import from_bytes

        start = data.rfind(b"\n", 0, run.start()) + 1
        sample = b"\n".join(data[start : start + 2**16].splitlines()[:500])
        for match in from_bytes(sample, cp_isolation=_CODE_PAGES):
            with contextlib.suppress(UnicodeDecodeError):
                return match.encoding, data.decode(match.encoding)
    return "cp1252", data.decode("ascii", errors="surrogateescape").translate(_WESTERN)
