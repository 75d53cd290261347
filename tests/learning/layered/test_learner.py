import dimod
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.learning.layered import QUICK, THOROUGH, first_training_bqm, most_rounds, stages
from qaml_dwave.logic.fields import Field, enumerate_codes
from qaml_dwave.logic.network import Network
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.samplers.by_name import open_annealer
from tests.support.learning import as_rows, booleans, draw, learn, learn_function

NINE = booleans(9)
TABLE = enumerate_codes(NINE, 0, 512)
X = TABLE.T.astype(bool)
MAJORITY = X[:3].sum(axis=0) >= 2
VOTER = {"a": MAJORITY & X[3] & X[5], "b": MAJORITY & X[3] & X[4], "c": MAJORITY & X[4] & X[5]}


class Constant(dimod.Sampler):
    """Sets every variable to one value, and records what it was given."""

    parameters = properties = {}  # noqa: RUF012

    def __init__(self, value):
        self.value, self.models = value, []

    def sample(self, bqm):
        self.models.append(bqm)
        return dimod.SampleSet.from_samples_bqm(dict.fromkeys(bqm.variables, self.value), bqm)


def assert_predicts(learned, codes, columns):
    predicted = learned.model.predict(codes)
    for name, column in columns.items():
        assert (predicted[name] == column).all(), learned.rules[name]


@pytest.mark.parametrize("sampler", ["neal", "exact", "tabu", "sqa"])
def test_a_voter_is_learned_exactly_in_one_shared_call(sampler):
    learned = learn(NINE, TABLE, VOTER, sampler)
    assert_predicts(learned, TABLE, VOTER)
    assert (learned.training_errors, learned.rounds) == (0, 1)
    assert learned.rules["a"] == "x4 and x6 and (x1 or x2) and (x1 or x3) and (x2 or x3)"


def test_one_rule_or_a_constant_needs_no_sampler():
    columns = {"all": X[0] & ~X[1], "never": X[0] & ~X[0], "always": X[0] | ~X[0]}
    learned = learn(NINE, TABLE, columns)
    assert learned.rules == {"all": "x1 and not x2", "never": "false", "always": "true"}
    assert learned.rounds == 0


@given(st.integers(0, 2**32 - 1), st.sampled_from([QUICK, THOROUGH]))
def test_any_complete_table_is_learned_exactly(truth, effort):
    codes = enumerate_codes(booleans(5), 0, 32)
    columns = {"y": np.array([bool(truth >> row & 1) for row in range(32)])}
    learned = learn(booleans(5), codes, columns, effort=effort)
    assert_predicts(learned, codes, columns)
    assert learned.rounds <= most_rounds(1, effort)


@pytest.mark.parametrize("value", [0, 1])
def test_a_useless_sampler_costs_rounds_but_not_exactness(value):
    learned = learn(NINE, TABLE, VOTER, Constant(value), effort=QUICK)
    assert_predicts(learned, TABLE, VOTER)
    assert 0 < learned.rounds <= most_rounds(3, QUICK)


def test_the_samplers_reads_decide_the_rules():
    codes = enumerate_codes(booleans(7), 0, 128)
    columns = {"y": np.random.default_rng(0).random(128) < 0.5}
    texts = {learn(booleans(7), codes, columns, Constant(value)).rules["y"] for value in (0, 1)}
    assert len(texts) == 2


def test_no_job_is_wider_than_the_window():
    annealer = open_annealer("exact", 0)
    columns = {"y": np.random.default_rng(0).random(512) < 0.5}
    learned = learn(NINE, TABLE, columns, annealer)
    assert annealer.usage.largest_model == annealer.window
    assert (learned.training_errors, learned.rounds) == (0, annealer.usage.calls)


def test_the_first_bqm_is_the_one_that_is_sampled():
    sampler = Constant(1)
    learn(NINE, TABLE, VOTER, sampler)
    rows, coding = as_rows(TABLE, VOTER), OutputCoding.boolean(VOTER)
    bqm = first_training_bqm(
        NINE, rows, coding, np.random.default_rng(0), outputs=list(VOTER), window=64
    )
    assert bqm == sampler.models[0]
    assert any(name.endswith(": not x1 and not x2") for name in bqm.variables)


def test_models_of_one_function_from_different_rows_share_every_node():
    joint, literals = Network(), set()
    for seed in range(3):
        rows = np.random.default_rng(seed).permutation(512)[:400]
        model = learn(NINE, TABLE[rows], {"a": VOTER["a"][rows]}, seed=seed).model
        literals.update(joint.graft(model.network, [model.outputs["a"]]))
    assert len(literals) == 1


def test_unknown_values_are_left_out_and_contradictions_are_outvoted():
    labels = (X[0] & X[1]).astype(int)
    unknown = np.where(np.arange(512) % 3, labels, None)
    codes = np.vstack([TABLE, TABLE, TABLE[:5]])
    learned = learn(NINE, codes, {"y": np.concatenate([labels, unknown, 1 - labels[:5]])})
    assert (learned.rules["y"], learned.training_errors) == ("x1 and x2", 5)


@pytest.mark.parametrize("rows", [0, 1])
def test_next_to_no_rows_give_a_constant(rows):
    fields = [Field.integer("n", 0, 9), Field.choice("mode", "ab")]
    assert learn(fields, draw(fields, rows), {"y": np.zeros(rows, bool)}).rules == {"y": "false"}


def test_a_long_log_keeps_the_rare_rows_that_its_sample_missed(monkeypatch):
    monkeypatch.setattr(stages, "_SAMPLE_ROWS", 200)
    learned, accuracy = learn_function(lambda x: x[0] & x[1] | x[2:10].all(axis=0), 12, 8000)
    assert (learned.training_errors, accuracy) == (0, 1)
