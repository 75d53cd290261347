from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.errors import InputError
from qaml_dwave.files.text import decode_file, read_text, split_lines

TEXT = "name,température\nCafé,5 €\n"


def saved(data):
    Path("file.txt").write_bytes(data)
    return Path("file.txt")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_and_line_end_gives_the_same_text(encoding, ending):
    assert read_text(saved(TEXT.replace("\n", ending).encode(encoding))) == TEXT


@pytest.mark.parametrize(
    ("text", "page"), [(TEXT, "cp1252"), ("режим, высота, посадка, подъём", "cp1251")]
)
def test_a_guessed_code_page_is_named(text, page):
    decoded, (notice,) = decode_file(saved(text.encode(page)))
    assert decoded == text
    assert page in notice


def test_one_legacy_byte_does_not_garble_utf8():
    assert read_text(saved(TEXT.encode() + "é".encode("cp1252"))) == TEXT + "é"


def test_a_markdown_fence_is_dropped_and_lines_keep_their_numbers():
    assert read_text(saved(b"```csv\na,b\n```\n")) == "\na,b\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"PK\x03\x04...", "Save it as CSV"),
        (b"\x1f\x8b\x08", "damaged gzip"),
        (b"a,b\n1,2\n3,4\x00\n", "line 3"),
        (b"\xff\xfea\x00b", "damaged"),
    ],
)
def test_what_is_not_text_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        read_text(saved(data))


def test_a_missing_file_gets_a_suggestion_and_a_folder_is_named():
    saved(b"")
    with pytest.raises(InputError, match=r"Did you mean 'file\.txt'"):
        read_text(Path("flie.txt"))
    with pytest.raises(InputError, match="is a folder"):
        read_text(Path())


def test_the_size_limit_is_exact():
    assert read_text(saved(b"abcd"), limit=4) == "abcd"
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(saved(b"abcde"), limit=4)


@given(st.binary(max_size=60))
def test_any_bytes_are_decoded_or_refused(data):
    try:
        text = read_text(saved(data))
    except InputError as error:
        assert "file.txt" in str(error)
    else:
        assert not {"\r", "\0"} & set(text)


def test_lines_are_split_at_line_feeds_only():
    text = "a\u2028b\n" * 40_000 + "last"
    assert list(split_lines(text)) == ["a\u2028b\n"] * 40_000 + ["last"]
