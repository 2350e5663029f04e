"""Text files, read however they were saved."""

import codecs
import gzip
import io
import os
import re
import zlib
from pathlib import Path
from typing import TypeAlias

from pynoodle._model.errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 256 * 2**20
MAX_SOURCE_BYTES = 16 * 2**20

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DOS_END_OF_FILE = "\x1a"
_UNDECODED = re.compile(r"[\udc80-\udcff]+")
# Windows adds curly quotes and dashes to Latin-1, and leaves five bytes unassigned.
_WESTERN = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}


def read_text(path: FilePath, max_bytes: int = MAX_BYTES) -> str:
    """Read a plain or gzipped file in any usual encoding. Every line ends in a line feed alone."""
    return text_of(read_bytes(path, max_bytes), path)


def text_of(content: bytes, path: FilePath) -> str:
    text = _decode(content, path).lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL_CHARACTER.search(text):
        cause = f"this is not a text file: it holds the control character {control[0]!r}"
        raise InputError(cause, path, line_at(text, control.start()))
    return text


def read_source(path: FilePath) -> str:
    """A model or operators. Their tokens take far more memory than numbers do."""
    return read_text(path, MAX_SOURCE_BYTES)


def line_at(text: str, offset: int) -> int:
    """The line, from 1, that holds `text[offset]`."""
    return text.count("\n", 0, offset) + 1


def extension_of(path: FilePath) -> str:
    """In lower case, and before any `.gz`."""
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


def reason_of(error: Exception) -> str:
    """The system's words for a failure, fit to follow a colon."""
    reason = getattr(error, "strerror", None) or str(error)
    return reason[:1].lower() + reason[1:]


def read_bytes(path: FilePath, max_bytes: int = MAX_BYTES) -> bytes:
    try:
        with Path(path).open("rb") as stream:
            content = _read_capped(stream, path, max_bytes)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read the file: {reason_of(error)}", path) from error
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return _read_capped(gzip.GzipFile(fileobj=io.BytesIO(content)), path, max_bytes)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged: {reason_of(error)}", path) from error


def _read_capped(stream: io.BufferedIOBase, path: FilePath, max_bytes: int) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(2**20):
        content.write(chunk)
        if content.tell() > max_bytes:
            raise InputError(f"the file holds more than the limit of {max_bytes >> 20} MiB", path)
    return content.getvalue()


def _decode(content: bytes, path: FilePath) -> str:
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError as error:
            cause = f"this is not a text file, or is damaged {encoding.upper()}: {error.reason}"
            raise InputError(cause, path) from error
    try:
        return content.decode()
    except UnicodeDecodeError:
        # Byte by byte, so that one Latin-1 comment does not garble the names in a UTF-8 file.
        text = content.decode(errors="surrogateescape")
        return _UNDECODED.sub(lambda run: run[0].translate(_WESTERN), text)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in its ASCII characters: every other byte is zero.
    start = content[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) * 8 > len(start):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
