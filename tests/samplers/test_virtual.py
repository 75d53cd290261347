import math
import unittest

import dimod
import numpy as np
import pytest
from dwave.preprocessing import ScaleComposite, SpinReversalTransformComposite
from dwave.system import EmbeddingComposite

from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.samplers.virtual.dynamics import BETA_RANGE
from qaml_dwave.samplers.virtual.qpu import VirtualQPU

CHIP = virtual_chip("chimera", 1, broken=[7])


def dip(s):
    return [(0, 1), (1, s), (3, s), (4, 1)]


def embedded():
    return EmbeddingComposite(VirtualQPU("chimera", chip_size=1))


# An instance would put its address in the tests' names, which must be the same in every worker.
@dimod.testing.load_sampler_bqm_tests(embedded)
class TestDimodsOwnChecks(unittest.TestCase):
    pass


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
        ({0: 1}, {}, {"initial_state": {0: 1}}, "needs a reverse"),
        ({0: 1}, {}, {"anneal_schedule": dip(0.5)}, "with an initial_state"),
        ({0: 1}, {}, {"anneal_schedule": dip(0.5), "initial_state": [3, 1]}, "qubit 0 no value"),
        ({0: 1}, {}, {"anneal_schedule": [(0, 0), (0.1, 1)]}, "at most 2 a microsecond"),
        ({0: 1}, {}, {"anneal_schedule": [(0, 0), (9, 1)], "annealing_time": 9}, "not both"),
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


def test_it_works_under_a_stack_of_oceans_composites():
    qpu = VirtualQPU("zephyr", chip_size=1, broken_qubits=0.05)
    sampler = ScaleComposite(SpinReversalTransformComposite(EmbeddingComposite(qpu)))
    bqm = dimod.generators.ran_r(3, 6, seed=0)
    samples = sampler.sample(bqm, num_reads=50, seed=0, answer_mode="histogram")
    assert samples.first.energy == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)
    assert qpu.properties["h_range"] == [-6, 6]


@pytest.mark.parametrize(("depth", "stays"), [(0.9, True), (0.1, False)])
def test_a_reverse_anneal_leaves_a_local_minimum_only_if_it_goes_deep(depth, stays):
    names = "abcdef"
    magnet = dimod.BQM(dict.fromkeys(names, 0.1), {}, 0, "SPIN")
    magnet.add_quadratic_from((u, v, -1) for u in names[:3] for v in names[3:])
    samples = EmbeddingComposite(VirtualQPU("chimera", chip_size=1)).sample(
        magnet,
        num_reads=50,
        initial_state=dict.fromkeys(names, 1),
        anneal_schedule=dip(depth),
        seed=0,
    )
    assert (samples.record.sample == 1).all() == stays


def test_without_reinitialising_each_read_starts_from_the_one_before():
    def flipped(reinitialize):
        how = {"initial_state": {0: 1, 4: 1}, "reinitialize_state": reinitialize, "seed": 0}
        reads = VirtualQPU(CHIP, noise=0).sample_ising(
            {0: 0.5, 4: 0.5}, {(0, 4): -2}, num_reads=100, anneal_schedule=dip(0.6), **how
        )
        return (reads.record.sample == -1).mean()

    assert flipped(False) > 0.7 > 0.4 > flipped(True)
