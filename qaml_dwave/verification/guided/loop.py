"""Run, learn, anneal for disagreement, and run again."""

import contextlib

from qaml_dwave.annealing.annealer import Effort
from qaml_dwave.errors import TooLargeError
from qaml_dwave.hamiltonians.pinning import pin
from qaml_dwave.learning.layered import QUICK, learn_model, most_rounds
from qaml_dwave.logic.outputs import MOST_CHOICES, MOST_THRESHOLDS
from qaml_dwave.programs.problem import Problem
from qaml_dwave.verification.executor import sides_of
from qaml_dwave.verification.layered_method import Fitted, gate_count, join, output_coding
from qaml_dwave.verification.result import Classifier, StopReason
from qaml_dwave.verification.search.prober import Question
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.settings import RunSettings
from qaml_dwave.verification.training_rows import legal_inputs

_ROUNDS = 8
_EFFORT = Effort(reads=32, sweeps=100, beta_range=(1.0, 8.0))


def most_anneals(problem: Problem, settings: RunSettings) -> tuple[int, int]:
    """Return the most training and testing sampler calls that `explore` can make."""
    bits = len(problem.outputs) * (MOST_CHOICES + MOST_THRESHOLDS)
    return 2 * _ROUNDS * most_rounds(bits), _ROUNDS


def explore(session: Session) -> StopReason:
    executor = session.executor
    for left in range(_ROUNDS, 0, -1):
        executor.run(legal_inputs(session, max(1, executor.remaining // left)), "random")
        _round(session)
        if executor.ran_everything():
            return StopReason.EXHAUSTIVE
    return StopReason.BUDGET


def _round(session: Session) -> None:
    problem = session.problem
    rows = {name: session.executor.rows(name) for name in sides_of(problem)}
    coding, fitted = output_coding(problem, rows), {}
    for name, side in sides_of(problem).items():
        learned = learn_model(
            problem.fields,
            rows[name],
            coding,
            session.trainer,
            session.rng,
            outputs=problem.outputs,
            effort=QUICK,
        )
        members = gate_count(learned.model)
        report = Classifier(label=side.label, source="runs", members=members, rules=learned.rules)
        fitted[name] = Fitted(learned.model, report)
    session.trained = join(fitted)
    pair = session.trained.pair
    if pair is None or not pair.outputs:
        return
    differs = pair.network.any_of(pair.network.xor(*twin) for twin in pair.outputs.values())
    if pinned := pin(pair.network, [differs]):
        hamiltonian = pinned.hamiltonian(pair.encoding)
        question = Question("the models differ", hamiltonian, pair.encoding, pinned.fixed)
        with contextlib.suppress(TooLargeError):
            judge = session.legal_only(pair.differ)
            session.confirm(session.prober.ask(question, _EFFORT, judge).batch)
