"""Input-output vectors: their four classes, and the training sets made of them."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.paper.hamiltonians.votes import Floats

MOST_VECTOR_BITS = 20
# Each input is paired with every wrong output while there are this few, as in the paper.
WRONG_OUTPUTS = 7


class VectorClass(IntEnum):
    """Definitions 1 to 4 of the paper. The first class holds the bugs."""

    ERRONEOUS_IMPLEMENTED = 1
    CORRECT_IMPLEMENTED = 2
    CORRECT_UNIMPLEMENTED = 3
    ERRONEOUS_UNIMPLEMENTED = 4


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """Vectors of shape (vectors, input bits + output bits), each labelled +1 or -1."""

    vectors: BoolArray
    labels: Floats


def all_vectors(bits: int) -> BoolArray:
    """Return every vector of this many bits, in lexicographic order.

    Args:
        bits: At most 20.

    Returns:
        An array of shape (2**bits, bits).

    >>> all_vectors(2).astype(int).tolist()
    [[0, 0], [0, 1], [1, 0], [1, 1]]
    """
    if not 0 <= bits <= MOST_VECTOR_BITS:
        raise InputError(f"Vectors can be listed up to {MOST_VECTOR_BITS} bits, not {bits}.")
    return np.asarray(np.arange(2**bits)[:, None] >> np.arange(bits)[::-1] & 1, dtype=bool)


def classify_vectors(
    outputs: ArrayLike, spec_outputs: ArrayLike, impl_outputs: ArrayLike
) -> NDArray[np.int64]:
    """Return each vector's `VectorClass`, from its output bits and those both sides give its input.

    Args:
        outputs: Each vector's output bits.
        spec_outputs: The specification's for the same input.
        impl_outputs: The implementation's.

    Returns:
        A class from 1 to 4 for each vector.

    >>> classify_vectors([[1], [0], [1]], [[0], [0], [1]], [[1], [1], [1]]).tolist()
    [1, 3, 2]
    """
    own, wanted, given = (_bit_rows(rows) for rows in (outputs, spec_outputs, impl_outputs))
    if not own.shape == wanted.shape == given.shape:
        raise InputError("Give the three sets of output bits the same shape: (vectors, outputs).")
    correct, implemented = (own == wanted).all(axis=1), (own == given).all(axis=1)
    return np.select(
        [implemented & ~correct, implemented, correct],
        [
            VectorClass.ERRONEOUS_IMPLEMENTED,
            VectorClass.CORRECT_IMPLEMENTED,
            VectorClass.CORRECT_UNIMPLEMENTED,
        ],
        VectorClass.ERRONEOUS_UNIMPLEMENTED,
    )


def training_set(
    inputs: ArrayLike,
    outputs: ArrayLike,
    *,
    implementation: bool = False,
    correct_only: bool = False,
    seed: int = 0,
) -> TrainingSet:
    """Return the training set of a side that gave these output bits for these input bits.

    The side's own vectors are labelled +1 for the specification, and -1 for the `implementation`.
    Unless `correct_only`, each input also comes with wrong outputs, under the other label: all of
    them up to three output bits, and seven drawn at random past that.

    Args:
        inputs: Input bits, of shape (rows, inputs).
        outputs: The side's output bits for each row.
        implementation: Whether the side is the implementation.
        correct_only: Leave out vectors with wrong outputs.
        seed: The same seed gives the same result.

    Returns:
        The `vectors`, and their `labels`.

    >>> training_set([[0], [1]], [[1], [0]]).labels.tolist()
    [-1.0, 1.0, 1.0, -1.0]
    """
    given, answers = _bit_rows(inputs), _bit_rows(outputs)
    if len(given) != len(answers):
        raise InputError(
            f"There are {len(given):,} rows of inputs and {len(answers):,} of outputs."
        )
    flips = np.zeros((len(answers), 1, answers.shape[1]), dtype=bool)
    if not correct_only:
        flips = np.concatenate([flips, _wrong_bits(len(answers), answers.shape[1], seed)], axis=1)
    vectors = np.hstack(
        [np.repeat(given, flips.shape[1], axis=0), np.concatenate(answers[:, None] ^ flips)]
    )
    own = ~flips.any(axis=2).ravel()
    order = np.lexsort(vectors.T[::-1])
    return TrainingSet(vectors[order], np.where(own != implementation, 1.0, -1.0)[order])


def _wrong_bits(rows: int, bits: int, seed: int) -> BoolArray:
    """Return which bits to flip, with shape (rows, wrong outputs, bits). None flips nothing."""
    if 2**bits - 1 <= WRONG_OUTPUTS:
        return np.tile(all_vectors(bits)[1:], (rows, 1, 1))
    rng = np.random.default_rng(seed)
    flips = np.zeros((rows, WRONG_OUTPUTS, bits), dtype=bool)
    while (idle := ~flips.any(axis=2)).any():
        flips[idle] = rng.random((np.count_nonzero(idle), bits)) < 0.5
    return flips


def _bit_rows(rows: ArrayLike) -> BoolArray:
    given = np.asarray(rows)
    if given.ndim != 2 or not given.size or not np.isin(given, (0, 1)).all():
        raise InputError("Give bits as a table of 0 and 1, with shape (rows, bits) and not empty.")
    return given.astype(bool)
