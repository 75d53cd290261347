import itertools
import json

import dimod
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qaml_dwave.embedding.chips.chip import virtual_chip
from qaml_dwave.samplers.embedded.job import Job, JobPart
from qaml_dwave.samplers.options import CHAIN_BREAK_METHODS

CHIP = virtual_chip("chimera", 1)
CHAINS = {"c": (0, 4), "a": (1, 5), "b": (2,)}
QUBITS = [0, 4, 1, 5, 2]
MODEL = dimod.BQM({"c": 1, "a": -2, "b": 0.5}, {"ca": 1, "ab": -1.5, "bc": 2}, 3, "SPIN")


def job(method="majority", flips=(), model=MODEL, seed=0):
    return Job((JobPart(0, model, (CHAINS,), 2000, 4.0, flips=tuple(flips)),), method, 2000, seed)


def answer(*rows, times=1):
    counts = [times] * len(rows)
    return dimod.SampleSet.from_samples((rows, QUBITS), "SPIN", 0, num_occurrences=counts)


@given(st.sampled_from(CHAIN_BREAK_METHODS), st.sets(st.sampled_from("abc")))
def test_unbroken_states_keep_their_energy_under_any_reversal(method, flips):
    sent = job(method, flips)
    problem, shifts = sent.problem(CHIP), []
    problem.scale(-4.0 / problem.quadratic[0, 4])
    for c, a, b in itertools.product((-1, 1), repeat=3):
        state = answer([c, c, a, a, b])
        shifts.append(sent.decode(state)[0].first.energy - problem.energies(state)[0])
    assert shifts == pytest.approx([MODEL.offset + 2 * 4.0] * 8)


def test_chain_strength_is_in_spin_units_and_reversal_leaves_it_alone():
    problem = job(flips="ab").problem(CHIP)
    assert problem.quadratic[0, 4] == problem.quadratic[1, 5] == -8 * problem.linear[0]


def test_a_tied_vote_falls_either_way():
    samples = job().decode(answer([1, -1, -1, 1, 1], times=2000))[0]
    assert np.abs(samples.record.sample[:, :2].mean(axis=0)).max() < 0.1
    assert set(samples.record.chain_break_fraction) == {2 / 3}


def test_a_tie_in_energy_falls_either_way():
    flat = dimod.BQM(dict.fromkeys(CHAINS, 0), {}, 0, "SPIN")
    jobs = [job("energy", model=flat, seed=seed) for seed in range(12)]
    assert {each.decode(answer([1, -1, 1, 1, 1]))[0].first.sample["c"] for each in jobs} == {-1, 1}


@pytest.mark.parametrize(("others", "best"), [(1, -1), (-1, 1)])
def test_the_energy_method_takes_the_lower_value(others, best):
    samples = job("energy").decode(answer([1, -1, others, others, others], times=5))[0]
    assert {sample["c"] for sample in samples.samples()} == {best}


def test_discarded_reads_still_count_in_the_break_rate():
    samples = job("discard").decode(answer([1, -1, 1, 1, 1], [1, 1, 1, 1, 1]))[0]
    assert len(samples) == 1
    assert samples.info["chain_break_rate"] == pytest.approx(1 / 6)


def test_a_saved_job_decodes_exactly_as_the_original():
    sent, reads = job(flips="a"), answer([1, -1, -1, 1, 1], [-1, -1, 1, -1, 1], times=9)
    saved = Job.from_json(json.loads(json.dumps(sent.to_json())))
    assert saved.problem(CHIP) == sent.problem(CHIP)
    assert np.array_equal(saved.decode(reads)[0].record, sent.decode(reads)[0].record)
