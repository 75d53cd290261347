"""The one decoder behind every text file that is read."""

import codecs
import os
import re
from pathlib import Path

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits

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
    b"\x1f\x8b": "compressed. Unpack it",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 4096


def read_text(path: Path, limit: int = limits.FILE_BYTES) -> str:
    """The text of a file, with no byte-order mark and with every line ending in a line feed."""
    data = _read_bytes(path, limit)
    for start, kind in _PACKED.items():
        if data.startswith(start):
            raise InputError(f"{path}: not a text file; it is {kind}.")
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        raise InputError(
            f"{path}, byte {error.start}: damaged {error.encoding} text. Save it again as UTF-8."
        ) from error
    if "\0" in text or _CONTROL.search(text, 0, _SAMPLE):
        raise InputError(f"{path}: not a text file. Check the name, or save it as UTF-8 text.")
    # DOS tools end a file with Ctrl-Z.
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").removesuffix("\x1a")


def require_file(path: Path) -> None:
    """Refuse a folder or a missing file, suggesting a neighbour with a similar name."""
    if os.path.isdir(path):
        raise InputError(f"{path}: is a folder. Name a file in it.")
    if not os.path.exists(path):
        try:
            neighbours = os.listdir(path.parent)
        except (OSError, ValueError):
            neighbours = []
        hint = did_you_mean(path.name, neighbours) or " Check the path."
        raise InputError(f"{path}: no such file.{hint}")


def _read_bytes(path: Path, limit: int) -> bytes:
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
    raise InputError(f"{path}: larger than the limit of {limit / 2**20:g} MiB. Use a part of it.")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # Unmarked UTF-16 shows as a zero beside each ASCII character.
    even, odd = data[0:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if abs(even - odd) > min(len(data), _SAMPLE) / 8:
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
