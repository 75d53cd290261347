import itertools

import dimod
import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from qaml_dwave.hamiltonians.pinning import factors, pin
from qaml_dwave.hamiltonians.testing import whole_hamiltonian
from qaml_dwave.logic import encoding as bits
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import Network
from qaml_dwave.logic.pair import ModelPair
from tests.support.networks import FIELDS, INPUTS, OUTPUTS, evaluate, model_of, recipes

NAMES = [field.name for field in FIELDS]


def least_energies(bqm, kept):
    """Minimise over every variable but those `kept`, by brute force."""
    samples = dimod.ExactSolver().sample(bqm)
    columns = samples.record.sample[:, [samples.variables.index(name) for name in kept]]
    least = np.full(2 ** len(kept), np.inf)
    np.minimum.at(least, columns @ 2 ** np.arange(len(kept))[::-1], samples.record.energy)
    return dict(zip(itertools.product((0, 1), repeat=len(kept)), least, strict=True)), samples


@settings(max_examples=120)
@given(recipes, recipes)
def test_energy_over_ancillas_is_the_classifier_sum_and_no_ground_state_breaks_one(spec, impl):
    hamiltonian = whole_hamiltonian(ModelPair.join(model_of(spec), model_of(impl)))
    outputs = [OUTPUTS.index(name) for name in hamiltonian.outputs]
    least, samples = least_energies(hamiltonian.bqm(), [*NAMES, *hamiltonian.outputs])
    for vector, energy in least.items():
        inputs, said = vector[: len(NAMES)], vector[len(NAMES) :]
        against_spec, against_impl = (
            sum(evaluate(side, inputs)[k] != bit for k, bit in zip(outputs, said, strict=True))
            for side in (spec, impl)
        )
        assert energy == 2 * against_impl - against_spec
        assert (energy < 0) == (against_impl == 0 and against_spec > 0)
    assert not hamiltonian.broken(samples.lowest()).any()


def test_a_low_penalty_does_break_ground_states():
    spec, impl = [(8, 0, 1), (8, 0, 3)], [(8, 1, 2), (8, 0, 1)]
    hamiltonian = whole_hamiltonian(ModelPair.join(model_of(spec), model_of(impl)))
    assert hamiltonian.broken(dimod.ExactSolver().sample(hamiltonian.bqm(0.2)).lowest()).any()


def test_a_product_that_both_sides_use_has_one_ancilla():
    both, and_a, or_a = (8, 0, 1), (8, 0, 3), (14, 0, 3)
    pair = ModelPair.join(model_of([both, and_a]), model_of([both, or_a]))
    ancillas = whole_hamiltonian(pair).ancillas
    assert len(ancillas) == 3
    assert ancillas.count("b & c") == 1


def test_ground_states_keep_domain_walls_and_choices_legal():
    fields = (Field.integer("x", 0, 9), Field.choice("m", ["p", "q"]))
    cuts = [Condition(0, low=cut) for cut in (3, 7)]
    choices = [Condition(1, among=(code,)) for code in (0, 1)]
    encoding, network = bits.Encoding(fields, cuts + choices), Network()
    low, high, p, q = map(network.input, encoding.names)
    only_if_illegal = network.or_(network.and_(low ^ 1, high), network.and_(p, q))
    models = (Model(encoding, network, {"y": y}) for y in (0, only_if_illegal))
    hamiltonian = whole_hamiltonian(ModelPair.join(*models))
    assert dimod.ExactSolver().sample(hamiltonian.bqm()).first.energy == 0
    assert dimod.ExactSolver().sample(hamiltonian.bqm(0.1)).first.energy < 0


@settings(max_examples=120)
@given(recipes, st.tuples(st.booleans(), st.booleans()), st.booleans())
def test_a_pinned_hamiltonian_is_zero_exactly_where_its_pins_hold(recipe, wanted, as_factors):
    model = model_of(recipe)
    pins = [model.outputs[name] ^ (not value) for name, value in zip(OUTPUTS, wanted, strict=True)]
    truth = {inputs for inputs in INPUTS if evaluate(recipe, inputs) == list(wanted)}
    pinned = pin(model.network, factors(model.network, pins) if as_factors else pins)
    assume(pinned is not None or truth)
    bqm = pinned.hamiltonian(model.encoding).bqm()
    bqm.add_linear_from((name, 0) for name in NAMES)
    assert truth == {
        inputs
        for inputs, energy in least_energies(bqm, NAMES)[0].items()
        if energy == 0 and all(inputs[NAMES.index(k)] == v for k, v in pinned.fixed.items())
    }
