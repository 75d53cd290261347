import itertools
import random
import signal
from types import SimpleNamespace

import pytest

from qaml_dwave import QamlError, verify
from qaml_dwave.files import deadline
from qaml_dwave.logic.columns import pack, unpack
from qaml_dwave.logic.network import Network
from qaml_dwave.programs.loading import pair_problem
from qaml_dwave.verification import limits, run
from qaml_dwave.verification.proving import satisfying
from qaml_dwave.verification.proving.miter import build_miter
from qaml_dwave.verification.proving.satisfying import Satisfier
from qaml_dwave.verification.proving.solver import Work
from tests.support.circuits import adder
from tests.support.expressions import ARITHMETIC, LOGIC, python_gives, random_expression
from tests.support.sides import every_input, write

SMALL = {"p": bool, "n": (-2, 3), "m": (5, 9), "mode": ["up", "down", "hold"]}
LEAVES = ["p", "n", "m", "3", "(n > 1)", "(mode == 'up')", "(mode != 'hold')", "(n + 6 < m)"]
WIDE = {"a": "uint32", "b": "uint32"}
HARD = "a * (b + 1)", "a * b + a"


def sides(*texts):
    return [{"equations": {"y": text}} for text in texts]


def compare(spec, impl, inputs=WIDE, **settings):
    return verify(*sides(spec, impl), inputs=inputs, **{"explain": False, "budget": 40} | settings)


def every_solution(network, goal):
    work = Work()
    work.left = 1e9
    satisfier = Satisfier(network, goal, work)
    while (values := satisfier.find()) is not None:
        yield values
        satisfier.exclude(values)


def test_the_miter_holds_exactly_where_python_says_that_equations_differ():
    rng, differing = random.Random(1), []
    for _ in range(40):
        spec, other, assume = (random_expression(rng, LEAVES, LOGIC + ARITHMETIC, 2) for _ in "123")
        impl = rng.choice([f"{other} if n == 2 and m > 7 else {spec}", f"{spec} + m - m"])
        problem = pair_problem(*sides(spec, impl), inputs=SMALL, assume=f"p or {assume}")
        codes, miter = every_input(problem), build_miter(problem)
        values = (python_gives(t, problem.fields, codes) for t in (spec, impl, f"p or {assume}"))
        rows = [row for row in zip(codes.tolist(), *values, strict=True) if row[3]]
        for goal, expected in (
            (miter.differs, [row for row, s, i, _ in rows if s is not None and s != i]),
            (miter.unjudged[0], [row for row, s, i, _ in rows if s is None and i is not None]),
        ):
            found = map(miter.digits.decode, every_solution(miter.digits.network, goal))
            assert sorted(each[0].tolist() for each in found) == expected, (spec, impl, assume)
        differing.append(any(s != i for _, s, i, _ in rows))
    assert 5 < sum(differing) < 35


def test_sweeping_keeps_a_function_that_simulation_cannot_tell_from_others(monkeypatch):
    monkeypatch.setattr(satisfying, "_FIRST_TRY", 1)
    monkeypatch.setattr(Satisfier, "_spread", lambda _, names: dict.fromkeys(names, 0))
    rng = random.Random(2)
    for _ in range(40):
        network = Network()
        wires = [network.input(name) for name in "abcde"]
        for _ in range(30):
            gate = rng.choice([network.and_, network.and_, network.xor])
            wires.append(gate(*(wire ^ rng.randint(0, 1) for wire in rng.sample(wires[-9:], 2))))
        goal = network.and_(wires[-1], wires[-2] ^ 1)
        inputs = {n: pack([row >> at & 1 for row in range(32)]) for at, n in enumerate("abcde")}
        truth = unpack(network.evaluate([goal], inputs, 32)[0], 32).nonzero()[0].tolist()
        found = every_solution(network, goal)
        assert sorted(sum(v << at for at, v in enumerate(each.values())) for each in found) == truth


def test_restructured_circuits_are_proved_without_annealing_and_identical_ones_at_once():
    spec, impl = write("a.bench", adder(32)), write("b.bench", adder(32, with_xor=False))
    result = verify(spec, impl)
    assert (result.stop_reason, result.proof, result.search.reads) == ("sat", True, 0)
    result = verify(spec, spec, prove=False)
    assert (result.stop_reason, result.proof) == ("same_models", True)


