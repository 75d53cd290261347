"""`worst_case_hamiltonian`: the learned Hamiltonian of a numeric difference, on its own."""

import contextlib

from qaml_dwave.api.problems import ProblemSource, load_problem
from qaml_dwave.programs.problem import Problem
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.by_name import SamplerChoice, open_annealers
from qaml_dwave.samplers.options import OptionsChoice
from qaml_dwave.verification.limits import NO_LIMIT, Stop
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import DEFAULT_BUDGET, RunSettings
from qaml_dwave.verification.stepwise.worst_case import WorstCaseHamiltonian, learned_hamiltonian
from qaml_dwave.verification.worst_case.loop import ErrorSearch


def worst_case_hamiltonian(
    problem: ProblemSource,
    sampler: SamplerChoice = "neal",
    *,
    sampler_options: OptionsChoice = None,
    budget: int = DEFAULT_BUDGET,
    seed: int = 0,
    progress: Progress = silent,
) -> WorstCaseHamiltonian:
    """Search for the worst case as `verify` does, and return the Hamiltonian that it has learned.

    Args:
        problem: What `load_problem` returned, a problem file, or a bundled example's name.
        sampler: A sampler's name, ``"module:factory"``, or any dimod sampler.
        sampler_options: `SamplerOptions`, or a mapping of them.
        budget: The most distinct inputs to run.
        seed: The same seed gives the same local result.
        progress: Called with a line of text as the work goes on.

    Returns:
        The Hamiltonian, for `embed`, `tune` or any sampler.

    >>> worst_case_hamiltonian("dot-product", budget=50).roles["a1 bit 0"]
    'input'
    """
    settings = RunSettings(budget=budget, max_bugs=NO_LIMIT, seed=seed, worst_case=True)
    loaded = problem if isinstance(problem, Problem) else load_problem(problem, buses=True)
    with open_annealers(sampler, None, sampler_options, seed) as annealers:
        session = Session(loaded, settings, *annealers, progress)
        search = ErrorSearch(session)
        with contextlib.suppress(Stop):
            search.to_worst_case()
        return learned_hamiltonian(session, search)
