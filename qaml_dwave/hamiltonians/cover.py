"""The training Hamiltonian of layered classifiers: one variable for each candidate rule."""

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
