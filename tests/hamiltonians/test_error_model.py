import dimod
import numpy as np
import pytest

from qaml_dwave.hamiltonians.error_model import COUPLINGS_PER_SPIN, error_hamiltonian


def random_model(count):
    rng = np.random.default_rng(count)
    weights = np.triu(rng.normal(size=(count + 1, count + 1)), 1)
    return weights, [f"s{at}" for at in range(count)], rng.random(count) < 0.5


@pytest.mark.parametrize("free", [np.ones(40, dtype=bool), np.arange(40) % 3 > 0])
def test_a_sparse_model_is_exact_within_one_flip_of_the_reference(free):
    weights, names, reference = random_model(40)
    bqm = error_hamiltonian(weights, names, [], reference, free)
    assert bqm.num_interactions == COUPLINGS_PER_SPIN * free.sum()
    for flipped in np.flatnonzero(free):
        spins = np.append(1, np.where(reference ^ (np.arange(40) == flipped), 1, -1))
        energy = bqm.energy(dict(zip(names, spins[1:], strict=True)))
        assert energy == pytest.approx(-spins @ weights @ spins)


def test_the_ground_state_is_the_best_unbroken_wall():
    weights, names, reference = random_model(8)
    lowest = dimod.ExactSolver().sample(error_hamiltonian(weights, names, [names], reference)).first
    walls = [np.where(np.arange(9) <= height, 1, -1) for height in range(9)]
    assert lowest.energy == pytest.approx(-max(each @ weights @ each for each in walls))
