"""`train` and `training_hamiltonian`: the training step on its own."""

import contextlib
from collections.abc import Iterator, Mapping

from qaml_dwave.api.methods import method_named
from qaml_dwave.api.problems import ProblemSource, load_problem
from qaml_dwave.embedding.defaults import DEFAULT_WINDOW
from qaml_dwave.errors import InputError, check_whole
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.by_name import SamplerChoice, open_annealers
from qaml_dwave.samplers.options import OptionsChoice
from qaml_dwave.verification.limits import NO_LIMIT, Stop
from qaml_dwave.verification.results.verdict import unchecked_in
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import DEFAULT_BUDGET, RunSettings
from qaml_dwave.verification.stepwise.classifiers import TrainedClassifiers
from qaml_dwave.verification.stepwise.hamiltonians import TrainingHamiltonian


def train(
    problem: ProblemSource,
    sampler: SamplerChoice = "neal",
    *,
    method: str = "layered",
    sampler_options: OptionsChoice = None,
    budget: int = DEFAULT_BUDGET,
    seed: int = 0,
    progress: Progress = silent,
) -> TrainedClassifiers:
    """Train a classifier of each side by annealing.

    A circuit is its own classifier. A side with a log learns from it, and any other from runs on
    random inputs: `verify` chooses its runs, and so learns rare behaviour that these miss.

    Args:
        problem: What `load_problem` returned, a problem file, or a bundled example's name.
        sampler: A sampler's name, ``"module:factory"``, or any dimod sampler.
        method: "layered", or "paper" for the paper's dictionary of three-bit classifiers.
        sampler_options: `SamplerOptions`, or a mapping of them.
        budget: A bound on executions, of which training uses up to seven tenths.
        seed: The same seed gives the same local result.
        progress: Called with a line of text as the work goes on.

    Returns:
        Both classifiers, which give the testing Hamiltonians.

    >>> train("triplex")
    <TrainedClassifiers of 'triplex': spec 9 members, impl 11 members>
    """
    with _session(problem, sampler, sampler_options, method, budget, seed, progress) as session:
        return TrainedClassifiers(session, method_named(method).train(session))


def training_hamiltonian(
    problem: ProblemSource,
    side: str = "impl",
    *,
    method: str = "layered",
    window: int = DEFAULT_WINDOW,
    budget: int = DEFAULT_BUDGET,
    seed: int = 0,
    progress: Progress = silent,
) -> TrainingHamiltonian:
    """Return the first QUBO that training one side would anneal.

    Args:
        problem: What `load_problem` returned, a problem file, or a bundled example's name.
        side: "spec" or "impl".
        method: "layered", or "paper" for the paper's dictionary of three-bit classifiers.
        window: The most variables.
        budget: A bound on executions, for a side that has no log.
        seed: The same seed gives the same Hamiltonian.
        progress: Called with a line of text as the work goes on.

    Returns:
        The Hamiltonian, with its `bqm`.

    >>> training_hamiltonian("triplex", side="spec", window=2).bqm.num_variables
    2
    """
    if side not in ("spec", "impl"):
        raise InputError(f"There is no side {side!r}. Choose 'spec' or 'impl'.")
    check_whole("window", window, 1)
    with _session(problem, "neal", None, method, budget, seed, progress) as session:
        bqm = method_named(method).first_window(session, side, window)
    if not bqm.num_variables:
        session.notices.append("The training rows leave no rule to choose, so it is empty.")
    roles = dict.fromkeys(bqm.variables, "weight")
    title = f"the first training Hamiltonian of {side}"
    return TrainingHamiltonian(session.problem.name, title, bqm, roles, tuple(session.notices))


@contextlib.contextmanager
def _session(
    problem: ProblemSource,
    sampler: SamplerChoice,
    options: OptionsChoice,
    method: str,
    budget: int,
    seed: int,
    progress: Progress,
) -> Iterator[Session]:
    # No finding is reported here, so none may end the gathering of rows.
    settings = RunSettings(method=method, budget=budget, max_bugs=NO_LIMIT, seed=seed)
    if callable(problem) or isinstance(problem, Mapping):
        raise InputError("That is one side. Give both, as load_problem(spec, impl).")
    loaded = load_problem(problem)
    with open_annealers(sampler, None, options, seed) as annealers:
        session = Session(loaded, settings, *annealers, progress)
        try:
            yield session
        except Stop as stop:
            runs = list(session.executor.runs.values())
            why = next(unchecked_in(loaded, runs), f"Its runs ended early ({stop.reason}).")
            raise InputError(
                f"{loaded.name} cannot be trained. {why} `verify` says more."
            ) from None
