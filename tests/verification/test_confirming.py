"""What counts as a bug once the programs run, and how bugs are explained."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave import QamlError, verify
from qaml_dwave.logic.fields import Field
from qaml_dwave.programs.expressions.assumption import assumption
from qaml_dwave.programs.loading import pair_problem
from qaml_dwave.programs.setup.narrowing import narrowed_fields
from qaml_dwave.progress import silent
from qaml_dwave.samplers.by_name import open_annealers
from qaml_dwave.verification.explaining.causes import Explainer
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import RunSettings

OPERATORS = st.sampled_from(["<", "<=", "==", ">=", ">"])
SMALL = {"x": (0, 15)}
WIDE = {"a": (-1000, 1000), "b": (0, 5000), "gear": bool, "mode": ["up", "level", "down"]}


def identity(x):
    return x


def test_an_exception_is_a_finding():
    result = verify(identity, lambda x: x + 0 // (x - 7), inputs=SMALL)
    assert [bug.inputs for bug in result.bugs] == [{"x": 7}]
    assert "ZeroDivisionError" in result.bugs[0].failure


def test_a_failing_specification_is_a_notice_and_spoils_the_proof():
    result = verify(lambda x: x + 0 // (x - 7), identity, inputs=SMALL)
    assert (result.bugs, result.proof) == ((), False)
    assert "specification failed on 1 of 16" in result.notices[-1]


def test_a_specification_that_always_fails_is_an_error():
    with pytest.raises(QamlError, match="failed on every input"):
        verify(lambda x: x // 0, identity, inputs=SMALL, outputs=["y"])


def test_a_logged_difference_that_no_classifier_learns_is_still_confirmed():
    def scatter(x):
        return x * 37 % 101

    def nudged(x):
        return scatter(x) + (scatter(x) == 47)

    sides = []
    for function in (scatter, nudged):
        log = Path(f"{function.__name__}.csv")
        log.write_text("x,y\n" + "".join(f"{x},{function(x)}\n" for x in range(40)))
        sides.append({"python": function, "log": str(log)})
    result = verify(*sides, inputs={"x": (0, 39)}, outputs=["y"], save_logs="saved")
    assert [bug.inputs for bug in result.bugs] == [{"x": 4}]
    assert Path("saved/spec.csv").read_text().startswith(Path("scatter.csv").read_text())


def test_a_part_that_only_some_runs_name_is_compared_too():
    def answering(code):
        return lambda x: {"ok": True, "error": code} if x == 4 else {"ok": True}

    (bug,) = verify(answering(1), answering(2), inputs=SMALL).bugs
    assert (bug.inputs, bug.failure) == ({"x": 4}, "wrong error: 2, not 1")
    for code in (1, 2):
        source = f"def f(x): return dict(ok=1, error={code}) if x == 4 else dict(ok=1)"
        Path(f"side{code}.py").write_text(source)
    assert verify("side1.py:f", "side2.py:f", inputs=SMALL).bugs[0].failure == bug.failure
    assert not verify(lambda x: {"ok": True}, answering(2), inputs=SMALL).proof


@pytest.mark.parametrize("assume", ["0 < y < 10", "y == x", "y == 654321", "x + y == 1000"])
@pytest.mark.parametrize("kind", ["equations", "functions"])
def test_a_bug_is_found_where_legal_inputs_are_rare(assume, kind):
    sides = [{"equations": {"high": text}} for text in ("x > 500", "x > 400")]
    if kind == "functions":
        sides = [lambda x, y: x > 500, lambda x, y: x > 400]
    inputs = {"x": (-10, 2000), "y": (0, 10**6)}
    result = verify(*sides, inputs=inputs, assume=assume, max_bugs=1, explain=False)
    x, y = result.bugs[0].inputs.values()
    met = {"0 < y < 10": 0 < y < 10, "y == x": y == x, "y == 654321": y == 654321}
    assert 400 < x <= 500
    assert met.get(assume, x + y == 1000)


@given(st.integers(-6, 6), st.integers(-6, 6), OPERATORS, OPERATORS)
def test_narrowing_keeps_exactly_the_legal_values(left, right, first, second):
    text, field = f"{left} {first} x {second} {right}", Field.integer("x", -5, 5)
    codes = np.arange(11, dtype=np.uint64)[:, np.newaxis]
    legal = [field.value(code) for code in np.flatnonzero(assumption(text, [field])(codes))]
    try:
        (narrow,) = narrowed_fields([field], text)
    except QamlError:
        assert not legal
    else:
        assert [narrow.value(code) for code in range(narrow.size)] == legal


def test_a_flaky_side_gives_no_bug():
    rng = np.random.default_rng(0)
    result = verify(identity, lambda x: x + int(rng.random() < 0.5), inputs=SMALL)
    assert (result.bugs, result.proof) == ((), False)
    assert {flake.side for flake in result.flaky} == {"impl"}


def test_a_correct_program_runs_each_input_once_and_is_proved():
    calls = Counter()
    result = verify(identity, lambda x: calls.update([x]) or x, inputs=SMALL)
    assert calls == Counter(range(16))
    assert (result.executions, result.proof) == (16, True)


def test_an_interrupt_keeps_the_bugs_and_the_rows():
    def interrupt_when_explaining(message):
        if "share" in message:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        verify("triplex", progress=interrupt_when_explaining, save_logs="rows")
    assert (len(caught.value.result.bugs), caught.value.result.stop_reason) == (9, "interrupted")
    assert len(Path("rows/impl.csv").read_text().splitlines()) == 1 + 64 + 9


def explain(fault, start, budget=1000):
    problem = pair_problem(lambda **_: False, lambda **given: bool(fault(**given)), inputs=WIDE)
    with open_annealers("neal", None, None, 0) as annealers:
        session = Session(problem, RunSettings(budget=budget), *annealers, silent)
    executor = session.executor
    executor.run(executor.codes([(start[0] + 1000, *start[1:])]), "test")
    (cause,) = Explainer(session, None).causes(
        [(run.key, executor.finding(run)) for run in executor.bugs]
    )
    assert fault(**cause.example.inputs)
    assert len(executor.runs) <= budget
    return cause


@pytest.mark.parametrize(
    ("fault", "start", "condition"),
    [
        (lambda a, b, gear, mode: b == 600 and not gear, (-77, 600, 0, 2), "b == 600 and not gear"),
        (
            lambda a, b, gear, mode: -9 <= a < 12 and mode != "up",
            (3, 4000, 1, 1),
            "-9 <= a <= 11 and mode != 'up'",
        ),
        (
            lambda a, b, gear, mode: b > 4990 and mode == "down",
            (3, 4995, 1, 2),
            "b >= 4991 and mode == 'down'",
        ),
        (lambda a, b, gear, mode: b == a + 5, (300, 305, 1, 2), "b == a + 5"),
    ],
)
def test_the_condition_is_put_in_words(fault, start, condition):
    assert explain(fault, start).condition == condition


def test_the_example_is_simplified():
    cause = explain(lambda a, b, gear, mode: b >= 4000 and gear, (-77, 4321, 1, 2))
    assert cause.example.inputs == {"a": 0, "b": 4000, "gear": 1, "mode": "up"}


def test_explaining_stays_within_the_budget():
    assert (
        "b == 600" in explain(lambda a, b, gear, mode: b == 600, (5, 600, 1, 2), budget=4).condition
    )
