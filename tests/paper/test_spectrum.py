"""Spectra against dense diagonalisation, and evolution against solutions found another way."""

from functools import reduce
from itertools import combinations, pairwise

import dimod
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

from qaml_dwave import paper
from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.paper.spectra.gap import Spectrum
from qaml_dwave.paper.spectra.levels import low_levels
from qaml_dwave.paper.spectra.study import study_anneal
from tests.support.paper import every_energy

X = np.array([[0.0, 1.0], [1.0, 0.0]])


def ising(fields, couplings=()):
    return dimod.BinaryQuadraticModel(dict(enumerate(fields)), dict(couplings), 0, "SPIN")


def dense(bqm):
    """Return H(s), built from Kronecker products."""
    count = bqm.num_variables
    flips = sum(
        reduce(np.kron, [X if qubit == flipped else np.eye(2) for qubit in range(count)])
        for flipped in range(count)
    )
    final = np.diag(every_energy(bqm, bqm.variables))
    return lambda s: (1 - s) * (np.eye(2**count) - flips) + s * final


def small_gap():
    """A ring whose wrong direction frees three satellites, so that it looks best until late."""
    couplings = {(0, 1): -1, (1, 2): -1, (0, 2): -1, (0, 3): -1, (1, 4): -1, (2, 5): -1}
    return ising([-0.85, -0.85, -0.85, 1, 1, 1], couplings)


MODELS = {
    "random": dimod.generators.gnp_random_bqm(9, 0.6, "BINARY", random_state=1),
    "repeated levels": ising([1] * 9),
    "two ground states": ising([0] * 9, dict.fromkeys(pairwise(range(9)), -1)),
    "frustrated": ising([0.5] * 5, dict.fromkeys(combinations(range(5), 2), 1)),
}


@pytest.mark.parametrize("bqm", MODELS.values(), ids=MODELS)
def test_levels_agree_with_dense_diagonalisation(bqm):
    path, hamiltonian = paper.AnnealPath(bqm, rescale=False), dense(bqm)
    for s in (0, 0.1, 0.5, 0.9, 0.99, 1):
        expected = np.linalg.eigvalsh(hamiltonian(s))[:5]
        assert low_levels(path, s, 5) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("bqm", [MODELS["frustrated"], small_gap()], ids=["degenerate", "narrow"])
def test_the_gap_is_to_the_first_level_outside_the_final_ground_space(bqm):
    energies, hamiltonian = every_energy(bqm, bqm.variables), dense(bqm)
    ground = np.count_nonzero(np.isclose(energies, energies.min()))
    places = np.union1d(np.linspace(0, 1, 501), np.linspace(0.74, 0.76, 201))
    levels = np.linalg.eigvalsh([hamiltonian(s) for s in places])
    gaps = levels[:, ground] - levels[:, 0]

    found = paper.spectrum(paper.AnnealPath(bqm))
    assert found.degeneracy == ground
    assert found.minimum_gap == pytest.approx(gaps.min(), rel=1e-3)
    assert found.minimum_at == pytest.approx(places[gaps.argmin()], abs=2e-3)


def test_rescaling_and_idle_variables_leave_one_qubit_with_its_known_gap():
    path = paper.AnnealPath(ising([7, 0]))
    found = paper.spectrum(path)
    assert (path.variables, path.idle, path.scale) == ((0,), (1,), 7)
    assert (found.minimum_gap, found.minimum_at) == pytest.approx((2**0.5, 0.5))


@pytest.mark.parametrize("time", [0.3, 2, 9])
def test_one_qubit_follows_the_rotation_of_its_bloch_vector(time):
    schedule = [(0, 0), (1, 0.6), (3, 0.6), (4, 1)]
    steps, bloch = 2000, np.array([1.0, 0.0, 0.0])
    for s in np.interp((np.arange(steps) + 0.5) * 4 / steps, *zip(*schedule, strict=True)):
        field = np.array([s - 1, 0, s])
        axis, angle = field / np.linalg.norm(field), 2 * np.linalg.norm(field) * time / steps
        along = axis * (axis @ bloch)
        bloch = along + np.cos(angle) * (bloch - along) + np.sin(angle) * np.cross(axis, bloch)

    chance = paper.success_probability(paper.AnnealPath(ising([1])), time, schedule)
    assert chance == pytest.approx((1 - bloch[2]) / 2, abs=2e-5)


def test_coupled_qubits_follow_a_product_of_matrix_exponentials():
    bqm = ising([0.3, -0.2, 0.1], {(0, 1): 1, (1, 2): -0.7})
    hamiltonian, state = dense(bqm), np.full(8, 8**-0.5)
    for s in (np.arange(500) + 0.5) / 500:
        state = expm(-1j * hamiltonian(s) * 5 / 500) @ state
    expected = abs(state[every_energy(bqm, bqm.variables).argmin()]) ** 2
    assert paper.success_probability(paper.AnnealPath(bqm), 5) == pytest.approx(expected, abs=1e-4)


def test_the_derived_schedule_beats_the_linear_one_at_equal_time():
    path = paper.AnnealPath(small_gap())
    found = paper.spectrum(path)
    linear = paper.success_probability(path, 400)
    derived = paper.success_probability(path, 400, paper.derive_schedule(found))
    assert found.minimum_gap < 0.01
    assert linear < 0.05 < 0.7 < derived


@given(
    st.lists(st.floats(1e-7, 3), min_size=3, max_size=30), st.floats(1, 2000), st.integers(2, 12)
)
def test_a_derived_schedule_obeys_a_qpus_rules(gaps, microseconds, points):
    found = Spectrum(np.linspace(0, 1, len(gaps)), np.outer(gaps, [0, 1]), degeneracy=1)
    schedule = paper.derive_schedule(found, microseconds, points)
    times, places = np.diff(schedule, axis=0).T
    assert (schedule[0], schedule[-1]) == ((0, 0), (microseconds, 1))
    assert len(schedule) <= points
    assert (places > 0).all()
    assert (times >= 0.98 * places).all()


@pytest.mark.parametrize(
    ("compute", "error", "message"),
    [
        (lambda: paper.AnnealPath(ising([1] * 21)), TooLargeError, "21 qubits"),
        (lambda: paper.AnnealPath(ising([0, 0])), InputError, "no gap"),
        (lambda: paper.AnnealPath(ising([np.inf])), InputError, "infinite"),
        (
            lambda: paper.spectrum(
                paper.AnnealPath(ising([0] * 11, dict.fromkeys(combinations(range(11), 2), 1)))
            ),
            TooLargeError,
            "924 ground states",
        ),
        (lambda: paper.success_probability(paper.AnnealPath(ising([1])), 0), InputError, "time"),
        (
            lambda: paper.success_probability(paper.AnnealPath(ising([1])), 1, [(0, 1), (1, 1)]),
            InputError,
            r"start at \(0, 0\)",
        ),
    ],
)
def test_what_cannot_be_computed_is_refused(compute, error, message):
    with pytest.raises(error, match=message):
        compute()


def test_work_past_the_limits_is_refused_before_any_is_done():
    path, said = (
        paper.AnnealPath(dimod.generators.gnp_random_bqm(14, 0.2, "SPIN", random_state=0)),
        [],
    )
    for asked, message in (
        ({"times": [600, 500]}, "up to 1,024 in all"),
        ({"levels": 224}, "up to 223 levels"),
        ({"points": 1001, "levels": 5}, "up to 4 levels"),
    ):
        with pytest.raises(TooLargeError, match=message):
            study_anneal(path, progress=said.append, **asked)
    assert not said
