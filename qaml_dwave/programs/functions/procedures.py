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

from qaml_dwave.programs.comparing.classes import equality_owner

_MUTABLE = (list, dict, set, bytearray, deque, np.ndarray)


def owner_of(function: Callable[..., Any]) -> type | None:
    """Return the class of which this is a method that still needs its ``self``."""
    inner = inspect.unwrap(function)
    if not inspect.isfunction(function) or not inspect.isfunction(inner):
        return None
    *outer, _ = inner.__qualname__.split(".")
    if not outer or inner.__code__.co_varnames[:1] != ("self",):
        return None
    owner = inner.__globals__.get(outer[0])
    for name in outer[1:]:
        owner = getattr(owner, name, None)
    return owner if isinstance(owner, type) else None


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
    return isinstance(value, _MUTABLE) or (has_state and not isinstance(value, Enum | type))


def _state(value: Any) -> Any:
    return getattr(value, "__dict__", value) if equality_owner(value) is object else value
