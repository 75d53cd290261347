"""Opening what a side's table names."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qaml_dwave.errors import InputError
from qaml_dwave.files.tables import read_table
from qaml_dwave.files.text import plain_suffix
from qaml_dwave.programs.circuits.formats import SUFFIXES, circuit_format, read_netlist, split_top
from qaml_dwave.programs.circuits.pla import read_pla
from qaml_dwave.programs.circuits.side import CircuitSource
from qaml_dwave.programs.commands import CommandSource
from qaml_dwave.programs.expressions.side import EquationSource
from qaml_dwave.programs.frames.objects import SteppedSource
from qaml_dwave.programs.functions.importing import Folder, import_from_module, import_function
from qaml_dwave.programs.functions.procedures import on_a_fresh_instance, owner_of
from qaml_dwave.programs.functions.side import FunctionSource
from qaml_dwave.programs.logs import LogSource, PlaLogSource
from qaml_dwave.programs.setup.problem_file import SideTable
from qaml_dwave.programs.source import Source

SideArgument = str | Path | Callable[..., Any] | Mapping[str, Any]

_RUNNABLE = ("python", "command", "circuit", "equations")
_TABLES = (".csv", ".tsv", ".tab", ".xlsx", ".xls", ".ods", ".parquet")
_UNREADABLE = {
    **dict.fromkeys((".vhd", ".vhdl"), "Convert it to Verilog or BLIF, as GHDL does."),
    **dict.fromkeys(
        (".c", ".cpp", ".rs", ".exe", ".sh"), "Name it as a command in a problem file."
    ),
    **dict.fromkeys((".json", ".jsonl"), "Save the rows as CSV."),
    ".toml": "Give a problem file alone, with no second side.",
}


def side_table(side: SideArgument) -> Mapping[str, Any]:
    """Return a side, given in any of the short ways, as a problem file's table."""
    if isinstance(side, Mapping):
        return dict(side)
    if callable(side):
        return {"python": side}
    if not isinstance(side, str | Path):
        raise InputError(
            f"A {type(side).__name__} is not a side. Give a function, a path or a mapping; "
            "save rows as a CSV file first."
        )
    file, top = split_top(str(side))
    if top and not Path(side).exists():
        return {"circuit": file, "top": top}
    if re.search(r"\.py(:[^/\\]*)?$", str(side)) or (is_module(side) and not Path(side).exists()):
        return {"python": str(side)}
    return {"circuit" if _circuit_format(Path(side)) else "log": str(side)}


def is_module(reference: object) -> bool:
    """Return whether this is ``module:function``, and so names no file."""
    if not isinstance(reference, str):
        return False
    module, _, name = reference.partition(":")
    parts = (*module.split("."), *name.split("."))
    is_file = module.endswith(".py") or reference.lower().endswith((*_TABLES, *SUFFIXES))
    return all(map(str.isidentifier, parts)) and not is_file


def split_function(reference: str) -> tuple[str, str]:
    """Split ``file.py:function``; the function's name is empty if there is none."""
    file, _, name = reference.rpartition(":")
    return (file, name.strip()) if file and not re.search(r"[/\\]", name) else (reference, "")


@dataclass
class Opener:
    """Opens the sides of one problem. Paths are relative to `folder`.

    `top` and `genlib` serve a circuit whose own table names none.
    """

    folder: Path
    frames: int | None = None
    top: str | None = None
    genlib: str | None = None
    _imported: dict[Path, Folder] = field(default_factory=dict)

    def runnable(self, table: SideTable, side: str) -> Source | None:
        given = [key for key in _RUNNABLE if getattr(table, key) is not None]
        if len(given) > 1 or not (given or table.log):
            raise InputError(
                f"{side}: has {' and '.join(given) or 'nothing to run or read'}. "
                f"Give one of {', '.join(_RUNNABLE)}, or a log, or one of each."
            )
        if table.python is not None:
            return self._function(table.python, table.timeout, side)
        if table.command:
            return CommandSource(table.command, self.folder, table.timeout)
        if table.equations:
            return EquationSource(table.equations, side)
        if table.circuit is None:
            return None
        return _labelled(self._circuit(self.path(table.circuit), table, side), table.circuit)

    def log(self, table: SideTable, expected: Collection[str]) -> Source | None:
        if table.log is None:
            return None
        path = self.path(table.log)
        kind = _circuit_format(path)
        if kind == "pla":
            return _labelled(PlaLogSource(read_pla(path)), table.log)
        if kind:
            raise InputError(f"{path}: is a circuit, not a log. Name it with `circuit`.")
        return _labelled(LogSource(read_table(path, expected)), table.log)

    def path(self, name: str) -> Path:
        if "\0" in name:
            raise InputError(f"{name!r} is not a path. Correct it.")
        path = self.folder / (Path.home() / name[2:] if name.startswith("~/") else name)
        written_on_windows = "\\" in name and not path.exists()
        return self.folder / name.replace("\\", "/") if written_on_windows else path

    def _function(self, given: object, timeout: float | None, side: str) -> Source:
        function: Callable[..., Any]
        if callable(given):
            function, label, folder = given, getattr(given, "__name__", side), None
        else:
            file, name = split_function(label := str(given))
            if is_module(given):
                function, folder = import_from_module(file, name, self.folder, self._imported)
            else:
                function, folder = import_function(self.path(file), name, self._imported)
        if self.frames:
            return SteppedSource(function, label, folder, timeout, self.frames)
        function = on_a_fresh_instance(function, owner_of(function))
        return FunctionSource(function, label, folder, timeout)

    def _circuit(self, path: Path, table: SideTable, side: str) -> Source:
        kind, is_impl = _circuit_format(path), side == "impl"
        if kind == "pla":
            pla = read_pla(path)
            return PlaLogSource(pla) if pla.is_log else CircuitSource(pla.circuit(), is_impl)
        if kind is None:
            formats = ".bench, BLIF, PLA, AIGER or Verilog"
            raise InputError(f"{path}: is not a {formats} file. For rows, use `log`.")
        genlib = self.path(name) if (name := table.genlib or self.genlib) else None
        return CircuitSource(read_netlist(path, kind, table.top or self.top, genlib), is_impl)


def _labelled(source: Source, label: str) -> Source:
    """Call a file what the user called it."""
    source.label = label
    return source


def _circuit_format(path: Path) -> str | None:
    """Return a circuit's format, from its suffix or else its text; None for anything else."""
    suffix = plain_suffix(path)
    if suffix in _UNREADABLE:
        raise InputError(f"{path}: a {suffix} file cannot be a side. {_UNREADABLE[suffix]}")
    return None if suffix in _TABLES else SUFFIXES.get(suffix) or circuit_format(path)
