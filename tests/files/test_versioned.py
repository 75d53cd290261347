import pytest
from pydantic import BaseModel

from qaml_dwave.errors import InputError
from qaml_dwave.files.versioned import Format


class Note(BaseModel):
    text: str


FIRST = Format("note", 1, "Write another.")
THIRD = Format("note", 3, "Write another.", {1: lambda old: {"text": old["words"]}})


def test_a_record_is_written_and_an_older_one_migrated():
    THIRD.write("new.json", Note(text="hello"))
    FIRST.write("old.json", {"words": "hello"})
    assert THIRD.read("old.json", Note) == THIRD.read("new.json", Note) == Note(text="hello")


def test_an_older_record_that_cannot_be_migrated_is_named():
    FIRST.write("old.json", {})
    with pytest.raises(InputError, match=r"old\.json: damaged.*Write another"):
        THIRD.read("old.json", Note)
