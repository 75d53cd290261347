"""The guided loop as users meet it: what it finds, what it spends, and when it stops."""

import dimod
import pytest

from qaml_dwave import verify
from qaml_dwave.errors import InputError
from qaml_dwave.programs.loading import pair_problem
from qaml_dwave.verification.guided import most_anneals
from qaml_dwave.verification.settings import RunSettings

INPUTS = {"level": (-500, 5000), "limit": (0, 5000), "armed": bool, "mode": ["a", "b", "c"]}


def alarm(level, limit, armed, mode):
    return armed and mode == "b" and 600 < level < limit


def late_alarm(level, limit, armed, mode):
    return armed and mode == "b" and 600 <= level < limit


def inputs_run(**options):
    seen = []

    def spy(**inputs):
        seen.append(tuple(inputs.values()))
        return alarm(**inputs)

    return seen, verify(alarm, spy, inputs=INPUTS, outputs=["alarm"], **options)


def test_the_bundled_fault_is_found_in_most_seeds():
    """Uniform inputs would expose it in about one run of 200."""
    results = [verify("gear-alert", max_bugs=1, explain=False, seed=seed) for seed in range(4)]
    bugs = [bug.inputs for result in results for bug in result.bugs]
    assert len(bugs) >= 3
    assert {(bug["height"], bug["phase"]) for bug in bugs} == {(600, "approach")}


def table(offsets):
    def advise(band, gap, own, other, valid):
        return "climb" if valid and own < other and gap >= 400 + offsets[band] else "clear"

    return advise


def fare(far, surcharge):
    def price(distance, weight, express):
        return 7 * distance + 3 * weight + (surcharge if express and distance >= far else 0)

    return price


def lease(grace):
    def state(now, expiry, signed):
        return "live" if now < expiry else "grace" if now - expiry < grace and signed else "over"

    return state


WIDE = (-(2**63), 2**63 - 1)
BANDED = {"band": (0, 3), "gap": (0, 2000), "own": (0, 9999), "other": (0, 9999), "valid": bool}
FARED = {"distance": (0, 9999), "weight": (0, 999), "express": bool}
RARE_FAULTS = {
    "table entry": (table((0, 100, 240, 373)), table((0, 100, 240, 374)), BANDED),
    "jump": (fare(3217, 900), fare(3218, 900), FARED),
    "drop": (fare(3217, -900), fare(3218, -900), FARED),
    "64 bits": (lease(3600), lease(3601), {"now": WIDE, "expiry": WIDE, "signed": bool}),
}


@pytest.mark.parametrize(("spec", "impl", "inputs"), RARE_FAULTS.values(), ids=RARE_FAULTS)
def test_a_number_that_is_off_by_one_is_found_in_most_seeds(spec, impl, inputs):
    options = {"inputs": inputs, "budget": 600, "max_bugs": 1, "explain": False}
    assert sum(bool(verify(spec, impl, seed=seed, **options).bugs) for seed in range(5)) >= 4


def test_a_second_fault_is_found_after_the_first():
    def twice_wrong(level, limit, armed, mode):
        return armed and mode == "b" and 600 <= level <= limit

    bugs = [bug.inputs for bug in verify(alarm, twice_wrong, inputs=INPUTS, budget=500).bugs]
    assert any(bug["level"] == 600 != bug["limit"] for bug in bugs)
    assert any(bug["level"] == bug["limit"] != 600 for bug in bugs)


def test_a_seed_repeats_and_no_input_runs_twice():
    seen, result = inputs_run(budget=200, seed=3)
    assert len(seen) == len(set(seen)) == result.executions == 200
    assert (result.stop_reason, result.proof, result.bugs) == ("budget", False, ())
    assert seen == inputs_run(budget=200, seed=3)[0] != inputs_run(budget=200, seed=4)[0]


def test_sides_that_never_differed_are_shown_one_model():
    spec, impl = inputs_run(budget=200)[1].classifiers.values()
    assert spec.rules == impl.rules != {}
    assert spec.rows == impl.rows == 200


