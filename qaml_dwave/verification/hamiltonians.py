"""A problem's Hamiltonians on their own, to export, embed, tune or diagonalise."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import dimod
import numpy as np

from qaml_dwave.annealing.annealer import DEFAULT_WINDOW
from qaml_dwave.annealing.samplers import SamplerChoice
from qaml_dwave.errors import InputError
from qaml_dwave.hamiltonians.testing import Hamiltonian
from qaml_dwave.learning.layered import first_training_bqm
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes
from qaml_dwave.programs.problem import Problem
from qaml_dwave.progress import Progress, silent
from qaml_dwave.verification.executor import Executor
from qaml_dwave.verification.layered_method import fit_sides, join, logged_signals, output_coding
from qaml_dwave.verification.limits import Limits
from qaml_dwave.verification.run import open_annealers
from qaml_dwave.verification.search.pinned import PinnedSearch
from qaml_dwave.verification.search.prober import Judge, Question
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import RunSettings
from qaml_dwave.verification.testing import whole_question
from qaml_dwave.verification.trained import Trained
from qaml_dwave.verification.training_rows import gather_rows

# No finding is reported here, so none may end the gathering of rows.
_NO_LIMIT = 2**62


@dataclass(frozen=True, eq=False)
class Built:
    """A BQM, and each variable's role: "input", "output", "ancilla", or "weight" in training.

    A testing BQM also has its `hamiltonian`, which gives it at other penalties, and `useful`, which
    says of each row of a sample set's record whether its input is one on which the sides differ.
    """

    bqm: dimod.BinaryQuadraticModel
    roles: Mapping[str, str]
    hamiltonian: Hamiltonian | None = None
    useful: Callable[[dimod.SampleSet], BoolArray] | None = None
    notices: tuple[str, ...] = ()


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
            bqm = _training_bqm(session, side, window)
            if not bqm.num_variables:
                session.notices.append("The training rows leave no rule to choose, so it is empty.")
            return Built(bqm, dict.fromkeys(bqm.variables, "weight"), notices=(*session.notices,))
        trained = _train(session)
    judge = session.legal_only(trained.pair.differ if trained.pair else _real_difference(problem))
    question = _first_pinned(session, trained, judge) if pinned else whole_question(trained)
    if trained.pair and not trained.pair.outputs:
        session.notices.append("Both sides have the same model, so every state has energy 0.")

    def useful(samples: dimod.SampleSet) -> BoolArray:
        return judge(question.decode(samples, np.random.default_rng(seed)))

    hamiltonian, notices = question.hamiltonian, (*session.notices, *trained.notices)
    return Built(hamiltonian.bqm(ancilla_penalty), hamiltonian.roles, hamiltonian, useful, notices)


def _train(session: Session) -> Trained:
    if session.settings.method == "paper":
        from qaml_dwave.verification.paper_method import train_paper

        rows = gather_rows(session, simulate=True)
        return train_paper(session.problem, rows, session.trainer, session.rng, session.progress)
    rows = gather_rows(session, simulate=False)
    return join(fit_sides(session, rows, output_coding(session.problem, rows)))


def _training_bqm(session: Session, side: str, window: int) -> dimod.BinaryQuadraticModel:
    problem, rows = session.problem, gather_rows(session, simulate=True)
    if session.settings.method == "paper":
        from qaml_dwave.verification.paper_method import paper_training_bqm

        return paper_training_bqm(problem, rows, side, session.rng, window)
    return first_training_bqm(
        problem.fields,
        rows[side],
        output_coding(problem, rows),
        session.rng,
        outputs=problem.outputs,
        signals=logged_signals(problem, rows[side]),
        window=window,
    )


def _first_pinned(session: Session, trained: Trained, judge: Judge) -> Question:
    if trained.pair and trained.pair.outputs:
        search = PinnedSearch(trained.pair, session.prober, judge, session.executor.legal)
        for question in search.questions():
            if question.hamiltonian.variables:
                return question
    raise InputError(f"{session.problem.name} has no pinned Hamiltonian. Leave out --pinned.")


def _real_difference(problem: Problem) -> Judge:
    executor = Executor(problem, Limits(RunSettings(budget=_NO_LIMIT, max_bugs=_NO_LIMIT)))

    def differ(codes: Codes) -> BoolArray:
        executor.run(codes, "hamiltonian")
        return executor.are_bugs(codes)

    return differ
