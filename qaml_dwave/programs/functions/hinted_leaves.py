"""From a hint or a declaration to the codec of one number, choice or character."""

import math
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from typing import Any

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Field, FieldKind
from qaml_dwave.programs.codecs.base import Codec
from qaml_dwave.programs.codecs.leaves import OneOf, Ranged
from qaml_dwave.programs.codecs.ranges import Bounds, ranged
from qaml_dwave.programs.codecs.scales import Decimals, Durations, Floats, ScaleCodec
from qaml_dwave.programs.functions import notes

_SCALES: dict[type, ScaleCodec] = {
    np.float16: Floats("e"),
    np.float32: Floats("f"),
    np.floating: Floats(),
    float: Floats(),
    int: ScaleCodec(),
    Decimal: Decimals(),
    timedelta: Durations(),
}


def scale_of(kind: type) -> ScaleCodec | None:
    return next((scale for each, scale in _SCALES.items() if issubclass(kind, each)), None)


def field_codec(field: Field) -> Codec:
    """Return the codec of a plain field."""
    if field.kind is FieldKind.INTEGER:
        return Ranged(field.name, ScaleCodec(), field.low, field.low + field.size - 1)
    return OneOf(field)


def number_codec(name: str, scale: ScaleCodec, bounds: Bounds, said: list[Any]) -> Codec:
    if not isinstance(scale, Floats):
        low = None if bounds.low == -math.inf else bounds.low
        bounds = replace(bounds, low=low, high=None if bounds.high == math.inf else bounds.high)
    if type(scale) is Decimals:
        for _, places in notes.attribute(said, "decimal_places"):
            scale = Decimals(places, padded=True)
        for _, digits in notes.attribute(said, "max_digits"):
            largest = scale.value(10**digits - 1) if digits <= 18 else None
            low, high = bounds.low, bounds.high
            low = -largest if low is None and largest else low
            bounds = replace(bounds, low=low, high=largest if high is None else high)
    return ranged(name, scale, bounds)


def character_codec(field: Field, kind: type, path: str) -> Codec:
    """Return the codec of a declared character or byte of the text at `path`."""
    if kind is str:
        field = Field.choice(field.name, [str(each) for each in field.choices])
        fits = bool(field.size) and all(len(str(each)) == 1 for each in field.choices)
    else:
        values = field.choices or (field.low, field.low + field.size - 1)
        fits = all(type(each) is int and 0 <= each < 256 for each in values)
    if not fits:
        wanted = "single characters" if kind is str else "numbers from 0 to 255"
        raise InputError(f"input '{path}[]': must be {wanted}. Correct it.")
    return field_codec(field)
