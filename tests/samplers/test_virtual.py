import math

import dimod
import numpy as np
import pytest

from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.samplers.virtual import BETA_RANGE, VirtualQPU

CHIP = virtual_chip("chimera", 1, broken=[7])


def test_it_keeps_dimods_contract_and_reports_the_given_problems_energies():
    qpu = VirtualQPU(CHIP)
    dimod.testing.assert_sampler_api(qpu)
    dimod.testing.assert_structured_api(qpu)
    bqm = dimod.BQM({0: -30, 4: 10, 5: 5}, {(0, 4): -20, (0, 5): 40}, 7, "BINARY")
    samples = qpu.sample(bqm, num_reads=20, seed=1)
    dimod.testing.assert_sampleset_energies(samples, bqm)
    assert samples.first.energy == dimod.ExactSolver().sample(bqm).first.energy


@pytest.mark.parametrize(
    ("biases", "couplings", "parameters", "message"),
    [
        ({7: 1}, {}, {}, "qubit 7"),
        ({}, {(0, 1): 1}, {}, "coupler"),
        ({0: math.nan}, {}, {}, "finite"),
        ({0: 2.5}, {}, {"auto_scale": False}, "h_range"),
        ({}, {(0, 4): 1.5}, {"auto_scale": False}, "extended_j_range"),
        ({0: 1}, {}, {"num_reads": 20_000}, "num_reads"),
        ({0: 1}, {}, {"annealing_time": 0.1}, "annealing_time"),
    ],
)
def test_it_refuses_what_a_solver_would(biases, couplings, parameters, message):
    refusals = (ValueError, dimod.exceptions.BinaryQuadraticModelStructureError)
    with pytest.raises(refusals, match=message):
        VirtualQPU(CHIP).sample_ising(biases, couplings, **parameters)


def test_a_large_term_shrinks_the_others_towards_the_chips_temperature():
    # The bias of 40 is scaled to 2, so the bias of 1 acts as 0.05.
    samples = VirtualQPU(CHIP, noise=0).sample_ising({0: 1, 1: 40}, {}, num_reads=2000, seed=0)
    mean = samples.record.sample[:, samples.variables.index(0)].mean()
    assert mean == pytest.approx(-math.tanh(BETA_RANGE[1] * 0.05), abs=0.07)


def test_noise_is_shared_by_the_reads_of_one_job():
    def means(noise):
        qpu = VirtualQPU(CHIP, noise)
        jobs = [qpu.sample_ising({0: 0.001, 1: 2}, {}, num_reads=100, seed=s) for s in range(8)]
        return [job.record.sample[:, job.variables.index(0)].mean() for job in jobs]

    assert np.std(means(0.2)) > 0.4 > 0.2 > np.std(means(0))
