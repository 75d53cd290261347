"""The states from which reads start, fitted to the model that is sampled."""

import dimod
import numpy as np
from numpy.typing import NDArray


def starting_states(
    states: dimod.SampleSet, bqm: dimod.BinaryQuadraticModel, count: int, seed: int
) -> NDArray[np.int8]:
    """Return `count` rows in the model's vartype and variable order, taking `states` in turn.

    A variable that the states lack gets a random value in each row.
    """
    given = states.change_vartype(bqm.vartype, inplace=False).record.sample
    given = given[np.arange(count) % len(given)]
    values = np.array(sorted(bqm.vartype.value), dtype=np.int8)
    rows = np.random.default_rng(seed).choice(values, (count, bqm.num_variables))
    for column, variable in enumerate(bqm.variables):
        if variable in states.variables:
            rows[:, column] = given[:, states.variables.index(variable)]
    return rows
