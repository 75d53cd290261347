"""The steps of `verify`, as a Python user takes them one at a time."""

import itertools
from dataclasses import replace
from pathlib import Path

import dimod
import numpy as np
import pytest
from dwave.samplers import TreeDecompositionSolver

import qaml_dwave as qaml
from qaml_dwave.verification.results.result import StopReason
from tests.support.cli import run
from tests.support.sides import write


@pytest.fixture(scope="module")
def trained():
    return qaml.train("triplex")


@pytest.fixture(scope="module")
def nine():
    return sorted(tuple(bug.inputs.values()) for bug in qaml.verify("triplex").bugs)


def every_input(testing, vartype="BINARY"):
    names = [name for name, role in testing.roles.items() if role == "input"]
    values = sorted(dimod.as_vartype(vartype).value)
    rows = list(itertools.product(values, repeat=len(names)))
    return dimod.SampleSet.from_samples((rows, names), vartype, energy=0)


@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
def test_confirm_keeps_exactly_the_bugs_each_time(trained, nine, vartype):
    testing = trained.testing_hamiltonian()
    for _ in range(2):
        bugs = testing.confirm(every_input(testing, vartype))
        assert sorted(tuple(bug.inputs.values()) for bug in bugs) == nine
    assert testing.useful(every_input(testing, vartype)).sum() == 9


def test_the_ground_state_of_each_hamiltonian_is_a_bug(trained, nine):
    for testing in (trained.testing_hamiltonian(), *trained.pinned_hamiltonians()):
        (bug,) = testing.confirm(TreeDecompositionSolver().sample(testing.bqm))
        assert tuple(bug.inputs.values()) in nine


def test_a_budget_runs_the_models_candidates_first_and_warns_of_the_rest():
    testing = qaml.train("triplex").testing_hamiltonian()
    with pytest.warns(qaml.UncheckedWarning, match="55 of the reads' inputs were not run"):
        assert len(testing.confirm(every_input(testing), budget=9)) == 9


def test_reads_of_another_model_are_refused_and_none_are_not(trained):
    testing = trained.testing_hamiltonian()
    with pytest.raises(qaml.InputError, match="unembed"):
        testing.confirm(dimod.SampleSet.from_samples({30: 1}, "SPIN", energy=0))
    assert testing.confirm(dimod.SampleSet.from_samples([], "BINARY", energy=[])) == []


def test_two_logs_give_suspects():
    for name, gate in (("spec", max), ("impl", lambda a, b: a ^ b)):
        rows = (f"{a},{b},{gate(a, b)}\n" for a in (0, 1) for b in (0, 1))
        write(f"{name}.csv", "a,b,y\n" + "".join(rows))
    testing = qaml.train(qaml.load_problem("spec.csv", "impl.csv")).testing_hamiltonian()
    (suspect,) = testing.confirm(every_input(testing))
    assert (suspect.inputs, suspect.score) == ({"a": 1, "b": 1}, 1)


@pytest.mark.parametrize("phase", ["training", "testing"])
def test_the_command_exports_the_same_model(trained, phase):
    assert run("hamiltonian", "triplex", "--phase", phase, "-o", "model.bqm").code == 0
    ours = (
        qaml.training_hamiltonian("triplex")
        if phase == "training"
        else trained.testing_hamiltonian()
    )
    with Path("model.bqm").open("rb") as file:
        assert dimod.BinaryQuadraticModel.from_file(file) == ours.bqm


def test_results_are_short_at_a_prompt_and_inert_in_a_notebook():
    sides = [lambda x: "<b>", lambda x: "<script>"]
    problem = qaml.load_problem(*sides, inputs={"x": ["<i>", "y"]})
    trained = qaml.train(problem)
    shown = [qaml.verify(problem), trained, trained.testing_hamiltonian()]
    for each in shown:
        assert len(repr(each)) < 120 < len(str(each))
        assert "&lt;lambda&gt;" in each._repr_html_()
        assert not any(tag in each._repr_html_() for tag in ("<b>", "<i>", "<script>"))
    assert "2 bugs" in str(shown[0])


def test_arguments_repeat_a_bug():
    def spec(a: np.uint8, signed: bool):
        return int(a) - 256 * (signed and a > 127)

    def impl(a: np.uint8, signed: bool):
        return int(a) - 256 * (signed and a > 128)

    (bug,) = qaml.verify(spec, impl).bugs
    assert (spec(**bug.arguments), impl(**bug.arguments)) == (-128, 128)
    assert bug.arguments["signed"] is True


