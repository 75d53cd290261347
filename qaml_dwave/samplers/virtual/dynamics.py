"""What a virtual QPU does with a programmed problem: simulated annealing along a schedule."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import dimod
import numpy as np
from dwave.samplers import SimulatedAnnealingSampler
from numpy.typing import NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.samplers.schedule import Schedule

# Inverse temperatures in the chip's own units, at s = 0 and s = 1, whatever the problem.
BETA_RANGE = (0.2, 8.0)
SWEEPS_PER_MICROSECOND = 10

InitialState = Mapping[int, int] | Sequence[int]
"""A value for each qubit in use: by qubit, or in a list with 3 for the unused."""

Spins = NDArray[np.int8]


def anneal(
    problem: dimod.BinaryQuadraticModel,
    schedule: Schedule,
    reads: int,
    rng: np.random.Generator,
    start: Spins | None = None,
    reinitialize: bool = True,
) -> dimod.SampleSet:
    """Return `reads` states. `start` has a spin for each variable, in the problem's order.

    Unless `reinitialize`, each anneal after the first starts from the read before it.
    """
    qubits, betas = list(problem.variables), _inverse_temperatures(schedule)

    def run(count: int, state: Spins | None) -> dimod.SampleSet:
        return SimulatedAnnealingSampler().sample(
            problem,
            num_reads=count,
            beta_schedule_type="custom",
            beta_schedule=betas,
            initial_states=None if state is None else (np.tile(state, (count, 1)), qubits),
            seed=int(rng.integers(2**31)),
        )

    if start is None or reinitialize or not qubits:
        return run(reads, start)
    parts = []
    for _ in range(reads):
        parts.append(run(1, start))
        start = np.array([parts[-1].first.sample[qubit] for qubit in qubits], dtype=np.int8)
    return dimod.concatenate(parts)


def _inverse_temperatures(schedule: Schedule) -> NDArray[np.float64]:
    """One for each sweep. They rise geometrically with s."""
    times, s = np.array(schedule, dtype=float).T
    moments = np.linspace(0, times[-1], max(2, round(SWEEPS_PER_MICROSECOND * times[-1])))
    hottest, coldest = BETA_RANGE
    return np.asarray(hottest * (coldest / hottest) ** np.interp(moments, times, s))


def starting_spins(state: InitialState, qubits: Sequence[int]) -> Spins:
    """Return the spins of `qubits`. As on a solver, 0 and -1 are the same value."""
    values = dict(state) if isinstance(state, Mapping) else dict(enumerate(state))
    for qubit in qubits:
        if values.get(qubit) not in (-1, 0, 1):
            raise InputError(f"initial_state gives qubit {qubit} no value. Give it -1, 0 or 1.")
    return np.array([1 if values[qubit] == 1 else -1 for qubit in qubits], dtype=np.int8)


def checked_schedule(schedule: Schedule, reverse: bool, limits: Mapping[str, Any]) -> Schedule:
    """Return the points, or refuse them as a solver with the properties `limits` would."""
    try:
        points = [(float(time), float(s)) for time, s in schedule]
    except (TypeError, ValueError):
        raise InputError("anneal_schedule must be (microseconds, s) pairs of numbers.") from None
    shortest, longest = limits["annealing_time_range"]
    most = limits["max_anneal_schedule_points"] + reverse
    if not 2 <= len(points) <= most:
        fault = f"have 2 to {most} points"
    elif points[0] != (0, reverse):
        fault = "start at (0, 1) with an initial_state, and at (0, 0) without one"
    elif points[-1][1] != 1 or not all(0 <= s <= 1 for _, s in points):
        fault = "keep s from 0 to 1, and end at 1"
    elif not all(start < end <= longest for (start, _), (end, _) in pairwise(points)):
        fault = f"have rising times, up to {longest:g} microseconds"
    elif any(
        abs(b - a) * shortest > end - start + 1e-9 for (start, a), (end, b) in pairwise(points)
    ):
        fault = f"change s by at most {1 / shortest:g} a microsecond"
    else:
        return points
    raise InputError(f"anneal_schedule must {fault}.")
