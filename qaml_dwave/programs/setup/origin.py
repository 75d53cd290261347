"""Describing a pair of sides as plain data, from which another process can load them again."""

import functools
import inspect
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.declarations import (
    declared_bounds,
    declared_hint,
    written_bounds,
    written_hint,
)
from qaml_dwave.programs.functions.side import FunctionSource
from qaml_dwave.programs.inputs import declare_field, describe_field
from qaml_dwave.programs.setup.opening import is_module, split_function
from qaml_dwave.programs.setup.problem_file import ProblemTable, SideTable


def describe_pair(table: ProblemTable, settled: Sequence[Field]) -> dict[str, Any] | None:
    """Return the table with absolute paths and plain literals, or None if that loses something."""
    sides = [_describe_side(table.spec), _describe_side(table.impl)]
    fields = [field for field in settled if field.name in table.inputs and not field.part_of]
    functions = [side.python for side in (table.spec, table.impl) if side.python is not None]
    for field in fields:
        # A function's own hint turns the names of an enum's members back into members.
        if not _is_plain(field) and not all(_hints_choices(each, field.name) for each in functions):
            return None
    plain = {field.name: describe_field(field) for field in fields}
    inputs = {name: plain.get(name) or _written(name, each) for name, each in table.inputs.items()}
    if None in sides or None in inputs.values():
        return None
    rest = {"inputs": inputs, "outputs": table.outputs, "signals": table.signals}
    return {"spec": sides[0], "impl": sides[1]} | {key: each for key, each in rest.items() if each}


def _written(name: str, values: Any) -> object:
    """Return the declaration of a coded input or of its part as plain data, if that can be done."""
    if isinstance(values, str):
        return values
    if hint := declared_hint(values):
        return written_hint(hint)
    if bounds := declared_bounds(values):
        return written_bounds(bounds)
    field = declare_field(name, values)
    return describe_field(field) if _is_plain(field) else None


def _is_plain(field: Field) -> bool:
    return all(type(each) in (str, int, float, type(None)) for each in field.choices)


def _describe_side(side: SideTable) -> dict[str, Any] | None:
    described = {key: value for key, value in side if value is not None}
    for key in described.keys() & {"circuit", "genlib", "log"}:
        described[key] = str(Path(described[key]).expanduser().absolute())
    if callable(side.python):
        described["python"] = _reference(side.python)
    elif side.python is not None and not is_module(side.python):
        file, name = split_function(str(side.python))
        described["python"] = f"{Path(file).expanduser().absolute()}:{name}"
    return None if None in described.values() else described


def _reference(function: Callable[..., Any]) -> str | None:
    """Return ``file.py:function`` if importing that file gives this function, and runs no more."""
    module = sys.modules.get(getattr(function, "__module__", ""))
    file, name = getattr(module, "__file__", None) or "", getattr(function, "__qualname__", "")
    found: object = functools.reduce(
        lambda owner, part: getattr(owner, part, None), name.split("."), module
    )
    if module is None or found is not function:
        return None
    if not file.endswith(".py") or module.__name__.partition(".")[0] in sys.stdlib_module_names:
        return reference if is_module(reference := f"{module.__name__}:{name}") else None
    if module.__name__ == "__main__" and "__main__" not in inspect.getsource(module):
        return None
    return f"{Path(file).absolute()}:{name}"


def _hints_choices(function: object, name: str) -> bool:
    return callable(function) and FunctionSource(function, name).field(name) is not None