def test_assert_equivalent_fails_with_the_simplest_bug():
    wide = {"n": (0, 10**6), "m": (0, 99)}
    with pytest.raises(
        AssertionError, match=r"^n=500000, m=0: result is False, not True"
    ) as caught:
        qaml.assert_equivalent(lambda n, m: n >= 500_000, lambda n, m: False, inputs=wide)
    assert caught.value.result.bugs
    same = (lambda n, m: n, lambda n, m: n)
    assert not qaml.assert_equivalent(*same, inputs=wide, budget=20).proof
    with pytest.raises(AssertionError, match="not a proof"):
        qaml.assert_equivalent(*same, inputs=wide, budget=20, require_proof=True)
    with pytest.warns(qaml.UncheckedWarning, match="specification raises"):
        qaml.assert_equivalent(lambda n: n // n, lambda n: 1, inputs={"n": (0, 3)})


def test_a_message_names_keywords_in_python_and_flags_in_a_command():
    with pytest.raises(qaml.InputError, match="method='layered'") as caught:
        qaml.verify("gear-alert", method="paper")
    assert "--" not in str(caught.value)
    assert "--method layered" in run("verify", "gear-alert", "--method", "paper").err


def test_the_help_of_verify_is_in_sections():
    shown = run("verify", "--help").out
    assert shown.startswith("Usage: qaml-dwave verify")
    assert shown.index("The search:") < shown.index("--budget") < shown.index("Leap:")


def test_aggregated_reads_confirm_as_much_as_raw_ones():
    sides = (lambda x, y: x > 50, lambda x, y: x > 90)
    problem = qaml.load_problem(*sides, inputs={"x": (0, 255), "y": (0, 255)})
    testing = qaml.train(problem, budget=200).testing_hamiltonian()
    ground = TreeDecompositionSolver().sample(testing.bqm).first.sample
    raw = dimod.SampleSet.from_samples_bqm([ground] * 30, testing.bqm)
    bugs = set(testing.confirm(raw))
    assert len(bugs) > 20
    assert set(testing.confirm(raw.aggregate())) == bugs


def test_a_findings_repr_keeps_its_differences_apart():
    bug = qaml.Finding({"n": 1}, dict.fromkeys("abcd", 0), dict.fromkeys("abcd", 1), "sat")
    assert repr(bug) == "<Finding n=1: a is 1, not 0; b is 1, not 0; c is 1, not 0; and 1 more>"


def test_options_show_only_what_was_set():
    assert repr(qaml.SamplerOptions(reads=7)) == "SamplerOptions(reads=7)"


@pytest.mark.parametrize("options", [{"time_limit": 1e-9}, {"sampler": dimod.NullSampler()}])
def test_assert_equivalent_does_not_pass_having_checked_nothing(options):
    with pytest.raises(AssertionError, match="Nothing was checked"):
        qaml.assert_equivalent("triplex", **options)


def test_assert_equivalent_passes_two_logs_that_agree():
    write("log.csv", "a,b,y\n0,0,0\n0,1,1\n1,0,1\n")
    assert not qaml.assert_equivalent("log.csv", "log.csv").executions


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"reads": "many"}, "reads is 'many'"),
        ({"seed": None}, "seed is None"),
        ({"sampler": TreeDecompositionSolver}, r"TreeDecompositionSolver\(\)"),
    ],
)
def test_tune_refuses_a_bad_argument_by_name(trained, keywords, message):
    with pytest.raises(qaml.InputError, match=message):
        qaml.tune(trained.testing_hamiltonian(), **keywords)


def test_train_says_how_to_give_two_sides():
    with pytest.raises(qaml.InputError, match=r"load_problem\(spec, impl\)"):
        qaml.train(max, min)


def test_assert_equivalent_tells_of_a_search_that_ended_early(monkeypatch):
    result = qaml.verify(lambda n: n, lambda n: n, inputs={"n": (0, 10**6)}, budget=5)

    def ending(reason):
        ended = replace(result, stop_reason=StopReason(reason))
        monkeypatch.setattr("qaml_dwave.api.asserting.verify", lambda *_, **__: ended)
        return qaml.assert_equivalent("any")

    with pytest.raises(AssertionError, match="solver_offline"):
        ending("solver_offline")
    with pytest.warns(qaml.UncheckedWarning, match="qpu_budget"):
        ending("qpu_budget")


def test_confirm_finds_every_bug_under_a_narrow_assumption():
    sides = (lambda x, y: x > 50, lambda x, y: x > 60)
    problem = qaml.load_problem(*sides, inputs={"x": (0, 255), "y": (0, 255)}, assume="x == y")
    testing = qaml.train(problem).testing_hamiltonian()
    ground = TreeDecompositionSolver().sample(testing.bqm).first.sample
    bugs = testing.confirm(dimod.SampleSet.from_samples_bqm([ground] * 200, testing.bqm))
    assert {tuple(bug.inputs.values()) for bug in bugs} == {(n, n) for n in range(51, 61)}


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_flat_hamiltonian_draws_no_warning_from_ocean():
    rows = (f"{a},{b},{c},{a & b | c}\n" for a, b, c in itertools.product((0, 1), repeat=3))
    write("log.csv", "a,b,c,y\n" + "".join(rows))
    assert not qaml.verify("log.csv", "log.csv", method="paper").findings


def test_the_paper_is_an_attribute_of_the_package(monkeypatch):
    monkeypatch.delitem(vars(qaml), "paper", raising=False)
    assert qaml.paper.__name__ == "qaml_dwave.paper"


def test_progress_may_be_turned_off_but_must_else_be_a_function():
    assert qaml.train("triplex", progress=None).classifiers
    with pytest.raises(qaml.InputError, match="such as print"):
        qaml.verify("triplex", progress=True)
