"""The Schrödinger equation along a schedule, for a closed system with hbar = 1."""

import gc
from collections.abc import Collection
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.paper.spectra.path import AnnealPath
from qaml_dwave.paper.spectra.schedule import LINEAR, Schedule

LONGEST_TIME = 100_000
# Integration takes a few seconds for each million of time * 2**qubits.
_MOST_WORK = 2**24
_TOLERANCE = 1e-6
_LARGE_QUBITS = 16

State = NDArray[np.complex128]


def success_probability(path: AnnealPath, time: float, schedule: Schedule = LINEAR) -> float:
    """Return the chance of ending in a ground state, starting from the equal superposition.

    `schedule` gives the shape, and is stretched to last `time`, in units of hbar / energy.

    Args:
        path: The anneal.
        time: The anneal's length.
        schedule: (time, s) points. By default s rises evenly.

    Returns:
        A probability.

    >>> import dimod
    >>> path = AnnealPath(dimod.BinaryQuadraticModel.from_ising({"z": 1}, {}))
    >>> round(success_probability(path, 0.01), 2), round(success_probability(path, 30), 2)
    (0.5, 1.0)
    """
    check_times(path, [time])
    points = _stretched(schedule, time)
    state = np.full(len(path.final), len(path.final) ** -0.5, dtype=complex)
    for start, end in pairwise(points):
        state = _ramp(path, state, start, end)
        if path.qubits >= _LARGE_QUBITS:
            # scipy's solver is a reference cycle that holds some twenty copies of the state.
            gc.collect()
    chances = np.abs(state) ** 2
    return float(chances[path.ground].sum() / chances.sum())


def longest_time(path: AnnealPath) -> float:
    """Return how much anneal time can be integrated. Widely spread energies shorten the steps."""
    stiffness = max(1.0, float(np.ptp(path.final)) / (4 * path.qubits))
    return min(LONGEST_TIME, _MOST_WORK >> path.qubits) / stiffness


def check_times(path: AnnealPath, times: Collection[float]) -> None:
    for time in times:
        if not 0 < time <= LONGEST_TIME:
            raise InputError(
                f"The anneal time is {time}. Give more than 0, up to {LONGEST_TIME:,}."
            )
    if sum(times) > longest_time(path):
        raise TooLargeError(
            f"For this Hamiltonian of {path.qubits} qubits, anneal times of up to "
            f"{longest_time(path):,g} in all can be integrated, not {sum(times):,g}. "
            "Give shorter times."
        )


def _stretched(schedule: Schedule, time: float) -> list[tuple[float, float]]:
    times = [moment for moment, _ in schedule]
    rising = len(times) > 1 and all(before < after for before, after in pairwise(times))
    if not rising or tuple(schedule[0]) != (0, 0) or not all(0 <= s <= 1 for _, s in schedule):
        raise InputError(
            "Give a schedule as (time, s) pairs that start at (0, 0), with rising times and each "
            "s from 0 to 1."
        )
    return [(moment * time / times[-1], s) for moment, s in schedule]


def _ramp(
    path: AnnealPath, state: State, start: tuple[float, float], end: tuple[float, float]
) -> State:
    slope = (end[1] - start[1]) / (end[0] - start[0])

    def derivative(moment: float, now: State) -> State:
        parts = now.view(float).reshape(-1, 2)
        image = path.apply(start[1] + slope * (moment - start[0]), parts)
        # Taking away the mean energy changes only the global phase, and allows far longer steps.
        image -= np.vdot(parts, image) / np.vdot(parts, parts) * parts
        return np.asarray(-1j * image.view(complex).ravel())

    solution = solve_ivp(
        derivative,
        (start[0], end[0]),
        state,
        method="DOP853",
        t_eval=[end[0]],
        rtol=_TOLERANCE,
        atol=_TOLERANCE / np.sqrt(len(state)),
    )
    return np.ascontiguousarray(solution.y[:, -1])
