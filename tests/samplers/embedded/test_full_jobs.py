"""Models that share a job, anneals in reverse, and what is done to their reads."""

import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.embedding.chain_strength import uniform_torque_compensation
from hypothesis import given, settings
from hypothesis import strategies as st

from qaml_dwave.embedding.chips.scaling import range_usage
from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.samplers.annealer import Effort, Task
from qaml_dwave.samplers.by_name import open_annealer
from qaml_dwave.samplers.embedded.chain_strength import strength_of_each


def chip(topology="pegasus", size=4, **options):
    return open_annealer(f"virtual-{topology}", 0, {"chip_size": size, "descent": False, **options})


def model(size, seed, scale=1):
    return scale * dimod.generators.gnp_random_bqm(size, 0.7, "SPIN", random_state=seed)


def plan(annealer, *requests):
    tasks = {number: Task(*request, number) for number, request in enumerate(requests)}
    return annealer.planner.plan(tasks)[0]


def test_models_of_any_scale_share_a_job_and_each_reaches_its_own_ground_state():
    models = [model(6, 0, 1e-3), model(7, 1, 1e3).binary.copy(), model(5, 2)]
    requests = [(bqm, Effort(reads=reads)) for bqm, reads in zip(models, (40, 64, 7), strict=True)]
    annealer = chip()
    (job,) = plan(annealer, *requests)
    assert job.reads < 20
    for part in job.parts:
        for problem in part.problems(annealer.chip):
            assert max(range_usage(problem, annealer.chip).values()) == pytest.approx(1)
    for (bqm, effort), samples in zip(requests, annealer.sample_many(requests), strict=True):
        assert len(samples) == effort.reads
        assert samples.first.energy == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy)


def test_larger_models_that_faults_keep_from_moving_take_a_quarter_each():
    ladder = dimod.generators.ran_r(1, nx.ladder_graph(62), seed=0)
    annealer = chip("zephyr", 8, broken_qubits=0.08)
    (job,) = plan(annealer, *[(ladder, Effort(reads=8))] * 3)
    assert len(set().union(*job.chains)) == job.qubits
    assert annealer.sampler.sample(job.problem(annealer.chip))


def test_models_that_are_empty_or_too_large_keep_their_places():
    models = [dimod.BQM("SPIN"), model(12, 0), model(3, 0), model(4, 0)]
    empty, refused, *rest = chip("chimera", 1).sample_many([(m, Effort(4)) for m in models])
    assert not empty.variables and isinstance(refused, TooLargeError)
    assert [len(samples.variables) for samples in rest] == [3, 4]


@settings(max_examples=15)
@given(
    st.lists(st.tuples(st.integers(1, 7), st.integers(1, 30_000)), min_size=1, max_size=6),
    st.sampled_from([None, 3]),
)
def test_a_plan_gives_every_read_once_on_disjoint_qubits(sizes_and_reads, reversals):
    annealer = chip("chimera", 3, broken_qubits=0.03, spin_reversals=reversals)
    jobs = plan(annealer, *[(model(size, 0), Effort(reads)) for size, reads in sizes_and_reads])
    planned = [0] * len(sizes_and_reads)
    for job in jobs:
        assert len(set().union(*job.chains)) == job.qubits and job.reads <= 10_000
        for part in job.parts:
            assert part.reads <= job.reads * len(part.copies)
            planned[part.task] += part.reads
    assert planned == [reads for _, reads in sizes_and_reads]


@pytest.mark.parametrize("reversals", [0, 2])
def test_each_copy_anneals_in_reverse_from_its_own_state(reversals):
    # Two triangles of strong ferromagnetic couplings have four minima.
    bqm = dimod.BQM({}, dict.fromkeys(["ab", "bc", "ca", "xy", "yz", "zx"], -1), 0, "SPIN").binary
    states = [[0, 0, 0, 1, 1, 1], [1, 1, 1, 1, 1, 1]]
    start = dimod.SampleSet.from_samples_bqm((states, list("abcxyz")), bqm)
    annealer = chip(spin_reversals=reversals, reverse_schedule=[(0, 1), (1, 0.9), (2, 1)])
    back, forward = annealer.sample_many(
        [(bqm, Effort(40, initial_states=s)) for s in (start, None)]
    )
    assert annealer.takes_initial_states
    assert np.unique(back.record.sample, axis=0).tolist() == states
    assert len(forward.aggregate()) == 4


def test_each_chain_is_held_by_its_own_torque():
    star = dimod.BQM({}, {("hub", str(leaf)): 2 for leaf in range(9)}, 0, "SPIN")
    strengths = strength_of_each(star, uniform_torque_compensation(star))
    assert (strengths["hub"], strengths["0"]) == pytest.approx((1.414 * 6, 1.414 * 2))
    annealer = chip("chimera", 2, per_chain_strength=True, copies=1)
    (job,) = plan(annealer, (model(7, 0), Effort()))
    problem, (part,) = job.problem(annealer.chip), job.parts
    wanted = strength_of_each(part.model, part.chain_strength)
    ratios = [
        problem.quadratic[coupler] / wanted[variable]
        for variable, chain in part.copies[0].items()
        for coupler in annealer.chip.couplers_among(chain)
    ]
    assert len(ratios) > 3 and ratios == pytest.approx([ratios[0]] * len(ratios))


@pytest.mark.parametrize(
    ("name", "options"),
    [("virtual-chimera", {"chip_size": 4, "noise": 0.5}), ("random", {"descent": True})],
)
def test_a_descent_ends_at_local_minima_and_is_accounted_for(name, options):
    bqm, annealer = model(9, 3), open_annealer(name, 0, options)
    samples = annealer.sample(bqm, Effort(reads=50))
    before = samples.info["before_descent"]
    raw = open_annealer(name, 0, {**options, "descent": False}).sample(bqm, Effort(reads=50))
    assert np.array_equal(before.record, raw.record)
    dimod.testing.assert_sampleset_energies(samples, bqm)
    for read in samples.data():
        flips = [{**read.sample, v: -read.sample[v]} for v in bqm.variables]
        assert bqm.energies(flips).min() >= read.energy
    rates, lowest = annealer.usage.descent, samples.first.energy + 1e-9
    assert rates.lowered == (samples.record.energy < before.record.energy - 1e-9).sum() > 0
    assert rates.lowest_before == (before.record.energy < lowest).sum()
    assert rates.lowest_after == (samples.record.energy < lowest).sum()


def test_a_parameter_that_the_virtual_chip_does_not_simulate_is_refused():
    with pytest.raises(InputError, match="takes no parameter 'flux_biases'"):
        chip(solver_parameters={"flux_biases": [0]})
