from pathlib import Path

import pytest
from hypothesis import given, settings

from qaml_dwave import QamlError, verify
from qaml_dwave.api.verifying import run_problem
from qaml_dwave.programs.models import ModelProgram
from qaml_dwave.programs.problem import Problem, Side
from qaml_dwave.samplers.by_name import open_annealers
from qaml_dwave.verification.settings import RunSettings
from tests.support.circuits import adder, comparator, word
from tests.support.networks import FIELDS, INPUTS, OUTPUTS, evaluate, model_of, recipes

TRIGGER = [f"p{bit}" for bit in range(1, 16)] + [f"g{bit}" for bit in range(17, 26)]


def compare(spec, impl, **settings):
    Path("spec.bench").write_text(spec)
    Path("impl.bench").write_text(impl)
    return verify("spec.bench", "impl.bench", **settings)


@settings(max_examples=25)
@given(recipes, recipes)
def test_small_circuits_give_exactly_the_bugs_of_brute_force(spec, impl):
    sides = [Side("", ModelProgram(model, ()), model) for model in map(model_of, (spec, impl))]
    with open_annealers("exact", None, None, 0) as annealers:
        result = run_problem(Problem("random", FIELDS, OUTPUTS, *sides), RunSettings(), annealers)
    truth = [inputs for inputs in INPUTS if evaluate(spec, inputs) != evaluate(impl, inputs)]
    assert sorted(tuple(bug.inputs.values()) for bug in result.bugs) == truth
    assert result.proof == (not truth)


@pytest.mark.parametrize("with_xor", [True, False], ids=["same design", "restructured"])
def test_a_trigger_of_one_input_in_billions_is_found(with_xor):
    result = compare(adder(32), adder(32, TRIGGER, with_xor), max_bugs=3)
    assert len(result.bugs) == 3
    for bug in result.bugs:
        total = word(bug.inputs, "a") + word(bug.inputs, "b")
        assert word(bug.spec, "s") == total % 2**32 & ~1 != word(bug.impl, "s")
        assert bug.found_by == "hamiltonian"


def test_a_common_difference_is_driven_through_forty_stages():
    result = compare(comparator(40, "AND(a0, n0)"), comparator(40, "OR(a0, n0)"), max_bugs=20)
    assert result.bugs
    assert all(word(bug.inputs, "a") == word(bug.inputs, "b") for bug in result.bugs)
    assert "b7 == a7" in result.causes[0].condition


def test_an_inverted_output_is_exposed_by_a_sample():
    sound = comparator(40, "AND(a0, n0)")
    result = compare(sound, sound.replace("c39 = OR", "c39 = NOR"), max_bugs=5)
    assert {bug.found_by for bug in result.bugs} == {"hamiltonian"}
    assert result.causes[0].condition == "any input"


def test_equivalent_designs_give_no_bug_and_no_false_proof():
    sides = adder(16), adder(16, with_xor=False)
    result = compare(*sides, effort=0.005, prove=False, form="gates")
    assert (result.bugs, result.proof, result.executions) == ((), False, 0)
    assert (result.stop_reason, result.search.reads > 0) == ("effort", True)


def test_designs_that_compile_to_the_same_cells_need_no_anneal():
    result = compare(adder(16), adder(16, with_xor=False), prove=False)
    assert (result.proof, result.stop_reason, result.search.reads) == (True, "same_models", 0)


def test_small_equivalent_designs_are_proved_without_annealing():
    result = compare(adder(6), adder(6, with_xor=False))
    assert (result.proof, result.stop_reason, result.search.reads) == (True, "exhaustive", 0)


def test_assume_rules_a_bug_out():
    sides = comparator(3, "AND(a0, n0)"), comparator(3, "OR(a0, n0)")
    assert compare(*sides).bugs
    assert compare(*sides, assume="a0 != b0").proof
    with pytest.raises(QamlError, match="no input was found"):
        compare(*sides, assume="a0 and not a0")
