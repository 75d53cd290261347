"""Methods, and functions that answer by changing their arguments."""

import dis
import functools
import inspect
from collections import deque
from collections.abc import Callable
from enum import Enum
from itertools import pairwise
from typing import Any

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.programs.comparing.classes import equality_owner, is_installed
from qaml_dwave.programs.comparing.contents import attributes
from qaml_dwave.programs.functions.records import may_be_a_record

_OWNER, _FRESH = "qaml_owner", "qaml_fresh_instance"
_MUTABLE = (list, dict, set, bytearray, deque, np.ndarray)


def found_on(owner: object, function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a method that remembers the class that it was found on, perhaps by inheritance."""
    if not isinstance(owner, type) or not _needs_self(function):
        return function

    @functools.wraps(function)
    def method(*first: Any, **given: Any) -> Any:
        return function(*first, **given)

    vars(method)[_OWNER] = owner
    return method


def owner_of(function: Callable[..., Any]) -> type | None:
    """Return the class of which this is a method that still needs its ``self``."""
    if not _needs_self(function):
        return None
    if isinstance(named := vars(function).get(_OWNER), type):
        return named
    inner = inspect.unwrap(function)
    # A class that was defined inside a function cannot be reached by its name.
    outer = inner.__qualname__.rpartition(".")[0]
    named_so = [each for each in _heirs(object) if each.__qualname__ == outer]
    having = [each for each in named_so if vars(each).get(inner.__name__) is function]
    if not having:
        return None
    owner, *heirs = _heirs(having[-1])
    if any(getattr(heir, inner.__name__) is function for heir in heirs):
        raise InputError(
            f"{inner.__qualname__}: is inherited, so it does not say which class is meant. "
            f"Name it as 'file.py:Class.{inner.__name__}', or pass the method of an instance."
        )
    return owner


def _heirs(ancestor: type) -> list[type]:
    """Return a class, and then every class that derives from it."""
    found, waiting = {id(ancestor): ancestor}, [ancestor]
    while waiting:
        children: list[type] = type.__subclasses__(waiting.pop())
        fresh = [each for each in children if id(each) not in found]
        found.update((id(each), each) for each in fresh)
        waiting += fresh
    return list(found.values())


def _needs_self(function: Callable[..., Any]) -> bool:
    return inspect.isfunction(function) and list(inspect.signature(function).parameters)[:1] == [
        "self"
    ]


def instance_caveats(function: Callable[..., Any]) -> list[str]:
    """Return what comparing this function, if it is a method, leaves out."""
    if isinstance(owner := getattr(function, _FRESH, None), type):
        return [f"a fresh {owner.__name__} for each call, whose state afterwards is not compared"]
    if inspect.ismethod(function) and _may_keep_state(function.__self__):
        return [f"one {type(function.__self__).__name__} for all calls, taken to keep no state"]
    return [f"a fresh {owner.__name__} for each call"] if (owner := owner_of(function)) else []


def _may_keep_state(instance: object) -> bool:
    return not is_installed(type(instance)) and bool(attributes(instance))


def on_a_fresh_instance(method: Callable[..., Any], owner: type | None) -> Callable[..., Any]:
    """Return the method as a function of its other parameters, if its class needs no arguments."""
    if owner is None:
        return method
    try:
        inspect.signature(owner).bind()
    except (TypeError, ValueError):
        return method

    @functools.wraps(method)
    def call(*first: Any, **given: Any) -> Any:
        return method(owner(), *first, **given)

    signature = inspect.signature(method)
    rest = list(signature.parameters.values())[1:]
    call.__signature__ = signature.replace(parameters=rest)  # type: ignore[attr-defined]
    vars(call)[_FRESH] = owner
    return call


def returns_nothing(function: Callable[..., Any]) -> bool:
    """Return whether every way out of a function gives None."""
    inner = inspect.unwrap(function)
    if not hasattr(inner, "__code__") or inspect.isgeneratorfunction(inner):
        return False
    if inner.__annotations__.get("return", "") in (None, "None"):
        return True
    for before, last in pairwise(dis.get_instructions(inner)):
        is_none = before.opname == "LOAD_CONST" and before.argval is None
        if last.opname == "RETURN_VALUE" and (last.is_jump_target or not is_none):
            return False
        if last.opname == "RETURN_CONST" and last.argval is not None:
            return False
    return True


def answering_in_place(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return the function, answering with its mutable arguments where it would with None."""

    def call(*first: Any, **given: Any) -> Any:
        answer = function(*first, **given)
        changed = [_state(each) for each in (*first, *given.values()) if is_mutable(each)]
        if answer is not None or not changed:
            return answer
        return changed if len(changed) > 1 else changed[0]

    return call


def is_mutable(value: object) -> bool:
    if isinstance(value, tuple):
        return any(map(is_mutable, value))
    has_state = hasattr(value, "__dict__") or hasattr(value, "__dataclass_fields__")
    has_state |= hasattr(value, "__slots__") and may_be_a_record(type(value))
    return isinstance(value, _MUTABLE) or (has_state and not isinstance(value, Enum | type))


def _state(value: Any) -> Any:
    return attributes(value) if equality_owner(value) is object else value
