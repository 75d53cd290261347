"""The testing phase: anneal the sum of the two classifiers, and confirm what comes out."""

import numpy as np

from qaml_dwave.errors import TooLargeError
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.search.pinned import PinnedSearch
from qaml_dwave.verification.search.sampling import Batch, InputFilter, Subproblem
from qaml_dwave.verification.search.whole import LARGEST_WHOLE, search_whole
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.trained import Trained

# With no models to check a read against, only this share of each anneal counts as low states.
_LOW_STATES = 0.25


def search_unchecked(session: Session, trained: Trained) -> StopReason:
    """Search where no models can check a read, so that the lowest reads are the candidates."""
    anything = session.legal_only(lambda codes: np.ones(len(codes), dtype=bool))
    _search_whole(session, trained, anything, _LOW_STATES)
    return StopReason.NO_NEW_CANDIDATES


def whole_subproblem(trained: Trained) -> Subproblem:
    return Subproblem("the whole Hamiltonian", trained.hamiltonian(), trained.encoding)


def search_pair(
    session: Session, trained: Trained, pair: ModelPair, is_wanted: InputFilter
) -> StopReason:
    if not pair.outputs:
        return StopReason.SAME_MODELS
    if (
        len(pair.network) <= 4 * LARGEST_WHOLE
        and len(trained.hamiltonian().variables) <= LARGEST_WHOLE
    ):
        try:
            _search_whole(session, trained, is_wanted)
        except TooLargeError as refusal:
            session.notices.append(f"Only pinned Hamiltonians were annealed. {refusal}")
    search = PinnedSearch(
        pair, session.input_sampler, is_wanted, session.executor.legal, session.progress
    )
    reason = StopReason.NO_NEW_CANDIDATES
    try:
        for batch in search.batches():
            session.confirm(batch)
    except Stop as stop:
        if stop.reason is not StopReason.EFFORT:
            raise
        reason = stop.reason
    _report_gaps(session, search)
    return reason


def _search_whole(
    session: Session, trained: Trained, is_wanted: InputFilter, lowest: float = 1.0
) -> None:
    session.progress("Annealing the whole testing Hamiltonian")
    for batch in search_whole(whole_subproblem(trained), session.input_sampler, is_wanted, lowest):
        session.confirm(batch)


def _report_gaps(session: Session, search: PinnedSearch) -> None:
    """Say what the sampler could not do, and keep a difference that simulation alone saw."""
    if search.refusals:
        if not session.input_sampler.summary(0, 0).reads and not session.candidates:
            raise search.refusals[0]
        session.notices.append(
            f"Targets skipped as too large: {len(search.refusals)}. {search.refusals[0]}"
        )
    exact = session.problem.spec.model and session.problem.impl.model
    if exact and not session.candidates and len(seen := search.simulated(session.limits.max_bugs)):
        session.notices.append("The sampler missed differences that plain simulation shows.")
        session.confirm(Batch(seen, "simulation"))
