"""Options as users give them, whatever they are given to."""

import pytest

import qaml_dwave
from qaml_dwave.errors import InputError
from tests.support.tables import flights

# With chains this weak, every read has a broken one.
ALL_DISCARDED = {
    "chain_break": "discard",
    "chain_strength": 1e-4,
    "train_chain_strength": 1e-4,
    "chip_size": 4,
    "reads": 2,
}


def test_a_mapping_will_do():
    (usage,) = qaml_dwave.verify("triplex", sampler_options={"reads": 10}, explain=False).samplers
    assert usage.reads == 10 * usage.calls


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"raeds": 10}, "Did you mean 'reads'"),
        ({3: 10}, "has no 3"),
        (["reads"], "is a list"),
        ({"solver_parameters": {"num_reads": 3}}, "Use `reads`"),
        ({"solver_parameters": {"flux_biases": object()}}, "finite numbers"),
        ({"reverse_schedule": [(0, 0), (5, 1)]}, r"from \(0, 1\)"),
    ],
)
def test_what_is_not_an_option_is_named(given, said):
    with pytest.raises(InputError, match=said):
        qaml_dwave.verify("triplex", sampler_options=given)


@pytest.mark.parametrize("method", ["layered", "paper"])
def test_verify_says_when_every_read_was_discarded(method):
    chip = {"sampler": "virtual-chimera", "sampler_options": ALL_DISCARDED}
    result = qaml_dwave.verify("triplex", method=method, effort=0.1, explain=False, **chip)
    assert any("was discarded" in notice for notice in result.notices)


def test_an_estimator_says_when_every_read_was_discarded():
    chip = {"sampler": "virtual-chimera", "sampler_options": ALL_DISCARDED}
    with pytest.warns(UserWarning) as caught:
        qaml_dwave.QBoostClassifier(max_rounds=1, random_state=0, **chip).fit(*flights(100))
    assert any("was discarded" in str(each.message) for each in caught)
