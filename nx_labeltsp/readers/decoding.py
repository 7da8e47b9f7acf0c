"""A file to bytes and lines of text, whatever the compression, encoding and line ends."""

import codecs
import gzip
import io
import os
import re
import unicodedata
import zlib
from collections.abc import Callable
from contextlib import suppress

from .errors import MAX_BYTES, MAX_LINES, MAX_UNPACKED_BYTES, FormatError, check_bytes

FALLBACK_ENCODING = "cp1252"

ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_HEAD = 2**22
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_PLAIN = {
    "\r\n": "\n",
    "\r": "\n",
    "\N{NO-BREAK SPACE}": " ",
    "\N{NARROW NO-BREAK SPACE}": " ",
    "\N{MINUS SIGN}": "-",
    "\N{ZERO WIDTH SPACE}": "",
    "\N{BYTE ORDER MARK}": "",
    "\x1a": "",  # ends a DOS file
}


def decode(data: bytes) -> tuple[str, str]:
    """The text of a file, and the encoding that it was read in."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise FormatError(line, f"this is not {encoding} text; save the file as UTF-8") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FormatError(line, "this is binary data, not text; save the file as CSV or TSPLIB")
    return text.lstrip("\N{BYTE ORDER MARK}").rstrip("\x1a"), encoding


def plain(text: str) -> str:
    """With one kind of line end, space and minus sign, and one way to write each accent."""
    for typed, usual in _PLAIN.items():
        text = text.replace(typed, usual)
    return unicodedata.normalize("NFC", text)


def as_lines(text: str) -> list[str]:
    text = plain(text)
    if not text or text.isspace():
        raise FormatError(None, "the file is empty")
    if text.count("\n") > MAX_LINES:
        raise FormatError(None, f"the file has more lines than the limit of {MAX_LINES:,}")
    lines = text.split("\n")
    while not lines[-1]:
        lines.pop()
    return lines


def read_bytes(
    path: str | os.PathLike[str], vet: Callable[[str], int] = lambda head: MAX_BYTES
) -> bytes:
    """A file's content, unpacked if it is gzip data.

    Of a large text file, `vet` first sees the beginning. It refuses the file, or returns the most
    bytes that it may have. So an oversized file is never held in memory.
    """
    with open(path, "rb") as raw:
        packed = raw.peek(2).startswith(_GZIP)
        file, content = gzip.open(raw) if packed else raw, io.BytesIO()  # noqa: SIM115
        try:
            chunk, most = file.read(_HEAD), MAX_UNPACKED_BYTES
            if len(chunk) == _HEAD and not chunk.startswith(ZIP):
                most = vet(chunk.decode(_encoding(chunk), "ignore").lstrip("\N{BYTE ORDER MARK}"))
            most = min(most, MAX_UNPACKED_BYTES) if packed else most
            check_bytes(os.fstat(raw.fileno()).st_size, most, "the file")
            while chunk:
                content.write(chunk)
                check_bytes(content.tell(), most, "unpacked, the file" if packed else "the file")
                chunk = file.read(_HEAD)
        except (EOFError, gzip.BadGzipFile, zlib.error):
            cause = "the gzip data is cut short or damaged; get a new copy"
            raise FormatError(None, cause) from None
    return content.getvalue()


def _encoding(data: bytes) -> str:
    for encoding, marks in _MARKS.items():
        if data.startswith(marks):
            return encoding
    if declared := _DECLARED.match(data):
        with suppress(LookupError, UnicodeError):
            if b"<?xml".decode(name := declared[1].decode()) == "<?xml":
                return name
    if data.isascii() and b"\0" not in data:
        return "utf-8"
    # Digits and separators in UTF-16 leave every other byte zero.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    # A code page's accents seldom form UTF-8 by chance. If most do, the rest are damage.
    text = data.decode("utf-8", "replace")
    invalid = text.count("\N{REPLACEMENT CHARACTER}") - data.count(b"\xef\xbf\xbd")
    non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return FALLBACK_ENCODING if 2 * invalid > non_ascii else "utf-8"
