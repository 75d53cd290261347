"""The bundled examples, against the paper's bugs and against their own programs."""

import runpy
from pathlib import Path

import dimod
import pytest

from qaml_dwave import QamlError, SamplerOptions, verify
from tests.support.circuits import word

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "qaml_dwave" / "examples"
NINE_BUGS = {
    *("011101100", "011110010", "011111111", "101011001", "101110010"),
    *("101111111", "110011001", "110101100", "110111111"),
}


def vectors(result):
    return {"".join(map(str, [*bug.inputs.values(), *bug.impl.values()])) for bug in result.bugs}


class Zeros(dimod.Sampler):
    parameters = properties = {}  # noqa: RUF012

    def sample(self, bqm):
        return dimod.SampleSet.from_samples_bqm(dict.fromkeys(bqm.variables, 0), bqm)


@pytest.mark.parametrize("sampler", ["neal", "exact", "tabu", "sqa", "dimod:ExactSolver"])
def test_triplex_has_exactly_the_nine_bugs(sampler):
    result = verify("triplex", sampler=sampler, sampler_options=SamplerOptions(reads=48))
    assert vectors(result) == NINE_BUGS
    assert {bug.found_by for bug in result.bugs} == {"hamiltonian"}
    assert [(c.vectors, c.vector_errors) for c in result.classifiers.values()] == [(512, 0)] * 2
    assert result.executions == 9


def test_the_bugs_come_from_the_sampler_and_not_from_the_tables():
    assert not verify("triplex", sampler=Zeros(), train_sampler="neal").bugs


def test_a_seed_repeats_and_another_seed_differs():
    first, again, other = (verify("triplex", seed=seed) for seed in (5, 5, 6))
    assert first == again
    assert first.bugs != other.bugs


@pytest.mark.parametrize(
    ("limit", "bugs", "reason"),
    [
        ({"budget": 4}, 4, "budget"),
        ({"max_bugs": 2}, 2, "max_bugs"),
        ({"time_limit": 1e-9}, 0, "time_limit"),
    ],
)
def test_limits_stop_the_search_and_say_so(limit, bugs, reason):
    result = verify("triplex", **limit)
    assert (len(result.bugs), result.stop_reason, result.proof) == (bugs, reason, False)
    assert result.executions <= limit.get("budget", 9)


@pytest.mark.parametrize(
    "setting", [{"budget": 0}, {"method": "papr"}, {"effort": float("nan")}, {"sampler": "nael"}]
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(QamlError, match=next(iter(setting))):
        verify("triplex", **setting)


def test_four_frames_learned_from_disjoint_logs_give_candidates_that_are_confirmed():
    search = verify("triplex-4").search
    assert search.confirmed >= max(100, 0.95 * search.candidates)


def test_the_comparators_top_suspect_is_a_true_bug():
    result = verify("comparator", effort=0.2)
    top = result.suspects[0]
    assert word(top.inputs, "a") == word(top.inputs, "b")
    assert (top.inputs["a0"], top.spec, top.impl) == (1, {"greater": 0}, {"greater": 1})
    assert not result.bugs
    assert all(each.held_out_error == 0 for each in result.classifiers.values())


def test_the_bundled_logs_are_what_their_programs_write():
    writer = runpy.run_path(str(ROOT / "scripts" / "write_examples.py"))
    for example, program, rows in writer["LOGGED"]:
        logs = writer["logs"](example, program, rows)
        assert logs == {file: (EXAMPLES / example / file).read_text() for file in logs}
    spec, impl = (
        {line[:23] for line in (EXAMPLES / "triplex-4" / file).read_text().splitlines()[1:]}
        for file in ("spec.csv", "impl.csv")
    )
    assert (len(spec), len(impl), len(spec & impl)) == (1500, 1500, 0)
