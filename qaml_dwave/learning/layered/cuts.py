"""Fields as input bits: where integers are cut, first roughly and then for good."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import TypeGuard

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.learning.layered.formula import Formula, Source
from qaml_dwave.learning.layered.gates import Evaluator
from qaml_dwave.learning.layered.pool import Indices
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.encoding import boolean_bits
from qaml_dwave.logic.fields import Codes, Field, FieldKind

# Comparisons grow as the square of the integer fields; the nearest neighbours come first.
_MOST_COMPARISONS = 400
_CUTS_IN_A_GAP = 3


def fixed_bits(fields: Sequence[Field], codes: Codes) -> list[Condition]:
    """Return the bits that need no cut point: Booleans, the choices seen, and comparisons."""
    choices = [
        Condition(position, among=(int(code),))
        for position, field in enumerate(fields)
        if field.kind is FieldKind.CHOICE
        for code in np.unique(codes[:, position])
    ]
    integers = dict.fromkeys(_integers(fields))
    pairs = (
        (a, b)
        for distance in range(1, len(fields))
        for a in integers
        for b in (a - distance, a + distance)
        if b in integers and _alike(fields[a], fields[b])
    )
    comparisons = [Condition.exceeds(fields, a, b) for a, b in islice(pairs, _MOST_COMPARISONS)]
    return [*boolean_bits(fields), *choices, *comparisons]


def _integers(fields: Sequence[Field]) -> list[int]:
    return [position for position, field in enumerate(fields) if field.kind is FieldKind.INTEGER]


def _alike(a: Field, b: Field) -> bool:
    """Whether two ranges share enough for a comparison to say more than a threshold does."""
    shared = min(a.low + a.size, b.low + b.size) - max(a.low, b.low)
    return a.scale == b.scale and 16 * shared >= max(a.size, b.size)


def propose_cuts(
    fields: Sequence[Field], codes: Codes, others: BoolArray, labels: BoolArray, splits: int
) -> list[Condition]:
    """Return the thresholds that a decision tree needs beside the features `others`."""
    positions = _integers(fields)
    if not positions:
        return []
    numbers = np.ascontiguousarray(codes[:, positions].T)
    flags = np.ascontiguousarray(others.T)
    cuts: set[Condition] = set()
    waiting = [np.arange(len(labels))]
    while waiting and splits:
        rows = waiting.pop(0)
        if labels[rows].all() or not labels[rows].any():
            continue
        splits -= 1
        purity, index, below, above = _best_threshold(numbers[:, rows], labels[rows])
        side = numbers[index, rows] >= above
        if purity > 0:
            inside = _cuts_between(numbers[index], below, above)
            cuts.update(Condition(positions[index], low=cut) for cut in inside)
        if len(others):
            here = flags[rows]
            rivals = _purity(here.sum(axis=0), here[labels[rows]].sum(axis=0), labels[rows])
            if rivals.max() >= purity:
                side = here[:, rivals.argmax()]
        if side.any() and not side.all():
            waiting += [rows[side], rows[~side]]
    return sorted(cuts)


def _purity(sizes: Indices, positives: Indices, labels: BoolArray) -> NDArray[np.float64]:
    """Score splits by one side's size and positives: more is purer (Gini), 0 is no split."""
    count, total = len(labels), np.count_nonzero(labels)
    spread = sizes * (count - sizes)
    excess = positives * float(count) - sizes * float(total)
    return np.asarray((excess * excess + 1e-3 * (spread > 0)) / np.maximum(spread, 1))


def _best_threshold(numbers: Codes, labels: BoolArray) -> tuple[float, int, int, int]:
    """Return the best split's purity, its field's index, and the codes on either side of it."""
    order = numbers.argsort(axis=1)
    ordered = np.take_along_axis(numbers, order, axis=1)
    purity = _purity(np.arange(1, len(labels)), labels[order[:, :-1]].cumsum(axis=1), labels)
    purity *= ordered[:, 1:] != ordered[:, :-1]
    index, place = divmod(int(purity.argmax()), purity.shape[1])
    return purity[index, place], index, int(ordered[index, place]), int(ordered[index, place + 1])


def _cuts_between(codes: Codes, below: int, above: int) -> list[int]:
    """Rows in other branches may fall in this gap, so offer cuts on either side of them."""
    inside = sorted(set(codes[(codes > below) & (codes <= above)].tolist()))
    last, steps = len(inside) - 1, _CUTS_IN_A_GAP - 1
    return [inside[last * step // steps] for step in range(_CUTS_IN_A_GAP)]


def settle_cuts(
    formula: Formula,
    fields: Sequence[Field],
    codes: Codes,
    columns: Mapping[Source, BoolArray],
    rng: np.random.Generator | None,
) -> Formula:
    """Move each threshold within the gap that changes the formula's value on no row.

    With `rng` it lands anywhere in the gap. Without, it takes the roundest number there, so that
    two logs of one program tend to give the same cut.
    """
    evaluate, count = Evaluator([formula]), len(codes)
    columns = {source: columns[source] for source in evaluate.sources}
    moves: dict[Source, Source] = {}
    (values,) = evaluate(columns, count)
    for bit in evaluate.sources:
        if not _is_cut(bit, fields):
            continue
        field, own, held = fields[bit.column], codes[:, bit.column], columns[bit]
        decides = values != evaluate({**columns, bit: ~held}, count)[0]
        low = int(own[decides & ~held].max(initial=0)) + 1
        high = int(own[decides & held].min(initial=field.size - 1))
        if rng is None:
            cut = _roundest(field.low + low, field.low + high) - field.low
        else:
            cut = int(rng.integers(low, high, dtype=np.uint64, endpoint=True))
        moves[bit] = moved = Condition(bit.column, low=cut)
        columns[bit] = moved.holds(codes.T)
    return formula.substitute(moves) if moves else formula


def _is_cut(source: Source, fields: Sequence[Field]) -> TypeGuard[Condition]:
    return (
        isinstance(source, Condition)
        and not source.sign
        and fields[source.column].kind is FieldKind.INTEGER
    )


def _roundest(low: int, high: int) -> int:
    """Return the number from `low` to `high` that ends in most zeros, nearest the middle."""
    step = 10 ** len(str(max(abs(low), abs(high))))
    while (nearest := (low + high + step) // (2 * step) * step) < low or nearest > high:
        step //= 10
    return int(nearest)
