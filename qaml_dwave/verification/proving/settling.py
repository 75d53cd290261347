"""The testing phase in order: anneal, then settle what is open between circuits or equations."""

from collections.abc import Callable
from functools import partial

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import input_count
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.logic.words import NotEncodableError
from qaml_dwave.programs.legal import NOTHING_LEGAL
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.proving.exhaustive import check_every_input
from qaml_dwave.verification.proving.miter import build_miter, is_exact
from qaml_dwave.verification.proving.prover import Prover
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.search.phase import search_pair, search_unchecked
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.trained import Trained

Search = Callable[[], StopReason]

_DRAWS = 2048
# The guided loop would spend every execution, and leave none to confirm the solver's inputs.
_SHARE_FOR_THE_SOLVER = 0.25
# After these, no more may be run, or there is no more to find.
_FINAL = (StopReason.MAX_BUGS, StopReason.TIME_LIMIT, StopReason.EXHAUSTIVE)


def run_testing(session: Session, trained: Trained) -> StopReason:
    """Test two trained classifiers. Only those that were read, not learned, can give a proof."""
    pair, problem = trained.pair, session.problem
    if pair is None:
        return search_unchecked(session, trained)
    search = partial(search_pair, session, trained, pair, session.legal_only(pair.differ))
    if problem.spec.model is None or problem.impl.model is None:
        return search()
    if reason := _try_every_input(session, pair, search):
        return reason
    if not pair.outputs and _draws_legal_input(session):
        return StopReason.SAME_MODELS
    if (prover := _prover(session)) is not None:
        return _search_and_prove(session, prover, search)
    # The search may merge every output, which proves nothing if no input is legal.
    reason = search()
    if reason is StopReason.SAME_MODELS and not _draws_legal_input(session):
        raise InputError(f"{session.problem.name}: {NOTHING_LEGAL}")
    return reason


def run_guided(session: Session, explore: Search) -> StopReason:
    """Run the guided loop, and the solver too where the sides are equations with arithmetic."""
    limits = session.limits
    prover = _prover(session) if input_count(session.problem.fields) > limits.budget else None
    if prover is None:
        return explore()

    def search() -> StopReason:
        budget = limits.budget
        limits.budget = int(budget * (1 - _SHARE_FOR_THE_SOLVER))
        try:
            # The loop has to start from legal inputs, which may be too rare for it to draw.
            return explore() if limits.budget and _draws_legal_input(session) else StopReason.BUDGET
        finally:
            limits.budget = budget

    return _search_and_prove(session, prover, search)


def _try_every_input(session: Session, pair: ModelPair, search: Search) -> StopReason | None:
    """Return None if there are too many inputs to simulate them all."""
    limits, assume = session.limits, session.problem.assume
    differences = check_every_input(pair, session.legal_only(pair.differ), limits.max_bugs, limits)
    if differences is None:
        return None
    legal = check_every_input(pair, assume, 1, limits) if assume else None
    if legal is not None and not len(legal):
        raise InputError(f"{session.problem.name}: {NOTHING_LEGAL}")
    if len(differences):
        search()
        session.executor.run(differences, "exhaustive")
    return StopReason.EXHAUSTIVE


def _prover(session: Session) -> Prover | None:
    session.limits.check_clock()
    if not session.settings.prove or not is_exact(session.problem):
        return None
    try:
        return Prover(session, build_miter(session.problem))
    except NotEncodableError as reason:
        session.notices.append(f"The SAT solver cannot take the {reason}.")
        return None


def _search_and_prove(session: Session, prover: Prover, search: Search) -> StopReason:
    """Annealing cannot show that sides agree, so a short try at a proof may save its whole cost.

    What that try finds is withheld, so that the sampler's bugs are its own.
    """
    if not prover.finds_input_to_compare(_draws_legal_input(session)):
        session.notices.append("No legal input was found, so nothing was compared.")
        return StopReason.UNDECIDED
    if prover.agrees_at_once():
        return prover.settle()
    try:
        reason = search()
    except Stop as stop:
        if stop.reason is not StopReason.EFFORT:
            raise
        reason = stop.reason
    return reason if reason in _FINAL else prover.settle()


def _draws_legal_input(session: Session) -> bool:
    # A generator of its own leaves the sampler's search the same with the solver as without.
    assume, rng = session.problem.assume, np.random.default_rng(session.settings.seed)
    return assume is None or bool(len(assume.draw(_DRAWS, rng)))
