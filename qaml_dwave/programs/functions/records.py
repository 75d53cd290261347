"""Classes that are built from named parts: dataclasses, named tuples, models and the like."""

import contextlib
import dataclasses
import inspect
import sys
import sysconfig
import typing
from typing import Annotated, Any, NamedTuple

from qaml_dwave.programs.functions import hints

_QUALIFIERS: tuple[object, ...] = (typing.Required, typing.NotRequired, typing.Final)
_LIBRARY = sysconfig.get_path("stdlib")


class Part(NamedTuple):
    """One argument of a class's constructor. `keyword` is the name under which it is passed."""

    hint: Any
    keyword: str
    is_required: bool


def record_parts(kind: Any, namespace: dict[str, Any]) -> dict[str, Part] | None:
    """Return a class's parts by name, or None if it is not built from any."""
    if not may_be_a_record(kind):
        return None
    if hasattr(kind, "model_fields"):
        return {name: _model_part(kind, name, each) for name, each in kind.model_fields.items()}
    written = _annotations(kind, namespace)
    found = {name: _unqualified(hint) for name, hint in written.items()}
    if hasattr(kind, "__required_keys__"):
        # A TypedDict cannot see a `NotRequired` in an annotation that is still text.
        marked = {name for name in found if typing.get_origin(written[name]) is typing.NotRequired}
        required = kind.__required_keys__ - marked
        return {name: Part(found[name], name, name in required) for name in found}
    constructor = kind.__init__
    # A class with no constructor of its own, or a protocol, stands for others.
    is_built = inspect.isfunction(constructor) or hasattr(kind, "_fields")
    if not is_built or vars(kind).get("_is_protocol"):
        return None
    own = hints.namespace_of(constructor) | {kind.__name__: kind}
    is_listed = dataclasses.is_dataclass(kind) or hasattr(kind, "_fields")
    parts = {}
    for name, each in inspect.signature(kind).parameters.items():
        if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL):
            hint = None if is_listed else hints.resolve(each.annotation, own)
            hint = hint or found.get(name)
            hint = hints.or_none(hint) if hint and each.default is None else hint
            parts[name] = Part(hint, name, each.default is each.empty)
    return parts


def is_all_parts(kind: type) -> bool:
    """Return whether an instance is no more than its parts, with no state that builds up later."""
    marks = ("_fields", "__required_keys__", "model_fields", "__attrs_attrs__")
    if dataclasses.is_dataclass(kind):
        return all(each.init for each in dataclasses.fields(kind))
    return any(hasattr(kind, mark) for mark in marks)


def may_refuse(kind: type) -> bool:
    """Return whether a class may run checks of its own as it is built."""
    if hasattr(kind, "_fields") or hasattr(kind, "__required_keys__"):
        return False
    is_checked = hasattr(kind, "__post_init__") or hasattr(kind, "__pydantic_validator__")
    return is_checked or not dataclasses.is_dataclass(kind)


def may_be_a_record(kind: object) -> bool:
    """Return whether this is a dataclass, or a class from outside the standard library."""
    return isinstance(kind, type) and (dataclasses.is_dataclass(kind) or not _is_standard(kind))


def _is_standard(kind: type) -> bool:
    """Return whether a class is the standard library's, and not in a user's file named like it."""
    file = getattr(sys.modules.get(kind.__module__), "__file__", None) or _LIBRARY
    package = kind.__module__.partition(".")[0]
    return package in sys.stdlib_module_names and file.startswith(_LIBRARY)


def _model_part(kind: Any, name: str, field: Any) -> Part:
    hint = Annotated[(field.annotation, *field.metadata)] if field.metadata else field.annotation
    alias = field.validation_alias or field.alias or name
    keywords = [each for each in getattr(alias, "choices", [alias]) if isinstance(each, str)]
    if any(map(kind.model_config.get, ("populate_by_name", "validate_by_name"))):
        keywords.append(name)
    # A model ignores a keyword that it does not know, so a part with none cannot be varied.
    return Part(hint if keywords else None, [*keywords, name][0], field.is_required())


def _unqualified(hint: Any) -> Any:
    return typing.get_args(hint)[0] if typing.get_origin(hint) in _QUALIFIERS else hint


def _annotations(kind: Any, namespace: dict[str, Any]) -> dict[str, Any]:
    found = {}
    for owner in reversed(kind.__mro__):
        # A side's modules are hidden between its calls, but its methods still know their globals.
        methods = filter(inspect.isfunction, vars(owner).values())
        own = next(
            (each.__globals__ for each in methods if each.__module__ == owner.__module__), {}
        )
        scope = namespace | own | {owner.__name__: owner}
        with contextlib.suppress(KeyError):
            scope = vars(sys.modules[owner.__module__]) | scope
        for name, hint in inspect.get_annotations(owner).items():
            hint = hints.resolve(hint, scope)
            found[name] = hint.type if isinstance(hint, dataclasses.InitVar) else hint
    return found
