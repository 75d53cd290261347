import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Field, random_codes
from qaml_dwave.programs.expressions.assumption import assumption
from qaml_dwave.programs.loading import pair_problem
from tests.support.expressions import ARITHMETIC, LOGIC, expressions, python_gives
from tests.support.sides import agree, answers, every_input

SMALL = {"p": bool, "q": bool, "n": (-2, 3), "mode": ["up", "down", "hold"]}
WIDE = {"p": bool, "n": (-3, 3), "big": "uint64", "low": "int64"}


def problem_of(text, inputs):
    side = {"equations": {"y": text}}
    return pair_problem(side, side, inputs=inputs)


TESTS = ["(n > 1)", "(0 >= n)", "(n != -1)", "(-2 < n <= 3)", "(n == 9)", "(mode != 'up')"]
TESTS += ["(mode in ('up', 'hold'))", "(n not in [0, 2])"]


@settings(max_examples=150)
@given(expressions(["p", "n", "big", "low", "(~low)", "1", "7", str(2**63)], LOGIC + ARITHMETIC))
def test_arithmetic_is_exact_as_in_python(text):
    problem = problem_of(text, WIDE)
    codes = random_codes(problem.fields, 12, np.random.default_rng(0))
    codes[0], codes[1] = 0, np.array([field.size - 1 for field in problem.fields], np.uint64)
    found = [each.values.get("y") for each in problem.spec.program.run(codes)]
    assert found == list(python_gives(text, problem.fields, codes))


@settings(max_examples=100)
@given(expressions(["p", "q", "0", "True", *TESTS], LOGIC))
def test_logic_and_thresholds_give_an_exact_model(text):
    problem = problem_of(text, SMALL)
    codes = every_input(problem)
    expected = list(python_gives(text, problem.fields, codes))
    assert problem.spec.model.predict(codes)["y"].tolist() == expected
    assert assumption(text, problem.fields)(codes).tolist() == expected


def test_tilde_negates_a_truth_value_and_complements_an_integer():
    assert answers(problem_of("~(p ^ 1)", {"p": bool})) == [0, 1]
    assert answers(problem_of("~p + 0", {"p": bool})) == [1, 0]
    assert answers(problem_of("n & ~1", {"n": (2, 5)})) == [2, 2, 4, 4]


def test_equations_use_earlier_ones_and_may_give_choices():
    equations = {"low": "n < 1.5", "level": "'low' if low else 'high'"}

    def reference(n):
        return "low" if n < 2 else "high"

    problem = pair_problem({"equations": equations}, reference, inputs={"n": range(4)})
    assert problem.outputs == ("level",)
    assert problem.spec.model is None
    assert agree(problem)


def test_a_long_chain_needs_no_recursion_and_ports_keep_their_brackets():
    assert answers(problem_of(" ^ ".join(["a[0]"] * 901), {"a[0]": bool})) == [0, 1]


def test_an_input_on_which_the_assumption_is_undefined_is_illegal():
    fields, codes = [Field.integer("n", 0, 2)], np.arange(3, dtype=np.uint64)[:, None]
    assert assumption("2 // n > 0", fields)(codes).tolist() == [False, True, True]
    assert assumption("n == 0 or 2 // n > 1", fields)(codes).tolist() == [True, True, False]
    assert assumption(lambda n: n != 1, fields)(codes).tolist() == [True, False, True]
    with pytest.raises(InputError, match="ZeroDivisionError"):
        assumption(lambda n: 1 / n, fields)(codes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os').getcwd()", "call at column 1 is not allowed"),
        ("p.real", "attribute"),
        ("[p for p in q]", "not allowed"),
        ("9 ** 9 ** 9", "limit of 1,024 bits"),
        ("1 << 10 ** 9", "limit of 1,024 bits"),
        ("'a' * 99", "used as a number"),
        ("p && q", "as in Python"),
        ("mod == 'up'", "Did you mean 'mode'"),
        ("mode == up", "goes in quotes"),
        ("mode == 'hodl'", "Did you mean 'hold'"),
        ("y", "only those above it"),
        pytest.param("-" * 1500 + "p", "nested deeper", id="deep"),
        pytest.param("p+" * 40_000 + "p", "nested deeper", id="deeper"),
        pytest.param("p" * 100_001, "longer than the limit", id="long"),
    ],
)
def test_what_is_unsafe_or_mistaken_is_refused(text, message):
    with pytest.raises(InputError, match=f"spec.equations.y: .*{message}"):
        problem_of(text, SMALL)


tokens = st.sampled_from([*"pn()+-*/%~<&,", "mode", "'up'", "0", "2.5", "1e999", "**", "int", "in"])


@settings(max_examples=200)
@given(st.lists(tokens, min_size=1, max_size=5).map(" ".join))
def test_any_expression_is_refused_on_loading_or_runs(text):
    try:
        problem = problem_of(text, SMALL)
    except InputError as error:
        assert "spec.equations.y" in str(error)
    else:
        assert len(answers(problem)) == 72
