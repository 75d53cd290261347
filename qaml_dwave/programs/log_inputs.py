"""Between a log's input columns and fields: which field a column is, and each cell's code."""

import re
from collections.abc import Sequence
from enum import Enum

import numpy as np

from qaml_dwave.errors import InputError, did_you_mean
from qaml_dwave.files import limits
from qaml_dwave.files.cells import TRUTH_WORDS, Number
from qaml_dwave.files.columns import TableColumn, are_boolean
from qaml_dwave.files.names import fold, listed
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field, FieldKind, input_spans, plain
from qaml_dwave.programs.codecs.layout import CodedInput
from qaml_dwave.programs.codecs.leaves import Ranged
from qaml_dwave.programs.comparing.showing import as_value
from qaml_dwave.programs.inputs import choice_field, integer_field

# From here on a spreadsheet shows, and saves, only the first six digits.
_ROUNDED_FROM = 1e11
_PLAIN = re.compile(r"-?\d+(\.\d+)?")


def infer_field(name: str, columns: Sequence[TableColumn], as_text: bool = False) -> Field:
    """Return the narrowest field that holds every value of these columns."""
    if not as_text and are_boolean(columns):
        return Field.boolean(name)
    cells = [
        (column, spelling)
        for column in columns
        for spelling in np.flatnonzero(~column.absent).tolist()
    ]
    if as_text:
        choices: Sequence[object] = sorted({column.spellings[at] for column, at in cells})
    elif all(each.is_numeric for each in columns) and not all(each.is_boolean for each in columns):
        numbers = [column.parsed[spelling] for column, spelling in cells]
        known = [number for number in numbers if number is not None]
        if all(number == int(number) for number in known) and known:
            return integer_field(name, int(min(known)), int(max(known)))
        choices = sorted(set(known))
    else:
        texts = [column.spellings[spelling] for column, spelling in cells]
        choices = sorted({fold(text): text for text in reversed(texts)}.values())
    if len(choices) > min(limits.CHOICES, max(20, sum(len(each.index) for each in columns) // 4)):
        raise InputError(
            f"{columns[0].path}: column {columns[0].name!r} holds {len(choices):,} different "
            "values that are not all integers, so it cannot be an input. Declare the inputs to "
            "leave it out, or scale it to integers."
        )
    return choice_field(name, choices)


def read_codes(fields: Sequence[Field], columns: Sequence[TableColumn]) -> tuple[Codes, BoolArray]:
    """Return each row's codes, and whether the row has a value for every input."""
    spans = [span for _, span in input_spans(fields)]
    coded = [_code_spellings(fields[s.start], each) for s, each in zip(spans, columns, strict=True)]
    known = [np.array([code is not None for code in codes]) for codes in coded]
    complete = np.ones(len(columns[0].index), dtype=bool)
    for column, legal in zip(columns, known, strict=True):
        complete &= (legal | ~column.absent)[column.index]
    result = np.empty((len(complete), len(fields)), dtype=np.uint64, order="F")
    for span, column, legal, spelled in zip(spans, columns, known, coded, strict=True):
        if (wrong := complete & ~legal[column.index]).any():
            spelling = int(column.index[wrong.argmax()])
            raise column.error(spelling, _complaint(fields[span.start], column, spelling))
        blank = [0] * (span.stop - span.start) if fields[span.start].part_of else 0
        codes = np.array([each or blank for each in spelled], dtype=np.uint64)
        result[:, span] = codes.reshape(len(spelled), -1)[column.index]
    return result, complete


def _code_spellings(field: Field, column: TableColumn) -> Sequence[int | list[int] | None]:
    if isinstance(coded := field.part_of, CodedInput):
        # A spreadsheet may have added separators to a number, or changed its decimal mark.
        numbers = column.parsed if isinstance(coded.codec, Ranged) else [None] * len(column.absent)
        return [
            coded.cell_codes(text if number is None or _PLAIN.fullmatch(text) else str(number))
            for text, number in zip(column.spellings, numbers, strict=True)
        ]
    if field.kind is FieldKind.CHOICE:
        return _choice_codes(field, column)
    numbers = column.parsed
    if (field.low, field.size) == (0, 2):
        pairs = zip(column.truths, numbers, strict=True)
        numbers = [number if truth is None else truth for truth, number in pairs]
    high = field.low + field.size
    return [
        int(number) - field.low
        if number is not None and field.low <= number < high and _is_exact(number)
        else None
        for number in numbers
    ]


def _is_exact(number: Number) -> bool:
    return isinstance(number, int) or (number.is_integer() and abs(number) < _ROUNDED_FROM)


def _choice_codes(field: Field, column: TableColumn) -> list[int | None]:
    """A choice may be logged by name in any case, or as an enum's value or ``Mode.NAME``."""
    exact: dict[object, int] = {plain(choice): code for code, choice in enumerate(field.choices)}
    loose: dict[object, int] = {}
    for code, choice in enumerate(field.choices):
        spellings = [plain(choice)]
        if isinstance(choice, Enum):
            spellings += [as_value(choice.value), f"{type(choice).__name__}.{choice.name}"]
        for each in spellings:
            loose.setdefault(fold(each) if isinstance(each, str) else each, code)
    if None in field.choices:
        loose.setdefault("", field.choices.index(None))
    codes = []
    for text, number in zip(column.spellings, column.parsed, strict=True):
        keys = (number, fold(text), TRUTH_WORDS.get(text.lower()))
        codes.append(exact.get(text, next((loose[key] for key in keys if key in loose), None)))
    return codes


def _complaint(field: Field, column: TableColumn, spelling: int) -> str:
    if field.part_of:
        return (
            f"is not a value that {field.part_of.name} takes. Write a date as 2024-02-29 and a "
            "collection as JSON, or widen the input's range or length."
        )
    if field.kind is FieldKind.BOOLEAN:
        return "is not a truth value. Write 1 or 0, true or false, or yes or no."
    if field.kind is FieldKind.CHOICE:
        names = [str(plain(choice)) for choice in field.choices]
        hint = did_you_mean(column.spellings[spelling], names) or " Correct it, or add the choice."
        return f"is not one of {listed(names)}.{hint}"
    number = column.parsed[spelling]
    if number is None or not _is_exact(number):
        return "is not an exact integer. Write every digit, with no fraction or unit."
    high = field.low + field.size - 1
    return f"is outside {field.low}..{high}. Correct it, or widen the input's range."
