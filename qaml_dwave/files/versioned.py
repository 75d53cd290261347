"""JSON files that say what they are and which version of the format they follow."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from qaml_dwave.errors import InputError
from qaml_dwave.files.atomic import write_atomically
from qaml_dwave.files.text import read_text

Schema = TypeVar("Schema", bound=BaseModel)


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


@dataclass(frozen=True)
class Format:
    """One kind of file. `cure` tells a user how to get a good one."""

    kind: str
    version: int
    cure: str

    @property
    def name(self) -> str:
        return f"qaml-dwave {self.kind}"

    def stamp(self, content: Mapping[str, Any]) -> dict[str, Any]:
        return {"format": self.name, "format_version": self.version, **content}

    def write(self, path: str | Path, content: Mapping[str, Any]) -> None:
        write_atomically(path, json.dumps(self.stamp(content), allow_nan=False) + "\n")

    def read(self, path: str | Path, schema: type[Schema]) -> Schema:
        return self.parse(read_json(path, self.cure), path, schema)

    def parse(self, content: Any, path: str | Path, schema: type[Schema]) -> Schema:
        """Check the stamp of what was read from `path`, then the rest against `schema`."""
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
            return schema.model_validate(content)
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(str(part) for part in first["loc"]) or "the top level"
            raise InputError(f"{path}, at {place}: {first['msg']}. {self.cure}") from error
