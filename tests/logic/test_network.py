import numpy as np
from hypothesis import given

from qaml_dwave.logic.network import FALSE, TRUE, Network
from qaml_dwave.logic.pair import ModelPair
from tests.support.networks import INPUTS, OUTPUTS, evaluate, model_of, recipes

CODES = np.array(INPUTS, dtype=np.uint64)


@given(recipes)
def test_bit_parallel_evaluation_matches_one_row_at_a_time(recipe):
    predicted = model_of(recipe).predict(CODES)
    rows = np.column_stack([predicted[name] for name in OUTPUTS]).astype(int).tolist()
    assert rows == [evaluate(recipe, inputs) for inputs in INPUTS]


@given(recipes, recipes)
def test_a_pair_differs_exactly_where_its_models_do(spec, impl):
    differs = ModelPair.join(model_of(spec), model_of(impl)).differ(CODES)
    assert differs.tolist() == [evaluate(spec, row) != evaluate(impl, row) for row in INPUTS]


@given(recipes)
def test_a_model_shares_every_node_with_its_copy(recipe):
    assert not ModelPair.join(model_of(recipe), model_of(recipe)).outputs


def test_trivial_gates_make_no_node():
    network = Network()
    a = network.input("a")
    made = [network.and_(a, a ^ 1), network.and_(a, TRUE), network.xor(a, a), network.xor(a, TRUE)]
    assert made == [FALSE, a, FALSE, a ^ 1]
    assert len(network) == 2
