"""Counts: a group of features of which only the number that hold matters."""

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.learning.layered.derived.evidence import Floats, beyond_chance, correlations
from qaml_dwave.learning.layered.formula import Formula, at_least
from qaml_dwave.learning.layered.pool import Indices, Pool
from qaml_dwave.logic.columns import BoolArray

_MOST_MEMBERS = 128
_MOST_MOVES = 40
# The share of the labels' variance that a count must explain, to be worth its adders.
_LEAST_EXPLAINED = 0.15
_MOVES = np.array([-2, -1, 1, 2])


def count_features(pool: Pool, labels: BoolArray) -> list[Formula]:
    """Return every threshold of the most telling count, in which a feature may count inverted."""
    strengths = correlations(pool.values, labels)
    members = np.sort(np.argsort(-np.abs(strengths), kind="stable")[:_MOST_MEMBERS])
    values, strengths = pool.values[members].astype(np.float32), strengths[members]
    leaning = np.sign(strengths) * (np.abs(strengths) > beyond_chance(len(members)) - 1)
    starts = [np.ones(len(members)), leaning, _alike_in_pairs(values, labels)]
    climbs = [_climb(values, labels, start.astype(np.intp)) for start in starts]
    explained, signs = max(climbs, key=lambda climb: climb[0])
    if explained < _LEAST_EXPLAINED or np.count_nonzero(signs) < 3:
        return []
    group = [pool.formulas[m].inverted_if(s < 0) for m, s in zip(members, signs, strict=True) if s]
    counts = (signs @ values).astype(np.intp) + np.count_nonzero(signs < 0)
    return [at_least(int(least), group) for least in np.unique(counts)[1:]]


def _alike_in_pairs(values: Floats, labels: BoolArray) -> NDArray[np.float64]:
    """Guess the group from pairs: in a count such as "4 to 6 of these", no member tells alone."""
    signs = 2 * values - 1
    pairs = (signs * (labels - labels.mean()).astype(np.float32)) @ signs.T
    np.fill_diagonal(pairs, 0)
    strengths, directions = np.linalg.eigh(pairs)
    leading = directions[:, np.abs(strengths).argmax()]
    return np.asarray(np.sign(leading) * (np.abs(leading) > np.abs(leading).max() / 2.5))


def _climb(values: Floats, labels: BoolArray, signs: Indices) -> tuple[float, Indices]:
    """Add, drop or invert one member at a time, while the count explains more."""
    explained = 0.0
    for _ in range(_MOST_MOVES):
        counts = (signs.astype(np.float32) @ values).astype(np.intp)
        # Two spare levels at either end leave room for every move.
        counts += 2 - counts.min()
        cells = np.zeros((len(labels), counts.max() + 3, 2), dtype=np.float32)
        cells[np.arange(len(labels)), counts, labels.astype(np.intp)] = 1
        whole = cells.sum(axis=0)
        holding = np.tensordot(values, cells, axes=1)
        explained = float(_explained(whole))
        moved = np.array([whole - holding + np.roll(holding, move, axis=1) for move in _MOVES])
        scores = _explained(moved) * (np.abs(signs + _MOVES[:, None]) <= 1)
        move, member = divmod(int(scores.argmax()), len(signs))
        if scores[move, member] <= explained + 1e-6:
            break
        signs[member] += _MOVES[move]
    return explained, signs


def _explained(cells: Floats) -> Floats:
    """Return the share of variance explained, from rows counted by (..., level, label)."""

    def impurity(counted: Floats) -> Floats:
        return np.asarray(counted.prod(axis=-1) / np.maximum(counted.sum(axis=-1), 1))

    return np.asarray(1 - impurity(cells).sum(axis=-1) / impurity(cells.sum(axis=-2)))
