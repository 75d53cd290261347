"""The testing phase in order: anneal, then settle what is open where both models are exact."""

from qaml_dwave.errors import InputError
from qaml_dwave.programs.legal import NOTHING_LEGAL
from qaml_dwave.verification.proving.exhaustive import check_every_input
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.search.phase import search_pair, search_unchecked
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.trained import Trained


def run_testing(session: Session, trained: Trained) -> StopReason:
    if trained.pair is None:
        return search_unchecked(session, trained)
    judge = session.legal_only(trained.pair.differ)
    if session.problem.spec.model is None or session.problem.impl.model is None:
        return search_pair(session, trained, trained.pair, judge)
    differences = check_every_input(trained.pair, judge, session.limits.max_bugs)
    if differences is None:
        return search_pair(session, trained, trained.pair, judge)
    assume = session.problem.assume
    legal = check_every_input(trained.pair, assume, 1) if assume else None
    if legal is not None and not len(legal):
        raise InputError(f"{session.problem.name}: {NOTHING_LEGAL}")
    if len(differences):
        search_pair(session, trained, trained.pair, judge)
        session.executor.run(differences, "exhaustive")
    return StopReason.EXHAUSTIVE
