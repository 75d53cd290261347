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
