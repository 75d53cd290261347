"""The testing phase: anneal the sum of the two classifiers, and confirm what comes out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from qaml_dwave.errors import InputError, TooLargeError
from qaml_dwave.hamiltonians.merging import merge_pair
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.phrasing import option
from qaml_dwave.verification.confirming.executor import keys_of
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.search.loop import SearchLoop
from qaml_dwave.verification.search.sampling import Batch, InputFilter
from qaml_dwave.verification.search.subproblem import Subproblem
from qaml_dwave.verification.search.whole import LARGEST_WHOLE, search_whole
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.trained import Trained

# With no models to check a read against, only this share of each anneal counts as low states.
_LOW_STATES = 0.25
# Where a SAT solver or a simulation of every input comes next, the search gives up sooner.
_SHARE_BEFORE_A_PROOF = 0.25


def search_unchecked(session: Session, trained: Trained) -> StopReason:
    """Search where no models can check a read, so that the lowest reads are the candidates."""
    if session.settings.search == "pinned":
        raise InputError(
            f"{option('method', session.settings.method)} has no nodes to pin. "
            f"Leave out {option('search', 'pinned')}."
        )
    anything = session.legal_only(lambda codes: np.ones(len(codes), dtype=bool))
    session.progress("Annealing the whole testing Hamiltonian")
    whole = whole_subproblem(trained)
    for batch in search_whole(whole, session.input_sampler, anything, _LOW_STATES):
        session.confirm(batch)
    return StopReason.NO_NEW_CANDIDATES


def whole_subproblem(trained: Trained, form: str = "gates") -> Subproblem:
    return Subproblem("the whole Hamiltonian", trained.hamiltonian(form), trained.encoding)


def pinned_subproblems(
    session: Session, pair: ModelPair, is_wanted: InputFilter, form: str
) -> Iterator[Subproblem]:
    """Yield the pinned Hamiltonians that a search starts with, without annealing them."""
    if (pair := _compiled(session, pair, form)).outputs:
        subproblems = SearchLoop(session, pair, is_wanted, form).subproblems()
        yield from (each for each in subproblems if each.hamiltonian.variables)


def search_pair(
    session: Session, trained: Trained, pair: ModelPair, is_wanted: InputFilter
) -> StopReason:
    settings = session.settings
    pair = _compiled(session, pair, settings.form)
    if not pair.outputs:
        return StopReason.SAME_MODELS
    exact = bool(session.problem.spec.model and session.problem.impl.model)
    share = _SHARE_BEFORE_A_PROOF if exact and settings.prove and settings.search == "auto" else 1
    search = SearchLoop(session, pair, is_wanted, settings.form, share)
    if settings.search != "pinned" and len(pair.network) <= 4 * LARGEST_WHOLE:
        _sum_classifiers(session, whole_subproblem(trained, settings.form), search, is_wanted)
    reason = StopReason.NO_NEW_CANDIDATES
    try:
        search.run(settings.search)
    except Stop as stop:
        if stop.reason is not StopReason.EFFORT:
            raise
        reason = stop.reason
    if search.has_found_all():
        reason = StopReason.ALL_CANDIDATES
    _report_refusals(session)
    if exact and not session.candidates and len(seen := search.simulated(settings.max_bugs)):
        session.notices.append("The sampler missed differences that plain simulation shows.")
        session.confirm(Batch(seen, "simulation"))
    return reason


def _compiled(session: Session, pair: ModelPair, form: str) -> ModelPair:
    if form == "gates":
        return pair
    pair = merge_pair(pair, session.limits.check_clock)
    return replace(pair, outputs={k: both for k, both in pair.outputs.items() if len({*both}) > 1})


def _sum_classifiers(
    session: Session, whole: Subproblem, search: SearchLoop, is_wanted: InputFilter
) -> None:
    """Anneal the paper's own Hamiltonian, if it is small enough for one penalty to serve."""
    if len(whole.hamiltonian.variables) > LARGEST_WHOLE:
        return
    session.progress("Annealing the whole testing Hamiltonian")
    try:
        for batch in search_whole(whole, session.input_sampler, is_wanted):
            search.found.update(keys_of(batch.inputs))
            session.confirm(batch)
            if search.has_found_all():
                return
    except TooLargeError as refusal:
        session.notices.append(f"The whole Hamiltonian was not annealed in one piece. {refusal}")


def _report_refusals(session: Session) -> None:
    if refusals := session.input_sampler.refusals:
        if not session.input_sampler.summary(0, 0).reads and not session.candidates:
            raise refusals[0]
        session.notices.append(f"Targets skipped as too large: {len(refusals)}. {refusals[0]}")
