"""The one decoder behind every text file that is read."""

import codecs
import functools
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits

STANDARD_INPUT = Path("-")

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PACKED = {
    b"PK\x03\x04": "a spreadsheet or zip archive. Save it as CSV, or unpack it",
    b"\xd0\xcf\x11\xe0": "a spreadsheet. Save it as CSV",
    b"PAR1\x15": "a Parquet file. Give it as a table, not here",
    b"\xfd7zXZ": "compressed, but not with gzip. Unpack it",
    b"BZh91AY": "compressed, but not with gzip. Unpack it",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_CODE_PAGES = [f"cp{page}" for page in (1251, 1253, 1255, 1256, 874, 932, 936, 949, 950)]
_SAMPLE = 4096


def read_text(path: Path, limit: int = limits.FILE_BYTES) -> str:
    """Return the text of a file, with no byte-order mark and with line feeds as line ends."""
    return decode_file(path, limit)[0]


def decode_file(path: Path, limit: int = limits.FILE_BYTES) -> tuple[str, tuple[str, ...]]:
    """Like `read_text`, but also return a notice if a code page had to be guessed."""
    return decode(path, read_bytes(path, limit))


def decode(path: Path, data: bytes) -> tuple[str, tuple[str, ...]]:
    """Return the text of what was read from `path`, and a notice if a code page was guessed."""
    for start, kind in _PACKED.items():
        if data.startswith(start):
            raise InputError(f"{path}: not a text file; it is {kind}.")
    try:
        text, guessed = _decode(data)
    except UnicodeDecodeError as error:
        raise InputError(
            f"{path}, byte {error.start}: damaged {error.encoding} text. Save it again as UTF-8."
        ) from error
    control = _CONTROL.search(text, 0, _SAMPLE)
    if (position := control.start() if control else text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise InputError(
            f"{path}: not a text file; line {line} holds the control character "
            f"{text[position]!r}. Check the name, or save it as UTF-8 text."
        )
    if "\r" in text:
        # Writing CRLF through a Windows text stream doubles the CR.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    notices = (f"{path} is not UTF-8, and was read as {guessed}.",) if guessed else ()
    # DOS tools end a file with Ctrl-Z.
    return _unfenced(text.lstrip("\ufeff").removesuffix("\x1a")), notices


def split_lines(text: str) -> Iterator[str]:
    """Yield each line with its line feed, without holding them all at once."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**16) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def require_file(path: Path) -> None:
    """Refuse a folder or a missing file, suggesting a neighbour with a similar name."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a folder. Name a file in it.")
        if path.exists():
            return
        neighbours = [each.name for each in path.parent.iterdir()]
    except OSError:
        neighbours = []
    hint = did_you_mean(path.name, neighbours) or " Check the path."
    raise InputError(f"{path}: no such file.{hint}")


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """Return a file's content, unpacked if it is gzip. The path ``-`` is standard input."""
    data = _stored_bytes(path, limit)
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: damaged gzip ({error}). Copy or pack it again.") from error
    if len(data) > limit:
        raise too_large(path, limit)
    return data


def plain_suffix(path: Path) -> str:
    """Return the suffix that says what a file holds: ``.csv`` for ``rows.CSV.gz``."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def too_large(path: Path, limit: int) -> InputError:
    return InputError(f"{path}: larger than the limit of {limit / 2**20:g} MiB. Use a part of it.")


@functools.lru_cache(maxsize=1)
def _piped(stream: BinaryIO) -> bytes:
    """A pipe can be read only once, and a side's format is judged before it is read."""
    return stream.read(limits.FILE_BYTES + 1)


def _stored_bytes(path: Path, limit: int) -> bytes:
    if path == STANDARD_INPUT:
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError("-: nothing is piped to standard input. Pipe a table, or name a file.")
        if len(data := _piped(sys.stdin.buffer)) > limit:
            raise too_large(path, limit)
        return data
    require_file(path)
    try:
        with path.open("rb") as stream:
            # A pipe has no size, so the read is bounded too.
            if os.fstat(stream.fileno()).st_size <= limit:
                data = stream.read(limit + 1)
                if len(data) <= limit:
                    return data
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check its permissions."
        ) from error
    raise too_large(path, limit)


def _unfenced(text: str) -> str:
    """Drop the Markdown fence that text copied from a page may have, but keep its line."""
    if text.startswith("```") and text.rstrip().endswith("\n```"):
        return text[text.index("\n") : text.rindex("```")]
    return text


def _decode(data: bytes) -> tuple[str, str | None]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), None
    # Unmarked UTF-16 shows as a zero beside each ASCII character.
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if abs(even - odd) > min(len(data), _SAMPLE) / 8:
        return data.decode("utf-16-be" if even > odd else "utf-16-le"), None
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError as error:
        start = max(0, error.start - 8 * _SAMPLE)
    sample = data[start : start + 16 * _SAMPLE]
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", as_utf8)) >= 2 * as_utf8.count("\ufffd"):
        mixed = re.sub(r"[\udc80-\udcff]", _as_western, data.decode("utf-8", "surrogateescape"))
        return mixed, "UTF-8 mixed with cp1252"
    page = _code_page(sample)
    return data.decode(page, "replace"), page


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _code_page(sample: bytes) -> str:
    """Accents stand alone in Western text; other scripts fill whole words with high bytes."""
    if b"\0" in sample or not re.search(rb"[\x80-\xff]{4}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(dict.fromkeys(re.findall(rb"[A-~]*[\x80-\xff][@-\xff]*", sample)))
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
