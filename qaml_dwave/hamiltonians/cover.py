"""The training Hamiltonians of layered classifiers: one variable for each candidate rule."""

from collections.abc import Sequence

import dimod
import numpy as np
from numpy.typing import NDArray

from qaml_dwave.hamiltonians.training import dense_qubo
from qaml_dwave.logic.columns import BoolArray

Floats = NDArray[np.float64]


def cover_bqm(
    names: Sequence[str], covers: BoolArray, weights: Floats, prices: Floats
) -> dimod.BinaryQuadraticModel:
    """Return the model whose low states cover many rows with few, cheap rules.

    `covers` has shape (rules, rows). A chosen rule pays its price, and a row that `k` chosen
    rules cover adds ``weight * (k * (k - 1) / 2 - k)``: the first two terms of inclusion and
    exclusion, which reward the row exactly once when one or two rules cover it.
    """
    overlaps = (covers * weights) @ covers.T
    return dense_qubo(prices - overlaps.diagonal(), overlaps, names)


def vote_bqm(
    names: Sequence[str], changes: Floats, errors: Floats, curvatures: Floats, prices: Floats
) -> dimod.BinaryQuadraticModel:
    """Return the model whose energy is the chosen members' price plus the change in loss.

    `changes` has shape (members, rows): what each member adds to each row's margin. A row whose
    margin moves by `d` adds ``curvature * d**2 / 2 - error * d``, so members gain by mending
    errors and pay for overlapping, as in the paper's QUBO.
    """
    overlaps = (changes * curvatures) @ changes.T
    return dense_qubo(prices - changes @ errors + overlaps.diagonal() / 2, overlaps, names)
