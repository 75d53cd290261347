"""The paper's windowed optimisation: solve a random group, drop the zeros, refill, and repeat."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.hamiltonians.training import TrainingQubo
from qaml_dwave.samplers.annealer import Annealer, Effort

Indices = NDArray[np.intp]

_READS = 8
_SWEEPS = 100


@dataclass(frozen=True, eq=False)
class Group:
    """The candidates that survived a window, with their weights as whole numbers of steps."""

    members: Indices
    levels: NDArray[np.int64]


def find_groups(
    queue: Indices, slots: int, build: Callable[[Indices], TrainingQubo], annealer: Annealer
) -> list[Group]:
    """Pass each candidate in `queue` through a window of `slots`, and return the groups.

    A group is complete when a full window keeps every member, and the next starts empty. Only
    the last can be incomplete, or have no member at all.
    """
    groups = []
    kept = queue[:0]
    while len(queue):
        arrivals, queue = np.split(queue, [slots - len(kept)])
        window = np.concatenate([kept, arrivals])
        qubo = build(window)
        levels = qubo.levels(annealer.sample(qubo.bqm, _effort(qubo)))[0]
        kept = window[levels > 0]
        if len(kept) == slots or not len(queue):
            groups.append(Group(kept, levels[levels > 0]))
            kept = kept[:0]
    return groups


def _effort(qubo: TrainingQubo) -> Effort:
    """Cool from the strongest coupling to a small part of it: windows differ widely in scale."""
    linear, (_, _, couplings), _ = qubo.bqm.to_numpy_vectors(sort_labels=False)
    unit = float(np.abs(couplings if couplings.any() else linear).max()) or 1.0
    return Effort(_READS, _SWEEPS, (1 / unit, 200 / unit), dense=True)
