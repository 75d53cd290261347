"""What `verify` would send to Leap: a simulation for the likely cost, and counts for the most."""

import math

from qaml_dwave.api.methods import method_named
from qaml_dwave.api.verifying import run_problem
from qaml_dwave.embedding.defaults import DEFAULT_WINDOW
from qaml_dwave.learning.layered import THOROUGH, most_rounds
from qaml_dwave.programs.problem import Problem
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.by_name import open_annealers
from qaml_dwave.samplers.leap.dry_run import Allowance, DryRun, dry_running
from qaml_dwave.samplers.options import SamplerOptions
from qaml_dwave.verification.guided import most_anneals
from qaml_dwave.verification.guided.rounds import ROUND_EFFORT
from qaml_dwave.verification.results.result import Result
from qaml_dwave.verification.run import is_climbing, is_guided
from qaml_dwave.verification.search.schedule import COSTLY_CALLS, ON_CHIP
from qaml_dwave.verification.search.whole import LARGEST_WHOLE, MOST_WHOLE_ANNEALS, WHOLE_EFFORT
from qaml_dwave.verification.settings import RunSettings


def estimate_run(
    problem: Problem,
    settings: RunSettings,
    sampler: str,
    train_sampler: str | None,
    options: SamplerOptions,
    progress: Progress = silent,
) -> DryRun:
    """Submit nothing. The programs are run, since their answers decide what is annealed."""
    with (
        dry_running() as runner,
        open_annealers(sampler, train_sampler, options, settings.seed) as annealers,
    ):
        result = run_problem(problem, settings, annealers, progress=progress)
    return runner.estimate(
        _allowances(problem, settings, result, train_sampler or sampler, sampler)
    )


def _allowances(
    problem: Problem, settings: RunSettings, simulated: Result, trainer: str, tester: str
) -> list[Allowance] | None:
    """Return the caps on anneals, or None where the budget is the only bound that is known."""
    size = simulated.hamiltonian
    if size is None or settings.method == "paper" or is_climbing(problem, settings):
        return None
    if is_guided(problem, method_named(settings.method)):
        # Its Hamiltonians grow with the rows, and a hybrid job's price grows with them.
        if tester == "hybrid":
            return None
        training, testing = most_anneals(problem, settings)
        return [
            Allowance(trainer, training, THOROUGH.reads, DEFAULT_WINDOW),
            Allowance(tester, testing, ROUND_EFFORT.reads, size.variables),
        ]
    # A side with held-out rows is learned twice.
    rounds = sum(
        most_rounds(len(side.rules)) * (2 if side.held_out_rows else 1)
        for side in simulated.classifiers.values()
    )
    schedule = COSTLY_CALLS if tester == "hybrid" else ON_CHIP
    learned = math.ceil(schedule.most_anneals * settings.effort)
    return [
        Allowance(trainer, rounds, THOROUGH.reads, DEFAULT_WINDOW),
        Allowance(tester, MOST_WHOLE_ANNEALS, WHOLE_EFFORT.reads, LARGEST_WHOLE),
        Allowance(tester, learned, schedule.first.reads, schedule.largest),
    ]