@pytest.mark.parametrize(
    ("spec", "impl", "assume"),
    [
        ("(a + b) // 2", "(a & b) + ((a ^ b) >> 1)", None),
        ("a * b", "b * a", None),
        ("'high' if a > b else 'low'", "'low' if a - b < 1 else 'high'", None),
        ("a + b", "(a + b) % 2 ** 32", "a + b < 2 ** 32"),
        ("a - b", "0", "a * 3 + b == 4000000004 and a == b"),
        ("a + 1", "1 + a", lambda b: b % 2),
    ],
)
def test_arithmetic_is_proved(spec, impl, assume):
    result = compare(spec, impl, assume=assume)
    assert (result.stop_reason, result.proof) == ("sat", True)


def test_the_solver_lists_the_few_bugs_that_the_search_missed():
    needle = "a + b + (a * 7 + b == 1234567891 and 5 < b < 22)"
    result = compare("a + b", needle)
    assert sorted(bug.inputs["b"] for bug in result.bugs) == [
        b for b in range(6, 22) if (1234567891 - b) % 7 == 0
    ]
    assert {bug.found_by for bug in result.bugs} == {"sat"}
    assert result.stop_reason == "sat"
    assert compare("a + b", needle, budget=1).bugs
    assert not compare("a + b", needle, prove=False).bugs


def test_a_division_by_zero_on_one_side_is_never_proved_away():
    sound, failing = "a + b", "a + b + 0 // (a * 3 - 3000000021)"
    assert "divides by zero" in compare(sound, failing, max_bugs=1).bugs[0].failure
    result = compare(failing, sound)
    assert (result.bugs, result.proof) == ((), False)
    assert "a=1000000007" in result.unchecked[0]
    assert compare(failing, sound, raises="compare", max_bugs=1).bugs[0].inputs["a"] == 1000000007
    assert not compare(failing, failing).proof
    assert compare(failing, failing, raises="compare").proof
    with pytest.raises(QamlError, match="failed on every input"):
        compare("a // (b - b)", "a // 0")


@pytest.mark.parametrize("impl", ["a > 5", "a > 6", "a + 1 > 6"])
@pytest.mark.parametrize("assume", ["a + b < a", lambda a: a < 0], ids=["written", "function"])
def test_an_assumption_that_no_input_meets_is_never_a_proof(impl, assume):
    if callable(assume):
        result = compare("a > 5", impl, assume=assume, effort=0.01)
        assert (result.stop_reason, result.proof) == ("undecided", False)
    else:
        with pytest.raises(QamlError, match="no input was found"):
            compare("a > 5", impl, assume=assume)


def test_an_assumption_without_gates_filters_the_solvers_inputs():
    inputs = {**WIDE, "gear": (0, 4)}
    spec, impl = "a + b", "a + b + (gear == 3)"
    assert compare(spec, impl, inputs, assume=lambda gear: gear != 3).stop_reason == "sat"
    result = compare(spec, impl, inputs, assume=lambda a, gear: gear != 3, effort=0.01, budget=1)
    assert (result.stop_reason, result.bugs) == ("undecided", ())
    assert any("cannot read this assumption" in notice for notice in result.notices)


def test_what_the_solver_cannot_do_is_said():
    result = compare(*HARD, effort=0.005, budget=1)
    assert (result.stop_reason, result.proof) == ("undecided", False)
    result = compare("a / 2", "a * 0.5", budget=10)
    assert not result.proof
    assert "cannot take the spec equations, since it computes in floating" in result.notices[0]


def test_the_time_limit_interrupts_the_solver():
    assert compare(*HARD, effort=1e6, time_limit=0.2).stop_reason == "time_limit"


def test_loading_counts_towards_the_time_limit(monkeypatch):
    spec, impl = write("a.bench", adder(32)), write("b.bench", adder(32, with_xor=False))
    clock = itertools.chain([1.0], itertools.repeat(100.0))
    for module in (deadline, limits):
        monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=clock.__next__))
    assert verify(spec, impl, time_limit=20).stop_reason == "time_limit"
    monkeypatch.setattr(deadline.time, "monotonic", itertools.count(1).__next__)
    monkeypatch.setattr(deadline, "_ITEMS_BETWEEN_CHECKS", 10)
    with pytest.raises(QamlError, match=r"a\.bench: the time limit passed while it was being read"):
        verify(spec, impl, time_limit=20)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
def test_ctrl_c_interrupts_the_solver():
    before = signal.signal(signal.SIGVTALRM, lambda *_: signal.raise_signal(signal.SIGINT))
    # It repeats, since Python drops an interrupt that lands in a finalizer.
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.2, 2)
    try:
        with pytest.raises(run.Interrupted) as caught:
            compare(*HARD, effort=1e6, time_limit=30)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert caught.value.result.stop_reason == "interrupted"
