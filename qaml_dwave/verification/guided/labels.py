"""Kinds of answer. One of few values is its own label; one of many is labelled by a pattern."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from qaml_dwave.logic.fields import Value
from qaml_dwave.verification.confirming.executor import Key

_MOST_PIECES = 10
_MOST_TEXTS = 64
_MOST_MEASURES = 16
_CANDIDATES = 30
_LEAST_SUPPORT = 3


class Piece(NamedTuple):
    """Numbers that equal a field's code plus `shift`. With no field, whatever fits no pattern."""

    field: int | None = None
    shift: float = 0


OTHER = Piece()
Label = Value | Piece | None
Sample = tuple[Key, Value]


def label_of(key: Key, value: Value | None, labels: Sequence[Label]) -> Label:
    """Return the first of the labels that fits."""
    if value is None:
        return None
    for label in labels:
        if value == (key[label.field or 0] + label.shift if isinstance(label, Piece) else label):
            return label
    return OTHER


def find_pieces(samples: Sequence[Sample], measures: Sequence[int]) -> list[Label]:
    """Return plateaus, such as a saturation limit, stretches that copy a field, and texts.

    A number's pattern must hold while every other measure varies, where no better one does.
    """
    measures = measures[:_MOST_MEASURES]
    texts = list(dict.fromkeys(value for _, value in samples if isinstance(value, str)))
    groups: dict[Label, list[Sample]] = defaultdict(list)
    for key, value in samples:
        if not isinstance(value, str):
            groups[value].append((key, value))
            for at in measures:
                groups[Piece(at, value - key[at])].append((key, value))
    by_chance = sum(map(len, groups.values())) / max(1, len(groups))
    largest = sorted(groups, key=lambda label: -len(groups[label]))[:_CANDIDATES]
    largest.sort(key=lambda label: -_support(label, groups[label], measures))
    found: list[Label] = []
    for label in largest:
        rest = [sample for sample in groups[label] if label_of(*sample, found) == OTHER]
        if _support(label, rest, measures) >= _LEAST_SUPPORT + by_chance:
            found.append(label)
    return [*found[:_MOST_PIECES], *texts[:_MOST_TEXTS]]


def _support(label: Label, samples: Sequence[Sample], measures: Sequence[int]) -> int:
    """Return how many values the least varied measure took."""
    spreads = [len({key[at] for key, _ in samples}) for at in measures]
    if isinstance(label, Piece) and (own := label.field) is not None:
        spreads += (len({key[at] - key[own] for key, _ in samples}) for at in measures if at != own)
    return min(spreads, default=len(samples))
