"""The lowest eigenvalues at one point of an anneal.

These Hamiltonians are highly symmetric, and Lanczos (scipy's `eigsh`) silently skips repeated
levels, which moves the gap. Subspace iteration with a Chebyshev filter counts them, as LOBPCG
does, in less time.
"""

import numpy as np
from scipy import linalg, sparse

from qaml_dwave.errors import QamlError
from qaml_dwave.paper.spectra.path import AnnealPath, Floats

_DENSE_QUBITS = 10
_MOST_LEVELS = 256
_MOST_AMPLITUDES = 2**23
# Time goes as the amplitudes worked on: about a second for a million at one point, which takes
# several rounds. The first limit is on a whole spectrum, and the second on one point's rounds.
_MOST_WORK, _MOST_WORK_IN_ROUNDS = 2**27, 2**28
_SPARE_VECTORS = 4
_DEGREE = 20
_MOST_ROUNDS = 400
_ROUNDS_BEFORE_WIDENING = 8
# These are shares of the spectrum's width. A level's error goes as the square of its residual.
_RESIDUAL = 1e-5
_SHARP_RESIDUAL = 1e-8
_LEAST_CLEARANCE = 2e-3


def most_levels(qubits: int, points: int = 1) -> int:
    """Return how many levels can be followed at this size, through this many points."""
    if qubits <= _DENSE_QUBITS:
        return 1 << qubits
    affordable = (_MOST_WORK >> qubits) // points - _SPARE_VECTORS
    return max(0, min(_MOST_LEVELS, _MOST_AMPLITUDES >> qubits, affordable))


def low_levels(path: AnnealPath, s: float, count: int, sharp: int = 0) -> Floats:
    """Return the `count` lowest eigenvalues of H(s) in order, each as often as it occurs.

    The first `sharp` of them are worked on further, to resolve a very narrow gap.
    """
    if s == 1:
        return np.sort(path.final)[:count]
    states = len(path.final)
    if s == 0:
        excitations = np.sort(np.bitwise_count(np.arange(states)))[:count]
        return np.asarray(1 - path.qubits + 2.0 * excitations, dtype=float)
    if path.qubits <= _DENSE_QUBITS and states <= 32 * (count + _SPARE_VECTORS):
        return np.asarray(np.linalg.eigvalsh(path.apply(s, np.eye(states)))[:count], dtype=float)
    return _iterate(path, s, np.where(np.arange(count) < sharp, _SHARP_RESIDUAL, _RESIDUAL))


def _iterate(path: AnnealPath, s: float, allowed: Floats) -> Floats:
    rng, count = np.random.default_rng(0), len(allowed)
    states, diagonal = len(path.final), path.diagonal(s)
    top = diagonal.max() + (1 - s) * path.qubits
    width = top - diagonal.min() + (1 - s) * path.qubits
    block = rng.standard_normal((states, count + _SPARE_VECTORS))
    work = 0
    for done in range(1, _MOST_ROUNDS):
        if (work := work + block.size) > _MOST_WORK_IN_ROUNDS:
            break
        levels, block, residuals = _best_in_span(path, s, block)
        if (residuals[:count] <= allowed * width).all():
            return levels[:count]
        # A cluster of levels that straddles the block's edge converges only once it fits inside.
        if done % _ROUNDS_BEFORE_WIDENING == 0 and len(levels) <= most_levels(path.qubits) // 2:
            block = np.hstack([block, rng.standard_normal(block.shape)])
        cut = max(levels[-1], levels[count - 1] + _LEAST_CLEARANCE * width)
        block = _damp(path, s, block, cut, top + _LEAST_CLEARANCE * width * 2)
    raise QamlError(f"The levels at s = {s:.4f} are too crowded to separate. Ask for fewer.")


def _best_in_span(path: AnnealPath, s: float, block: Floats) -> tuple[Floats, Floats, Floats]:
    """Rayleigh-Ritz: return the span's best levels, their vectors and their residuals."""
    basis = np.ascontiguousarray(linalg.qr(block, mode="economic", check_finite=False)[0])
    image = path.apply(s, basis)
    levels, rotation = linalg.eigh(basis.T @ image)
    basis, image = basis @ rotation, image @ rotation
    image -= basis * levels
    return levels, basis, np.sqrt(np.einsum("ij,ij->j", image, image))


def _damp(path: AnnealPath, s: float, block: Floats, low: float, high: float) -> Floats:
    """Apply the Chebyshev polynomial of H(s) that damps the levels from `low` to `high`."""
    centre, scale = (high + low) / 2, 4 / (high - low)
    doubled = path.flips * ((s - 1) * scale) + sparse.diags_array(
        (path.diagonal(s) - centre) * scale
    )
    previous, current = block, doubled @ block / 2
    for _ in range(_DEGREE - 1):
        following = doubled @ current
        following -= previous
        previous, current = current, following
    return np.asarray(current)