def test_only_legal_inputs_run_however_few_they_are():
    seen, result = inputs_run(budget=150, assume="level + limit == 3000 and armed")
    assert result.executions == 150
    assert all(level + limit == 3000 and armed for level, limit, armed, _ in seen)


def test_legal_inputs_that_no_random_draw_meets_are_reached():
    inputs = {"a": WIDE, "b": WIDE}
    options = {"inputs": inputs, "outputs": ["y"], "assume": "a == b", "budget": 60}
    assert verify(lambda a, b: a > 5, lambda a, b: b > 5, **options).executions == 60


def test_an_assumption_that_nothing_meets_is_an_error():
    with pytest.raises(InputError, match="assume"):
        inputs_run(assume="level > limit + 9000")


@pytest.mark.parametrize(
    ("budget", "assume", "executions", "proof"),
    [(100, None, 100, True), (99, None, 99, False), (60, "x < y", 45, True), (1, None, 1, False)],
)
def test_a_proof_needs_every_legal_input(budget, assume, executions, proof):
    inputs = {"x": (0, 9), "y": (0, 9)}
    result = verify(
        lambda x, y: x + y, lambda x, y: y + x, inputs=inputs, budget=budget, assume=assume
    )
    assert (result.executions, result.proof) == (executions, proof)


def test_a_crash_is_a_bug_unless_the_specification_fails_too():
    def spec(x, y):
        return x > 700, 1000 // (y % 50), f"code {y // 30}"

    def impl(x, y):
        return x > 700 + 0 // (x - 701), 1000 // (y % 50), f"code {y // 30}"

    result = verify(spec, impl, inputs={"x": (0, 9999), "y": (0, 999)}, budget=400)
    assert {(bug.inputs["x"], bug.failure is not None) for bug in result.bugs} == {(701, True)}


def test_hundreds_of_fields():
    inputs = {f"x{at}": [bool, (-1000, 1000), ["p", "q"], (5, 5)][at % 4] for at in range(200)}

    def side(limit):
        return lambda **given: given["x0"] and given["x101"] > limit

    result = verify(side(250), side(251), inputs=inputs, budget=400, max_bugs=1, explain=False)
    assert result.bugs[0].inputs["x101"] == 251


class Silent(dimod.Sampler):
    parameters = properties = {}  # noqa: RUF012

    def sample(self, bqm):
        return dimod.SampleSet.from_samples_bqm([], bqm)


@pytest.mark.parametrize("sampler", ["neal", "random", "exact", Silent()])
def test_every_sampler_finds_the_bug_within_the_stated_calls(sampler):
    options = {"inputs": INPUTS, "budget": 300, "explain": False}
    result = verify(alarm, late_alarm, sampler=sampler, train_sampler="tabu", **options)
    assert {bug.inputs["level"] for bug in result.bugs} == {600}
    problem = pair_problem(alarm, late_alarm, inputs=INPUTS)
    training, testing = most_anneals(problem, RunSettings(budget=300))
    assert result.samplers[0].calls <= training
    assert result.samplers[1].calls <= testing


def test_the_annealer_reaches_what_only_the_known_side_does():
    names = [f"x{at}" for at in range(40)]
    terms = [name if at % 3 else f"~{name}" for at, name in enumerate(names)]
    spec = {"equations": {"y": " & ".join(terms)}}
    result = verify(spec, lambda **_: False, inputs=dict.fromkeys(names, bool), budget=100)
    assert result.bugs[0].found_by in ("hamiltonian", "implication")


def test_a_saved_log_is_trained_from(tmp_path):
    (tmp_path / "a.py").write_text("def f(x, y):\n    return x > 600 and y < 20\n")
    side, inputs = f"{tmp_path / 'a.py'}:f", {"x": (0, 999), "y": (0, 999)}
    verify(side, side, inputs=inputs, budget=200, save_logs=tmp_path)
    spec = {"python": side, "log": str(tmp_path / "spec.csv")}
    result = verify(spec, lambda x, y: False, inputs=inputs, budget=30, explain=False)
    assert result.bugs[0].found_by == "log"
    assert result.classifiers["spec"].rows >= 200
