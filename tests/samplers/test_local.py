from pathlib import Path

import dimod
import pytest

from qaml_dwave import QamlError
from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.samplers.options import LOCAL_NAMES

BQM = dimod.generators.gnp_random_bqm(list("abcdefghij"), 0.6, "BINARY", random_state=1)
EFFORT = Effort(reads=16, sweeps=200)


@pytest.mark.parametrize("name", LOCAL_NAMES)
def test_a_seed_repeats_and_energies_are_true(name):
    first, again = (open_annealer(name, 3).sample(BQM, EFFORT) for _ in range(2))
    assert (first.record.sample == again.record.sample).all()
    dimod.testing.assert_sampleset_energies(first, BQM)


@pytest.mark.parametrize("name", ["neal", "exact", "tabu", "sqa"])
def test_the_ground_state_of_brute_force_is_reached(name):
    frustrated = dimod.generators.ran_r(3, 10, seed=2)
    lowest = open_annealer(name, 0).sample(frustrated, EFFORT).first.energy
    assert lowest == dimod.ExactSolver().sample(frustrated).first.energy


def test_the_exact_sampler_refuses_by_size():
    with pytest.raises(QamlError, match="30 variables and treewidth about 29"):
        open_annealer("exact", 0).sample(dimod.generators.ran_r(1, 30, seed=0), EFFORT)


def test_a_factory_gives_any_dimod_sampler():
    Path("mine.py").write_text("import dimod\nmake = dimod.ExactSolver\nbad = dict\n")
    for choice in ("dimod:ExactSolver", "mine.py:make"):
        lowest = open_annealer(choice, 0).sample(BQM, EFFORT).first
        assert lowest == dimod.ExactSolver().sample(BQM).first
    for choice, message in [
        ("mine.py:bad", "not a dimod sampler"),
        ("nowhere:x", "could not be made"),
    ]:
        with pytest.raises(QamlError, match=message):
            open_annealer(choice, 0)


# All spins up and all spins down are both minima, with a high barrier between them.
TWO_WELLS = dimod.BQM(
    {"s0": 0.1}, {(f"s{i}", f"s{j}"): -1 for i in range(8) for j in range(i)}, 0, "SPIN"
)


@pytest.mark.parametrize("name", ["neal", "sqa", "descent"])
def test_reads_start_from_the_given_states(name):
    annealer = open_annealer(name, 0)
    # In the other vartype, with one variable missing and one too many.
    state = {f"s{i}": 1 for i in range(7)} | {"other": 0}
    start = dimod.SampleSet.from_samples(state, "BINARY", energy=0)
    effort = Effort(reads=16, sweeps=20, beta_range=(3, 8), initial_states=start)
    assert annealer.takes_initial_states
    assert annealer.sample(TWO_WELLS, effort).record.sample.tolist() == [[1] * 8] * 16
    assert annealer.sample(TWO_WELLS, Effort(reads=16)).record.sample.min() == -1


def test_a_descent_ends_where_no_flip_lowers_the_energy():
    for read in open_annealer("descent", 0).sample(BQM, EFFORT).data():
        flips = [{**read.sample, v: 1 - read.sample[v]} for v in BQM.variables]
        assert BQM.energies(flips).min() >= read.energy


def test_one_model_too_large_does_not_stop_the_others():
    wide = dimod.generators.ran_r(1, 30, seed=0)
    refused, samples = open_annealer("exact", 0).sample_many([(wide, EFFORT), (BQM, EFFORT)])
    assert "treewidth" in str(refused)
    assert samples.first.energy == pytest.approx(dimod.ExactSolver().sample(BQM).first.energy)
