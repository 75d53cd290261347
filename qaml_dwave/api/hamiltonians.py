"""A problem's Hamiltonians on their own, to export, embed, tune or diagonalise."""

import dimod
import numpy as np

from qaml_dwave.api.methods import method_named
from qaml_dwave.embedding.defaults import DEFAULT_WINDOW
from qaml_dwave.errors import InputError
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.problem import Problem
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.by_name import SamplerChoice, open_annealers
from qaml_dwave.verification.confirming.executor import Executor
from qaml_dwave.verification.limits import Limits
from qaml_dwave.verification.search.built import Built
from qaml_dwave.verification.search.phase import whole_subproblem
from qaml_dwave.verification.search.pinned import PinnedSearch
from qaml_dwave.verification.search.sampling import InputFilter, Subproblem
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import RunSettings
from qaml_dwave.verification.training.trained import Trained

# No finding is reported here, so none may end the gathering of rows.
_NO_LIMIT = 2**62


def build_hamiltonian(
    problem: Problem,
    phase: str = "testing",
    *,
    method: str = "layered",
    seed: int = 0,
    ancilla_penalty: float | None = None,
    pinned: bool = False,
    side: str = "impl",
    window: int = DEFAULT_WINDOW,
    train_sampler: SamplerChoice = "neal",
    progress: Progress = silent,
) -> Built:
    """Return the testing Hamiltonian, whole or `pinned`, or a side's first training BQM."""
    settings = RunSettings(
        method=method, max_bugs=_NO_LIMIT, ancilla_penalty=ancilla_penalty, seed=seed
    )
    with open_annealers(train_sampler, None, None, seed) as annealers:
        session = Session(problem, settings, *annealers, progress)
        if phase == "training":
            bqm = method_named(method).first_window(session, side, window)
            if not bqm.num_variables:
                session.notices.append("The training rows leave no rule to choose, so it is empty.")
            return Built(bqm, dict.fromkeys(bqm.variables, "weight"), notices=(*session.notices,))
        trained = method_named(method).train(session)
    judge = session.legal_only(trained.pair.differ if trained.pair else _real_difference(problem))
    question = _first_pinned(session, trained, judge) if pinned else whole_subproblem(trained)
    if trained.pair and not trained.pair.outputs:
        session.notices.append("Both sides have the same model, so every state has energy 0.")

    def useful(samples: dimod.SampleSet) -> BoolArray:
        return judge(question.decode(samples, np.random.default_rng(seed)))

    hamiltonian, notices = question.hamiltonian, (*session.notices, *trained.notices)
    return Built(hamiltonian.bqm(ancilla_penalty), hamiltonian.roles, hamiltonian, useful, notices)


def _first_pinned(session: Session, trained: Trained, judge: InputFilter) -> Subproblem:
    if trained.pair and trained.pair.outputs:
        search = PinnedSearch(trained.pair, session.input_sampler, judge, session.executor.legal)
        for question in search.subproblems():
            if question.hamiltonian.variables:
                return question
    raise InputError(f"{session.problem.name} has no pinned Hamiltonian. Leave out --pinned.")


def _real_difference(problem: Problem) -> InputFilter:
    executor = Executor(problem, Limits(RunSettings(budget=_NO_LIMIT, max_bugs=_NO_LIMIT)))

    def differ(codes: Codes) -> BoolArray:
        executor.run(codes, "hamiltonian")
        return executor.are_bugs(codes)

    return differ
