"""How much a feature says about the labels."""

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.logic.columns import BoolArray

Floats = NDArray[np.float32]


def spins(values: BoolArray) -> Floats:
    return np.where(values, np.float32(1), np.float32(-1))


def correlations(values: BoolArray, labels: BoolArray) -> Floats:
    """Return each feature's covariance with the labels, in standard errors of pure chance."""
    return spins(values) @ standardised(labels)


def standardised(labels: BoolArray) -> Floats:
    centred = spins(labels)
    centred -= centred.sum() / max(len(labels), 1)
    return np.asarray(centred / max(float(np.linalg.norm(centred)), 1e-9), dtype=np.float32)


def beyond_chance(candidates: int) -> float:
    """Return a correlation that the best of this many useless candidates seldom reaches."""
    return float(np.sqrt(2 * np.log(max(candidates, 2))) + 1)
