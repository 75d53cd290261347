import dimod
import numpy as np
import pytest

from qaml_dwave.hamiltonians.training import square_loss_qubo, variables_per_weight


@pytest.mark.parametrize("bits", [1, 2, 3])
@pytest.mark.parametrize("sparsity", [0.0, 0.7])
def test_every_weight_vector_costs_its_weighted_square_loss_and_its_size(bits, sparsity):
    rng = np.random.default_rng(bits)
    votes, targets, rows = rng.normal(size=(9, 3)), rng.normal(size=9), rng.random(9)
    step = np.array([0.5, 0.25, 1.0])
    qubo = square_loss_qubo(
        votes.T @ (rows[:, None] * votes),
        votes.T @ (rows * targets),
        ["b", "c", "a"],
        sparsity=sparsity,
        bits=bits,
        step=step,
        offset=rows @ targets**2,
    )
    samples = dimod.ExactSolver().sample(qubo.bqm)

    # Reads come lowest first, so the first of each weight vector has its indicators at their best.
    levels, first = np.unique(qubo.levels(samples), axis=0, return_index=True)
    losses = (targets - (levels * step) @ votes.T) ** 2 @ rows
    assert len(levels) == 2 ** (3 * bits)
    assert np.sort(samples.record.energy)[first] == pytest.approx(
        losses + sparsity * np.count_nonzero(levels, axis=1)
    )
    assert qubo.bqm.num_variables == 3 * variables_per_weight(bits, sparsity)


def test_two_classifiers_cannot_share_a_name():
    with pytest.raises(ValueError, match="name of its own"):
        square_loss_qubo(np.eye(2), [1, 1], ["a", "a"])
