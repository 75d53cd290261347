"""From a field's code to the argument that a function gets, in the type that it hints."""

import copy
from collections.abc import Callable
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files.cells import parse_number
from qaml_dwave.files.names import fold, match_names
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.programs.functions import hints
from qaml_dwave.programs.source import unmatched

_MUTABLE = (list, dict, set, bytearray, np.ndarray)
_REALS = (float, np.floating, Decimal, Fraction)


class Scalars:
    """Gives numbers, texts and choices the type that the parameter `name` is hinted as."""

    def __init__(self, label: str, name: str, hint: Any, namespace: dict[str, Any]) -> None:
        self._label, self.name, self._hint, self._namespace = label, name, hint, namespace
        self._kind, self._enum = hints.hinted_scalar(hint), hints.hinted_enum(hint)

    def own(self, value: object) -> object:
        return self._own_choice(value, self._enum)

    def _typed(self, value: Any) -> object:
        """Return a number or a text as the hinted type, where it has that type's meaning."""
        kind = self._kind
        if (
            kind is None
            or type(value) is kind
            or not isinstance(value, int | float | str | Decimal | np.number)
        ):
            return value
        if issubclass(kind, str):
            return kind(value)
        number = parse_number(value) if isinstance(value, str) else value
        if number is None:
            return value
        if issubclass(kind, bool | np.bool_):
            return kind(number) if number in (0, 1) else value
        if issubclass(kind, _REALS):
            is_decimal = issubclass(kind, Decimal | Fraction) and isinstance(number, float)
            return kind(repr(float(number)) if is_decimal else number)
        if not np.isfinite(float(number)) or number != int(number):
            return value
        try:
            return kind(int(number))
        except OverflowError:
            raise InputError(
                f"{self._label}: {self.name!r} is hinted as {kind.__name__}, which cannot hold "
                f"{number}. Narrow the input's range, or widen the hint."
            ) from None

    def _own_choice(self, choice: object, enum: type[Enum] | None) -> object:
        """Each side gets members of its own copy of an enum."""
        if enum is None and isinstance(choice, Enum):
            if self._hint is not None:
                return self._plain_choice(choice)
            enum = hints.hinted_enum(self._namespace.get(type(choice).__name__))
        if enum is None or choice is None or isinstance(choice, enum):
            return choice if isinstance(choice, Enum) else self._typed(choice)
        name, value = (choice.name, choice.value) if isinstance(choice, Enum) else (choice, choice)
        members = enum.__members__
        if named := match_names([str(name)], members):
            return members[named[str(name)]]
        for member in enum:
            if member.value == value:
                return member
        cure = "Give both sides the same choices."
        raise unmatched(f"{self._label}, {enum.__name__}", "member", str(name), list(members), cure)

    def _plain_choice(self, member: Enum) -> object:
        """Return the other side's enum member as the text or number that this hint asks for."""
        own, hint = hints.hinted_field(self.name, self._hint), self._hint
        for choice in own.choices if own else ():
            if choice == member.value or fold(str(choice)) == fold(member.name):
                return choice
        if hint in (str, int):
            return member.value if type(member.value) is hint or hint is int else member.name
        return member


class Parameter(Scalars):
    """One parameter of the function called `label`, and the field that feeds it."""

    def __init__(
        self, label: str, name: str, hint: Any, namespace: dict[str, Any], field: Field
    ) -> None:
        super().__init__(label, name, hint, namespace)
        self._field = field
        self.argument = self._reader()

    @property
    def is_real_on_whole_numbers(self) -> bool:
        """Whether it takes fractions, and will be given none."""
        if self._kind is None or not issubclass(self._kind, _REALS):
            return False
        choices = (each for each in self._field.choices if isinstance(each, _REALS))
        return all(not np.isfinite(float(each)) or each == int(each) for each in choices)

    def _reader(self) -> Callable[[int], object]:
        field, enum = self._field, self._enum
        if field.kind is FieldKind.INTEGER and (enum is None or field.size > len(enum)):
            # The ends show now whether the whole range fits the type.
            self._typed(field.low), self._typed(field.low + field.size - 1)
            if self._kind in (None, int) or (self._kind is bool and not _is_bit(field)):
                return field.low.__add__
            return lambda code: self._typed(field.low + code)
        if field.kind is FieldKind.BOOLEAN:
            enum = None
        choices = [self._own_choice(field.argument(code), enum) for code in range(field.size)]
        if any(isinstance(each, _MUTABLE) for each in choices):
            # A side that changes its argument must not change the other's.
            return lambda code: copy.deepcopy(choices[code])
        return choices.__getitem__


def _is_bit(field: Field) -> bool:
    return field.low >= 0 and field.low + field.size <= 2
