"""JSON files that say what they are and which version of the format they follow."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from qaml_dwave.errors import InputError
from qaml_dwave.files.atomic import write_atomically
from qaml_dwave.files.text import read_text

Schema = TypeVar("Schema", bound=BaseModel)
Content = dict[str, Any]


def read_json(path: str | Path, cure: str) -> Any:
    """Parse a JSON file. `cure` ends the message if it is damaged."""
    text = read_text(Path(path))
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}: not valid JSON ({error.msg}). {cure}"
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{path}: nested too deeply, or a number is too long. {cure}") from error


def write_json(path: str | Path, content: object) -> None:
    """Write plain data as one line of strict JSON, atomically."""
    write_atomically(path, json.dumps(content, allow_nan=False) + "\n")


def validated(schema: type[Schema], content: object, source: str | Path, cure: str) -> Schema:
    """Return `content` as a record of `schema`, or name the first place that does not fit."""
    try:
        return schema.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part) for part in first["loc"]) or "the top level"
        raise InputError(f"{source}, at {place}: {first['msg']}. {cure}") from error


@dataclass(frozen=True)
class Format:
    """One kind of JSON record, in its present `version`.

    `cure` tells a user how to get a good file. ``migrations[n]`` turns the content of version
    `n` into that of the next; a version that only added fields with defaults needs none.
    """

    kind: str
    version: int
    cure: str
    migrations: Mapping[int, Callable[[Content], Content]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"qaml-dwave {self.kind}"

    def stamp(self, record: BaseModel | Mapping[str, Any]) -> Content:
        """Return a record as plain data that starts with the format's name and version."""
        content = record.model_dump(mode="json") if isinstance(record, BaseModel) else record
        return {"format": self.name, "format_version": self.version, **content}

    def write(self, path: str | Path, record: BaseModel | Mapping[str, Any]) -> None:
        write_json(path, self.stamp(record))

    def read(self, path: str | Path, schema: type[Schema]) -> Schema:
        return self.parse(read_json(path, self.cure), path, schema)

    def parse(self, content: Any, path: str | Path, schema: type[Schema]) -> Schema:
        """Check the stamp of what was read from `path`, migrate it, and check it by `schema`."""
        if not isinstance(content, dict) or content.get("format") != self.name:
            raise InputError(f"{path}: not a {self.name} file. {self.cure}")
        version = content.get("format_version")
        if type(version) is not int or version < 1:
            raise InputError(f"{path}: format_version is missing or damaged. {self.cure}")
        if version > self.version:
            raise InputError(
                f"{path}: written in format version {version}, and this release reads up to "
                f"{self.version}. Upgrade qaml-dwave."
            )
        try:
            for older in range(version, self.version):
                content = self.migrations.get(older, dict)(content)
        except (LookupError, TypeError, AttributeError, ValueError) as error:
            raise InputError(f"{path}: damaged for version {version}. {self.cure}") from error
        return validated(schema, content, path, self.cure)
