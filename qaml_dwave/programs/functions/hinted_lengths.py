"""How long a collection or a text may be, and the codec of a text."""

from dataclasses import replace
from typing import Any

from qaml_dwave.errors import InputError
from qaml_dwave.files import limits
from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.codecs.base import Codec, Default
from qaml_dwave.programs.codecs.ranges import Bounds, ranged
from qaml_dwave.programs.codecs.scales import Characters, ScaleCodec
from qaml_dwave.programs.codecs.texts import Bytes, Text
from qaml_dwave.programs.functions import notes
from qaml_dwave.programs.functions.hinted_leaves import character_codec
from qaml_dwave.programs.functions.places import Place

# The longest collection by default, and the longest that a hint can ask for, at each depth.
_LONGEST: dict[type, tuple[int, ...]] = {str: (16, 6, 4), bytes: (20, 6, 4), list: (8, 4, 3)}
_LONGEST_HINTED = (64, 16, 4)
_LONGEST_OF_COLLECTIONS = 6
_SIMPLEST_CHARACTER = ord("a")

Lengths = tuple[int, int, list[Default]]


def collection_lengths(place: Place, said: list[Any], is_nested: bool) -> Lengths:
    """Return the least and greatest length, and the default that set the latter, if one did."""
    usual = _LONGEST[list][min(place.depth, 2)]
    usual = min(usual, _LONGEST_OF_COLLECTIONS // (1 + place.depth)) if is_nested else usual
    return _lengths(place, said, max(2, usual))


def text_codec(place: Place, kind: type, said: list[Any]) -> Codec:
    """Return the codec of a `str` or of `bytes`."""
    shortest, longest, defaults = _lengths(place, said, _LONGEST[kind][min(place.depth, 2)])
    declared = place.declared(f"{place.path}[]") or (Bounds(0, 255) if kind is bytes else Bounds())
    slots: list[Codec] = []
    for name in (place.item(index).name for index in range(longest)):
        if isinstance(declared, Field):
            slots.append(character_codec(replace(declared, name=name), kind, place.path))
        elif not isinstance(declared, Bounds):
            raise InputError(f"input '{place.path}[]': give a range or a list of characters.")
        elif kind is bytes:
            slots.append(
                character_codec(ranged(name, ScaleCodec(), declared).field, kind, place.path)
            )
        else:
            slots.append(ranged(name, Characters(), declared, _SIMPLEST_CHARACTER))
            defaults += [Default(place.name, each.limit) for each in slots[-1].defaults]
            slots[-1].defaults.clear()
    codec = (Text if kind is str else Bytes)(place.name, kind, shortest, slots)
    codec.defaults += defaults
    return codec


def _lengths(place: Place, said: list[Any], usual: int) -> Lengths:
    subject, hinted = f"len({place.name})", notes.lengths(said)
    declared = place.bounds(subject) or Bounds()
    shortest = int(next(n for n in (declared.low, hinted.low, 0) if n is not None))
    longest, defaults = declared.high, []
    if longest is None:
        most = usual if hinted.high is None else _LONGEST_HINTED[min(place.depth, 2)]
        longest = max(most, shortest + usual // 2)
        if hinted.high is None or int(hinted.high) > longest:
            defaults.append(Default(subject, f"up to {longest}"))
        else:
            longest = int(hinted.high)
    if type(longest) is not int or not 0 <= shortest <= longest <= limits.INPUT_ITEMS:
        raise InputError(
            f"input 'len({place.path})': must be a range of whole numbers within "
            f"0..{limits.INPUT_ITEMS}. Correct it."
        )
    return shortest, longest, defaults
