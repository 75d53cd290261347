"""Both sides' trained classifiers, from which the testing Hamiltonians are built."""

from collections.abc import Iterator, Mapping

from qaml_dwave.display import Displayed
from qaml_dwave.errors import InputError
from qaml_dwave.phrasing import counted, option
from qaml_dwave.verification.results.result import Classifier, SamplerSummary
from qaml_dwave.verification.results.summary import sampler_summaries
from qaml_dwave.verification.search.phase import pinned_subproblems, whole_subproblem
from qaml_dwave.verification.search.subproblem import Subproblem
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import FORMS, check_choice, check_positive
from qaml_dwave.verification.stepwise.confirmer import Confirmer
from qaml_dwave.verification.stepwise.hamiltonians import TestingHamiltonian
from qaml_dwave.verification.training.trained import Trained


class TrainedClassifiers(Displayed):
    """A classifier of each side of a problem, as `train` returns them.

    Attributes:
        problem: The problem's name.
        classifiers: For "spec" and "impl", the `rules` of its classifier and how well it fits.
        executions: How many inputs were run to train on.
        sampler: The training sampler's `name`, `calls`, `reads` and `qpu_seconds`.
        notices: What a reader should know about the training.

    >>> import qaml_dwave as qaml
    >>> trained = qaml.train("triplex")
    >>> trained.classifiers["impl"].training_errors
    0
    """

    _display = "classifiers"

    def __init__(self, session: Session, trained: Trained) -> None:
        self.problem = session.problem.name
        self.classifiers: Mapping[str, Classifier] = trained.classifiers
        self.executions = len(session.executor.runs)
        self.sampler: SamplerSummary = sampler_summaries({session.trainer: ("training",)})[0]
        notices = [*session.notices, *trained.notices, *session.trainer.usage.notices]
        if trained.pair and not trained.pair.outputs:
            notices.append("Both sides have the same model, so every state has energy 0.")
        self.notices = tuple(notices)
        self._session, self._trained = session, trained
        self._confirmer = Confirmer(session, trained)

    def testing_hamiltonian(
        self, ancilla_penalty: float | None = None, *, pinned: bool = False, form: str = "gates"
    ) -> TestingHamiltonian:
        """Return the sum of the two classifiers, made two-body with ancillas.

        Args:
            ancilla_penalty: The cost of breaking one ancilla. By default a safe one is derived.
            pinned: Give the first of `pinned_hamiltonians` in place of the whole one.
            form: "gates" has one ancilla for each two-input gate, as in the paper. "cells" is
                compiled, has fewer, and is what `verify` anneals by default.

        Returns:
            The Hamiltonian, with its `bqm`, its variables' `roles` and `confirm`.

        >>> import qaml_dwave as qaml
        >>> testing = qaml.train("triplex").testing_hamiltonian(ancilla_penalty=2)
        >>> testing.ancilla_penalty, testing.safe_penalty
        (2, 10.0)
        """
        check_choice("form", form, FORMS)
        if not pinned:
            return self._public(whole_subproblem(self._trained, form), ancilla_penalty)
        for first in self.pinned_hamiltonians(ancilla_penalty, form=form):
            return first
        raise InputError(f"{self.problem} has no pinned Hamiltonian. Leave out {option('pinned')}.")

    def pinned_hamiltonians(
        self, ancilla_penalty: float | None = None, *, form: str = "gates"
    ) -> Iterator[TestingHamiltonian]:
        """Yield small Hamiltonians, each of which is 0 exactly where one target is met.

        Args:
            ancilla_penalty: The cost of breaking one ancilla; by default 1.
            form: "gates" or "cells", as for `testing_hamiltonian`.

        Returns:
            One for each target that a pinned search starts with, named in its `title`.

        >>> import qaml_dwave as qaml
        >>> next(qaml.train("triplex").pinned_hamiltonians()).title
        'x7 differs'
        """
        check_choice("form", form, FORMS)
        if (pair := self._trained.pair) is not None:
            for subproblem in pinned_subproblems(self._session, pair, self._confirmer.differ, form):
                yield self._public(subproblem, ancilla_penalty)

    def __repr__(self) -> str:
        sizes = (
            f"{side} {counted(each.members, 'member')}" for side, each in self.classifiers.items()
        )
        return f"<TrainedClassifiers of {self.problem!r}: {', '.join(sizes)}>"

    def _public(self, subproblem: Subproblem, penalty: float | None) -> TestingHamiltonian:
        check_positive("ancilla_penalty", penalty)
        terms = subproblem.hamiltonian
        return TestingHamiltonian(
            self.problem,
            subproblem.title,
            terms.bqm(penalty),
            terms.roles,
            self.notices,
            penalty or terms.safe_penalty,
            subproblem,
            self._confirmer,
        )
