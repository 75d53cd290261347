"""A steepest descent from each read, and an account of how much of the result is its work."""

import operator
from dataclasses import astuple, dataclass

import dimod
import numpy as np
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class DescentRates:
    """Counts of reads: all that were descended, and those that the descent `lowered`.

    `lowest_before` and `lowest_after` count those at the lowest energy that their anneal reached
    with the descent. That need not be the ground state.
    """

    reads: int = 0
    lowered: int = 0
    lowest_before: int = 0
    lowest_after: int = 0

    def __add__(self, other: "DescentRates") -> "DescentRates":
        return DescentRates(*map(operator.add, astuple(self), astuple(other)))


def descend(
    samples: dimod.SampleSet, bqm: dimod.BinaryQuadraticModel
) -> tuple[dimod.SampleSet, DescentRates]:
    """Return each read at its local minimum, with the given ones as `info["before_descent"]`."""
    from dwave.samplers import SteepestDescentSolver

    ends = SteepestDescentSolver().sample(bqm, initial_states=samples)
    record = samples.record.copy()
    record.sample = ends.record.sample[:, [ends.variables.index(v) for v in samples.variables]]
    record.energy = after = bqm.energies(ends)
    before, counts = bqm.energies(samples), record.num_occurrences

    def count_equal(energies: ArrayLike, others: ArrayLike) -> int:
        return int(counts[np.isclose(energies, others, 1e-9, 1e-12)].sum())

    reads, lowest = int(counts.sum()), after.min()
    lowered = reads - count_equal(before, after)
    rates = DescentRates(reads, lowered, count_equal(before, lowest), count_equal(after, lowest))
    info = {**samples.info, "before_descent": samples}
    return dimod.SampleSet(record, samples.variables, info, samples.vartype), rates
