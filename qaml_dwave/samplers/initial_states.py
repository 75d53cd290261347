"""The states from which reads start, fitted to the model that is sampled."""

import math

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
    if list(states.variables) == list(bqm.variables):
        return np.asarray(given, dtype=np.int8)
    values = np.array(sorted(bqm.vartype.value), dtype=np.int8)
    rows = np.random.default_rng(seed).choice(values, (count, bqm.num_variables))
    for column, variable in enumerate(bqm.variables):
        if variable in states.variables:
            rows[:, column] = given[:, states.variables.index(variable)]
    return rows


def colder_half(bqm: dimod.BinaryQuadraticModel) -> tuple[float, float] | None:
    """Return the part of the usual range of beta that does not melt a given state."""
    from dwave.samplers.sa.sampler import default_beta_range

    if not any([*bqm.linear.values(), *bqm.quadratic.values()]):
        return None
    hot, cold = default_beta_range(bqm)
    return math.sqrt(hot * cold), cold
