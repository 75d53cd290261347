"""The guided loop from start to finish: run, learn, anneal for disagreement, and run again."""

import contextlib
from collections.abc import Sequence

from qaml_dwave.verification.confirming.executor import sides_of
from qaml_dwave.verification.guided.classifiers import Classifiers
from qaml_dwave.verification.guided.draws import Draws
from qaml_dwave.verification.guided.reach import Reach
from qaml_dwave.verification.guided.rounds import hold_round, schedule
from qaml_dwave.verification.guided.scheduler import Scheduler
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.rows import every_legal_input, legal_inputs, rarest_first

_SHARE_FOR_LOGGED = 0.1
# After this many turns in a row with nothing new to run, random legal inputs fill in.
_IDLE_TURNS = 6
# Walks can reach what random draws cannot, such as `a == b`, so they get this long to.
_HOPELESS = 100
_SPARES = 512
_SPARES_AT_ONCE = 8
_PROGRESS_EVERY = 20


def explore(session: Session) -> StopReason:
    """Spend the budget, and leave a classifier of each side in `session.trained`."""
    try:
        reason = search(session, schedule(session.settings))
    except Stop as stop:
        reason = stop.reason
    with contextlib.suppress(Stop):
        session.progress("Learning both sides from the runs")
        session.trained = Classifiers(session).of_everything()
    return reason


def search(session: Session, rounds: Sequence[int]) -> StopReason:
    """Walk, and hold an annealed round after each of these numbers of executions."""
    executor, due = session.executor, list(rounds)
    everything = every_legal_input(session)
    _replay_logs(session)
    reach = Reach(session)
    draws = Draws(session, reach) if executor.layout else None
    executor.within_reach = reach if executor.layout.open else None
    scheduler, spares = Scheduler(session, reach), _Spares(session)
    idle = turns = 0
    # Where every input will be run anyway, guidance only brings the first bug forward.
    while everything is None or 2 * len(executor.runs) < len(everything):
        if not executor.remaining:
            return StopReason.BUDGET
        before = len(executor.runs)
        session.limits.check_clock()
        if turns % _PROGRESS_EVERY == 0:
            session.progress(f"Exploring: {before:,} executions, bugs: {len(executor.bugs)}")
        if due and before >= due[0]:
            due = [later for later in due if later > before]
            hold_round(session, scheduler.steps.tasks.novelty)
        if not (draws and draws.run_if_due()):
            scheduler.advance()
        idle, turns = idle + 1 if len(executor.runs) == before else 0, turns + 1
        patience = _IDLE_TURNS if executor.runs else _HOPELESS
        is_stuck = idle >= patience and not (draws and draws.run_some()) and not spares.run_some()
        if is_stuck and idle >= _HOPELESS:
            if everything is None:
                return StopReason.NO_NEW_CANDIDATES
            break
    assert everything is not None
    executor.run(session.rng.permutation(everything), "exhaustive")
    return StopReason.EXHAUSTIVE


def _replay_logs(session: Session) -> None:
    """Start from a few logged inputs, the rarest answers first. The other side has seen none."""
    count = max(1, int(_SHARE_FOR_LOGGED * session.limits.budget))
    for side in sides_of(session.problem).values():
        if side.log is not None:
            inputs = side.log.inputs[rarest_first(session, side.log)[: 4 * count]]
            session.executor.run(session.executor.fresh(inputs)[:count], "log")


class _Spares:
    """Random legal inputs, drawn in bulk since `assume` may rule out nearly all."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._left = session.executor.codes([])
        self._are_spent = False

    def run_some(self) -> bool:
        executor = self._session.executor
        self._left = executor.fresh(self._left)
        if not len(self._left) and not self._are_spent:
            self._left = legal_inputs(self._session, _SPARES)
            self._are_spent = not len(self._left)
        executor.run(self._left[:_SPARES_AT_ONCE], "random")
        return bool(len(self._left))
