"""The benchmark's programs. All are model-written, and each has a function called `decide`."""

import ctypes
import runpy
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.inputs import declare_fields

FOLDER = Path(__file__).parent / "programs"
TUNING = ("traffic", "terrain", "voter", "charger", "cruise", "press", "ledger", "brakes")
# Written with the others, and not run until the loop's design was fixed.
HELD_OUT = ("infusion", "lift", "turbine", "reactor")

_C_INPUTS = {
    "brakes": {
        "vehicle_speed": (0, 2500),
        "wheel_speed": (0, 2500),
        "pedal": (0, 100),
        "deceleration": (-50, 200),
        "last_pressure": (0, 255),
        "surface": (0, 2),
        "enabled": bool,
        "reversing": bool,
    }
}


@dataclass(frozen=True)
class Subject:
    name: str
    path: Path
    inputs: Mapping[str, object]

    @classmethod
    def named(cls, name: str) -> "Subject":
        if name in _C_INPUTS:
            return cls(name, FOLDER / f"{name}.c", _C_INPUTS[name])
        path = FOLDER / f"{name}.py"
        return cls(name, path, runpy.run_path(str(path))["INPUTS"])

    @property
    def in_c(self) -> bool:
        return self.path.suffix == ".c"

    @cached_property
    def source(self) -> str:
        return self.path.read_text()

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        return tuple(declare_fields(self.inputs))

    @cached_property
    def decide(self) -> Callable:
        return self.build([self.source])[0]

    def arguments(self, key: Sequence[int]) -> tuple:
        return tuple(field.argument(code) for field, code in zip(self.fields, key, strict=True))

    def build(self, sources: Sequence[str]) -> list[Callable]:
        """Return the `decide` of each version of this program."""
        with tempfile.TemporaryDirectory() as folder:
            build = _build_c if self.in_c else _build_python
            return build(sources, Path(folder))

    def command(self, source: str, path: Path) -> list[str]:
        """Compile a version of a C program to `path`, and return its command line."""
        given = ", ".join(f"atoi(argv[{at + 1}])" for at in range(len(self.fields)))
        main = f'int main(int argc, char **argv) {{ printf("%d\\n", decide({given})); }}'
        _compile(f"#include <stdio.h>\n#include <stdlib.h>\n{source}\n{main}", path)
        return [str(path), *(f"{{{name}}}" for name in self.inputs)]


def _build_python(sources: Sequence[str], folder: Path) -> list[Callable]:
    paths = [folder / f"version_{number}.py" for number in range(len(sources))]
    for path, source in zip(paths, sources, strict=True):
        path.write_text(source)
    return [runpy.run_path(str(path))["decide"] for path in paths]


def _build_c(sources: Sequence[str], folder: Path) -> list[Callable]:
    renamed = (source.replace("decide(", f"decide_{at}(") for at, source in enumerate(sources))
    _compile("\n".join(renamed), folder / "versions.so", "-shared", "-fPIC")
    library = ctypes.CDLL(str(folder / "versions.so"))
    return [getattr(library, f"decide_{at}") for at in range(len(sources))]


def _compile(source: str, path: Path, *flags: str) -> None:
    command = ["cc", "-w", *flags, "-o", str(path), "-x", "c", "-"]
    subprocess.run(command, input=source, text=True, check=True)
