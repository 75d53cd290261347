"""The problem file: its TOML, and the keys that it may hold."""

import re
import tomllib
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits
from qaml_dwave.files.text import decode_file
from qaml_dwave.programs.setup.tolerances import checked_tolerance

Schema = TypeVar("Schema", bound=BaseModel)

# Text copied from a web page has no-break spaces, which TOML allows only in strings.
_NO_BREAK = re.compile(r"""("[^"\n]*"|'[^'\n]*')|\xa0""")


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float | Path) else value


def _absolute(path: str) -> str:
    return str(Path(path).expanduser().absolute())


Names = Annotated[list[str], BeforeValidator(_as_list)]
Text = Annotated[str, BeforeValidator(_as_text)]
Raises = Literal["skip", "compare"]
Allowed = Annotated[Any, BeforeValidator(checked_tolerance)]
Frames = Annotated[int, Field(ge=1, le=limits.FRAMES, strict=True)]
Initial = Literal["zero", "any"]
Seconds = Annotated[float, Field(gt=0, le=limits.RUN_SECONDS)]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class SideTable(_Table):
    """One side's table in a problem file.

    `python` is ``file.py:function``, or in Python the function itself.
    """

    python: Any = None
    command: Annotated[list[Text], Field(min_length=1)] | None = None
    circuit: Text | None = None
    top: Text | None = None
    genlib: Text | None = None
    equations: Annotated[dict[str, Text], Field(min_length=1)] | None = None
    log: Text | None = None
    timeout: Seconds | None = None


class LoadOptions(_Table):
    """What may be given beside the problem, on the command line or in Python."""

    run_timeout: Seconds | None = None
    jobs: Annotated[int, Field(ge=1, le=limits.JOBS)] | None = None
    assume: Any = None
    raises: Raises | None = None
    tolerance: Allowed = None
    relative_tolerance: Allowed = None
    buses: bool | None = None
    signed: Names | None = None
    frames: Frames | None = None
    initial: Initial | None = None
    top: Text | None = None
    genlib: Annotated[Text, AfterValidator(_absolute)] | None = None


class ProblemTable(_Table):
    spec: SideTable
    impl: SideTable
    inputs: dict[str, Any] = {}
    outputs: Names = []
    signals: Names = []
    assume: str | None = None
    name: str | None = None
    raises: Raises = "skip"
    tolerance: Allowed = None
    relative_tolerance: Allowed = None
    buses: bool = False
    signed: Names = []
    frames: Frames | None = None
    initial: Initial = "zero"


_CURES = {
    "list_type": 'Write a list, such as ["a", "b"], with one item for each name or argument.',
    "model_type": 'Write a table, such as [spec] and then python = "file.py:function".',
    "missing": "A problem needs a [spec] and an [impl] table.",
    "string_type": "Put it in quotes.",
    "value_error": "Give one for every output, or one for each by its name.",
}


def read_problem_file(path: Path) -> tuple[ProblemTable, tuple[str, ...]]:
    """Return the file's content, and notices."""
    text, notices = decode_file(path, limits.PROBLEM_FILE_BYTES)
    try:
        content = tomllib.loads(_NO_BREAK.sub(lambda found: found[1] or " ", text))
    except (ValueError, RecursionError) as error:
        reason = "nested too deeply" if isinstance(error, RecursionError) else error
        raise InputError(f"{path}: not valid TOML: {reason}. {_toml_cure(text)}") from None
    try:
        return validate(ProblemTable, content), notices
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def validate(schema: type[Schema], content: Mapping[str, Any]) -> Schema:
    """Check `content`, and name its first fault by its dotted key."""
    _check_placement(content.get("inputs"))
    try:
        return schema.model_validate(content)
    except ValidationError as error:
        # A mistyped key also shows as a missing one, which says less.
        fault = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        keys = [str(key) for key in fault["loc"]]
        if fault["type"] == "extra_forbidden":
            raise _unknown_key(keys) from None
        cure = _CURES.get(fault["type"], "Correct it.")
        problem = "must be a table" if fault["type"] == "model_type" else fault["msg"].lower()
        problem = problem.removeprefix("value error, ")
        raise InputError(f"{'.'.join(keys)}: {problem}. {cure}") from None


def _check_placement(inputs: object) -> None:
    """TOML puts a key that is written below [inputs] into that table, where it is a choice."""
    if not isinstance(inputs, dict):
        return
    listing = (("outputs", list), ("signals", list), ("assume", str), ("frames", int))
    for key, kind in (*listing, ("tolerance", Real), ("relative_tolerance", Real)):
        if isinstance(inputs.get(key), kind) and inputs[key] != "bool":
            raise InputError(f"inputs.{key}: is not an input. Move it above the first [table].")


def _unknown_key(keys: list[str]) -> InputError:
    known = (SideTable if len(keys) > 1 else ProblemTable).model_fields
    hint = did_you_mean(keys[-1], known) or did_you_mean(keys[-1][:4], known)
    if len(keys) > 1 and keys[-1] in ProblemTable.model_fields:
        hint = " Move it above the first [table]."
    hint = hint or f" The keys here are {', '.join(known)}."
    return InputError(f"unknown key {'.'.join(keys)!r}.{hint}")


def _toml_cure(text: str) -> str:
    if "\u201c" in text or "\u2018" in text:
        return "Replace curly quotes with straight ones."
    if "\\" in text:
        return "Write paths with / instead of \\."
    return "Correct it there; text goes in quotes."
