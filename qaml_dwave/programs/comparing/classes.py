"""What an answer's class says about comparing it."""

import dataclasses
import sys
from collections.abc import Mapping
from types import SimpleNamespace
from typing import Any


def named_parts(value: Any) -> Mapping[Any, Any] | None:
    """Return the parts of a dict, named tuple, dataclass or pydantic model, by name."""
    if isinstance(value, Mapping):
        return value
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return dict(zip(value._fields, value, strict=True))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {part.name: getattr(value, part.name) for part in dataclasses.fields(value)}
    if hasattr(type(value), "model_fields"):
        return dict(value)
    return None


def equality_owner(value: object) -> type:
    """Return the class whose `__eq__` this value uses: `object`, if it has none of its own."""
    return next(each for each in type(value).__mro__ if "__eq__" in vars(each))


def compared_attributes(value: Any) -> dict[str, Any] | None:
    """Return the attributes that a library's `__eq__` compares, or None if it is the user's own."""
    owner = equality_owner(value)
    code = getattr(owner.__eq__, "__code__", None)
    if code and code.co_qualname.startswith("__create_fn__") and dataclasses.is_dataclass(owner):
        names = [part.name for part in dataclasses.fields(owner) if part.compare]
        return {name: getattr(value, name) for name in names}
    if owner.__module__ == "pydantic.main":
        return dict(value) | (value.__pydantic_private__ or {})
    return dict(vars(value)) if owner is SimpleNamespace else None


def is_installed(kind: type) -> bool:
    """Return whether a class is Python's or a library's, rather than the user's own."""
    package = kind.__module__.partition(".")[0]
    file = getattr(sys.modules.get(kind.__module__), "__file__", None) or ""
    return package != "__main__" and (package in sys.stdlib_module_names or "-packages" in file)


def class_name(kind: type) -> str:
    """Return a name that two sides' own copies of a class share, and two libraries' do not."""
    package = kind.__module__.partition(".")[0]
    if is_installed(kind) and package != "builtins":
        return f"{kind.__module__}.{kind.__qualname__}"
    local = kind.__qualname__.rpartition("<locals>.")[2]
    shadows_builtin = package != "builtins" and hasattr(sys.modules["builtins"], local)
    return f"{kind.__module__}.{local}" if shadows_builtin else local


def are_alike(first: object, second: object) -> bool:
    """Return whether two values are of one class, or of each side's own copy of it."""
    return type(first) is type(second) or class_name(type(first)) == class_name(type(second))
