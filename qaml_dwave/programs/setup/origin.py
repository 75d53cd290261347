"""Describing a pair of sides as plain data, from which another process can load them again."""

import functools
import inspect
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.functions.side import FunctionSource
from qaml_dwave.programs.inputs import describe_field
from qaml_dwave.programs.setup.opening import split_function
from qaml_dwave.programs.setup.problem_file import ProblemTable, SideTable


def describe_pair(table: ProblemTable, settled: Sequence[Field]) -> dict[str, Any] | None:
    """Return the table with absolute paths and plain literals, or None if that loses something."""
    sides = [_describe_side(table.spec), _describe_side(table.impl)]
    fields = [field for field in settled if field.name in table.inputs]
    functions = [side.python for side in (table.spec, table.impl) if side.python is not None]
    for field in fields:
        is_plain = all(type(each) in (str, int, float, type(None)) for each in field.choices)
        # A function's own hint turns the names of an enum's members back into members.
        if not is_plain and not all(_hints_choices(each, field.name) for each in functions):
            return None
    if None in sides:
        return None
    inputs = {field.name: describe_field(field) for field in fields}
    rest = {"inputs": inputs, "outputs": table.outputs, "signals": table.signals}
    return {"spec": sides[0], "impl": sides[1]} | {key: each for key, each in rest.items() if each}


def _describe_side(side: SideTable) -> dict[str, Any] | None:
    described = {key: value for key, value in side if value is not None}
    for key in described.keys() & {"circuit", "log"}:
        described[key] = str(Path(described[key]).expanduser().absolute())
    if callable(side.python):
        described["python"] = _reference(side.python)
    elif side.python is not None:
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
    if module is None or found is not function or not file.endswith(".py"):
        return None
    if module.__name__ == "__main__" and "__main__" not in inspect.getsource(module):
        return None
    return f"{Path(file).absolute()}:{name}"


def _hints_choices(function: object, name: str) -> bool:
    return callable(function) and FunctionSource(function, name).field(name) is not None
