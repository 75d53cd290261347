"""A sample set's reads as a table of bits."""

from collections.abc import Hashable, Sequence

import dimod
import numpy as np

from qaml_dwave.logic.columns import BoolArray


def read_bits(
    samples: dimod.SampleSet, variables: Sequence[Hashable], *, pad_empty: bool = False
) -> BoolArray:
    """Return shape (reads, variables) in the record's order: true for 1, false for 0 or -1.

    An empty set, which may have no variables either, gives no row; with `pad_empty` it gives
    one that is false throughout, which in training means that nothing was chosen.

    >>> samples = dimod.SampleSet.from_samples({"a": 1, "b": -1}, "SPIN", energy=0)
    >>> read_bits(samples, ["b", "a"]).tolist()
    [[False, True]]
    """
    if not len(samples):
        return np.zeros((int(pad_empty), len(variables)), dtype=bool)
    columns = [samples.variables.index(variable) for variable in variables]
    return np.asarray(samples.record.sample[:, columns] > 0)
