"""Decoding a file's bytes to text, however it was compressed, encoded and saved.

Every reader of users' text starts here, so all of them accept the same encodings and line ends.
"""

import codecs
import gzip
import io
import re
import warnings
import zlib
from pathlib import Path

from frpexp.core import limits
from frpexp.core.errors import InputError, InputWarning, located, shown

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The first bytes of files that people mistake for text, and what to tell them.
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or an Excel workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file; save it as CSV or plain text",
    b"%PDF-": "a PDF file",
    b"{\\rtf": "rich text; save it as plain text",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    b"BZh91AY": "compressed with bzip2; unpack it, or use gzip",
    b"\x93NUMPY": "a NumPy array, not text",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file with `git lfs pull`",
}
_INVISIBLE = {"\r\n": "\n", "\r": "\n", "\xa0": " ", "\u202f": " ", "\ufeff": "", "\u200b": ""}
_CHUNK_BYTES = 1 << 20


def read_text(path: str | Path) -> str:
    """The text of a file, with `\\n` line ends. An empty file is refused."""
    return decode(read_bytes(path), path)


def decode(content: bytes, path: str | Path) -> str:
    """The text of the file `path`, whose bytes are `content`."""
    with located(path):
        text = _tidy(_decode(content, path))
        if not text or text.isspace():
            raise InputError("the file is empty")
    return text


def read_bytes(path: str | Path) -> bytes:
    """The content of a file, unpacked if it is gzipped, within the size limit."""
    with located(path):
        try:
            with open(path, "rb") as stream:
                _check_size(Path(path).stat().st_size)
                # A pipe has no size, so the limit is checked again on the way.
                chunks: list[bytes] = []
                while chunk := stream.read(_CHUNK_BYTES):
                    _check_size(len(chunks) * _CHUNK_BYTES + len(chunk))
                    chunks.append(chunk)
        except FileNotFoundError:
            raise InputError("no such file") from None
        except IsADirectoryError:
            raise InputError("expected a file, but this is a folder") from None
        except OSError as error:
            raise InputError(f"cannot read the file: {error.strerror}") from None
        except (UnicodeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError("this is not a possible file name") from None
        content = b"".join(chunks)
        return _unpack(content) if content.startswith(b"\x1f\x8b") else content


def _check_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {limits.FILE_BYTES:,} bytes")


def _unpack(content: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
            # Measure first and keep nothing, so that a small file cannot claim gigabytes of memory.
            while stream.read(_CHUNK_BYTES):
                _check_size(stream.tell())
            stream.rewind()
            return stream.read()
    except (EOFError, OSError, zlib.error):
        raise InputError("the gzip file is truncated or damaged") from None


def _decode(content: bytes, path: str | Path) -> str:
    """Decode by the byte-order mark, else as UTF-8, else as Windows-1252 with a warning."""
    for start, what in _NOT_TEXT.items():
        if content.startswith(start):
            raise InputError(f"this is {what}")
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"the file is truncated or damaged {encoding.upper()} text") from None
    if b"\0" in content:
        line = content.count(b"\n", 0, content.index(b"\0")) + 1
        raise InputError(f"line {line} has a NUL byte: this is not a text file, or it is damaged")
    try:
        return content.decode()
    except UnicodeDecodeError as error:
        number = content.count(b"\n", 0, error.start) + 1
    text = re.sub("[\udc80-\udcff]", _windows_letter, content.decode(errors="surrogateescape"))
    # No file says which code page it is in, so the guess is shown.
    line_read = shown(text.split("\n", number)[number - 1].strip())
    message = (
        f"{path}: not UTF-8, so read as Windows-1252; if line {number} is not {line_read}, save it as UTF-8"
    )
    warnings.warn(message, InputWarning, stacklevel=2)
    return text


def _wide_encoding(content: bytes) -> str | None:
    """The UTF-16 or UTF-32 encoding of `content`, or None if it is in neither."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of every Latin letter and digit.
    even, odd = content[0:64:2], content[1:64:2]
    if odd and not any(odd) and all(even):
        return "utf-16-le"
    if odd and not any(even) and all(odd):
        return "utf-16-be"
    return None


def _windows_letter(match: re.Match[str]) -> str:
    """The Windows-1252 character for a byte that UTF-8 could not decode."""
    return bytes([ord(match[0]) - 0xDC00]).decode("cp1252", errors="replace")


def _tidy(text: str) -> str:
    """Replace invisible characters, and remove what editors and chat programs put around a text."""
    for invisible, plain in _INVISIBLE.items():
        text = text.replace(invisible, plain)
    text = text.removesuffix("\x1a")  # The end-of-file mark of DOS.
    if text[:100].lstrip().startswith("```") and text.rstrip().endswith("\n```"):
        # A code fence copied with the text. Its lines stay, empty, so that line numbers hold.
        text = re.sub("```.*", "", text.rstrip().removesuffix("```"), count=1)
    return text
