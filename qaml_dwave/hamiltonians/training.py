"""The training QUBO: square loss and a sparsity term, over weights of one or several bits."""

from collections.abc import Sequence
from dataclasses import dataclass

import dimod
import numpy as np
from numpy.typing import ArrayLike, NDArray

from qaml_dwave.hamiltonians.reads import read_bits

# "This weight is not 0" is quadratic in up to two bits. More bits need a variable to say it.
_BITS_WITHOUT_INDICATOR = 2


@dataclass(frozen=True, eq=False)
class TrainingQubo:
    """A binary model, and the variables that spell each weight, lowest bit first."""

    bqm: dimod.BinaryQuadraticModel
    digits: tuple[tuple[str, ...], ...]

    def levels(self, samples: dimod.SampleSet) -> NDArray[np.int64]:
        """Return each read's weights in steps, lowest energy first. No read counts as all 0."""
        reads = read_bits(samples, [name for each in self.digits for name in each], pad_empty=True)
        if len(samples):
            reads = reads[np.argsort(samples.record.energy, kind="stable")]
        bits = len(self.digits[0]) if self.digits else 1
        places = 1 << np.arange(bits, dtype=np.int64)
        return np.asarray(reads.reshape(len(reads), len(self.digits), bits) @ places)


def variables_per_weight(bits: int, sparsity: float) -> int:
    """Return how much of a sampler's window each weak classifier takes."""
    return bits + (sparsity > 0 and bits > _BITS_WITHOUT_INDICATOR)


def square_loss_qubo(
    gram: ArrayLike,
    correlation: ArrayLike,
    labels: Sequence[str],
    *,
    sparsity: float = 0.0,
    bits: int = 1,
    step: ArrayLike = 1.0,
    offset: float = 0.0,
) -> TrainingQubo:
    """Return ``w @ gram @ w - 2 * correlation @ w + sparsity * count_nonzero(w) + offset``.

    With votes ``H`` of shape (rows, classifiers) and targets ``y``, ``gram = H.T @ H``,
    ``correlation = H.T @ y`` and ``offset = y @ y`` make this the square loss. Each weight is
    `step` (one for all, or one each) times a whole number below ``2**bits``. `labels` are distinct.

    >>> qubo = square_loss_qubo([[2, 0], [0, 2]], [2, 0], ["good", "noise"], offset=2)
    >>> qubo.levels(dimod.ExactSolver().sample(qubo.bqm))[0].tolist()
    [1, 0]
    """
    count = len(labels)
    places = 2.0 ** np.arange(bits)
    values = np.outer(np.broadcast_to(np.asarray(step, dtype=float), count), places).ravel()
    owner = np.repeat(np.arange(count), bits)
    products = np.asarray(gram, dtype=float).reshape(count, count)[np.ix_(owner, owner)]
    products *= np.outer(values, values)
    linear = products.diagonal() - 2 * values * np.asarray(correlation, dtype=float)[owner]
    digits = tuple(
        tuple(f"{label} [{1 << bit}]" for bit in range(bits)) if bits > 1 else (label,)
        for label in labels
    )
    names = [name for weight in digits for name in weight]
    bqm = dense_qubo(linear, products + products.T, names, offset)
    if sparsity:
        for label, weight in zip(labels, digits, strict=True):
            _charge_for_use(bqm, label, weight, sparsity)
    return TrainingQubo(bqm, digits)


def dense_qubo(
    linear: NDArray[np.float64],
    couplings: NDArray[np.float64],
    names: Sequence[str],
    offset: float = 0.0,
) -> dimod.BinaryQuadraticModel:
    """Return a binary model from its biases and the upper triangle of `couplings`."""
    if len(set(names)) < len(names):
        raise ValueError("Each variable of a training QUBO needs a name of its own.")
    rows, columns = np.nonzero(np.triu(couplings, 1))
    return dimod.BinaryQuadraticModel.from_numpy_vectors(
        linear, (rows, columns, couplings[rows, columns]), offset, "BINARY", variable_order=names
    )


def _charge_for_use(
    bqm: dimod.BinaryQuadraticModel, label: str, digits: tuple[str, ...], cost: float
) -> None:
    """Add `cost` once if any digit is set."""
    bqm.add_linear_from((digit, cost) for digit in digits)
    if len(digits) > _BITS_WITHOUT_INDICATOR:
        # Setting the indicator swaps the charge on every digit for a single one.
        indicator = f"{label} [used]"
        bqm.add_linear(indicator, cost)
        bqm.add_quadratic_from((indicator, digit, -cost) for digit in digits)
    elif len(digits) > 1:
        bqm.add_quadratic(*digits, -cost)
