"""The SAT solver's part in a run between circuits or equations: a proof, bugs, or undecided."""

import contextlib
from collections.abc import Iterator

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Codes
from qaml_dwave.logic.network import FALSE, Literal
from qaml_dwave.phrasing import option
from qaml_dwave.programs.legal import NOTHING_LEGAL
from qaml_dwave.verification.proving.miter import Miter
from qaml_dwave.verification.proving.satisfying import Satisfier
from qaml_dwave.verification.proving.solver import OutOfWork, Work
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.session import Session

# Propagations at effort 1: for a try before annealing, and for the solver's own turn after it.
_WORK_BEFORE = 2e7
_WORK_AFTER = 6e7
# Once a bug is known the verdict stands, and only further bugs are at stake.
_WORK_AFTER_A_BUG = 1e7
# Sweeping visits every gate, so each allowance grows with the circuits.
_WORK_FOR_A_NODE = 500
# Solutions that an assumption without gates may refuse, at effort 1.
_MOST_REFUSED = 1000


class Prover:
    """Asks the miter's questions within counted allowances."""

    def __init__(self, session: Session, miter: Miter) -> None:
        self._session, self._miter = session, miter
        self._work = Work(session.limits.check_clock)
        self._satisfiers: dict[Literal, Satisfier] = {}
        self._refused = 0

    def finds_input_to_compare(self, some_are_legal: bool) -> bool:
        """Return whether the specification answers on some legal input. False is undecided.

        Raises:
            InputError: If there is no such input, so that any proof would be empty.
        """
        problem, miter = self._session.problem, self._miter
        with self._allowance(_WORK_AFTER):
            if not some_are_legal and not self._can_hold(miter.legal):
                raise InputError(f"{problem.name}: {NOTHING_LEGAL}")
            if miter.judged != miter.legal and not self._can_hold(miter.judged):
                raise InputError(
                    f"{problem.spec.label} failed on every input, so nothing was compared. "
                    "Look for a division by zero, or a negative shift or power."
                )
            return True
        return False

    def agrees_at_once(self) -> bool:
        """Return whether a short try shows that no bug exists. It runs nothing."""
        self._session.progress("Trying for a proof with the SAT solver")
        with self._allowance(_WORK_BEFORE):
            return not self._can_hold(self._miter.differs)
        return False

    def one_difference(self) -> tuple[bool, Codes | None]:
        """Return whether the solver could decide, and an input on which the sides differ if any."""
        with self._allowance(_WORK_AFTER_A_BUG):
            return True, next(self._solutions(self._miter.differs), None)
        return False, None

    def settle(self) -> StopReason:
        """Run each input on which the sides differ, until none is left or a limit is reached."""
        executor = self._session.executor
        self._session.progress("Settling the rest with the SAT solver")
        with self._allowance(_WORK_AFTER_A_BUG if executor.bugs else _WORK_AFTER):
            for codes in self._solutions(self._miter.differs):
                had_bugs = bool(executor.bugs)
                executor.run(codes, "sat")
                if executor.bugs and not had_bugs:
                    self._allow(_WORK_AFTER_A_BUG)
            self._show_unjudged()
            return StopReason.SAT
        return StopReason.UNDECIDED

    def _show_unjudged(self) -> None:
        """Run one input on which the specification fails, so that the verdict tells of it."""
        executor, miter = self._session.executor, self._miter
        failing = (codes for goal in miter.unjudged for codes in self._solutions(goal))
        if (example := next(failing, None)) is not None:
            if not executor.runs:
                # Alone, the example would suggest that the specification always fails.
                executor.run(next(self._solutions(miter.judged)), "sat")
            executor.run(example, "sat")

    def _can_hold(self, goal: Literal) -> bool:
        return next(self._solutions(goal), None) is not None

    def _solutions(self, goal: Literal) -> Iterator[Codes]:
        """Yield the goal's legal inputs one by one, ruling each out when the next is asked for."""
        if goal == FALSE:
            return
        digits, assume = self._miter.digits, self._session.problem.assume
        if goal not in self._satisfiers:
            seed = self._session.settings.seed
            self._satisfiers[goal] = Satisfier(digits.network, goal, self._work, seed)
        satisfier = self._satisfiers[goal]
        while (values := satisfier.find()) is not None:
            codes = digits.decode(values)
            if assume is None or assume(codes)[0]:
                yield codes
                satisfier.exclude(values)
                continue
            # An assumption reads only some fields, so it refuses every input that shares those.
            read = [name for position in assume.involved for name in digits.names[position]]
            satisfier.exclude({name: values[name] for name in read})
            self._refused += 1
            if self._refused > self._scaled(_MOST_REFUSED):
                self._session.notices.append(
                    "The SAT solver cannot read this assumption, which refused the inputs that it "
                    f"tried. Write {option('assume')} as an expression in whole numbers."
                )
                raise OutOfWork

    def _scaled(self, amount: float) -> float:
        return amount * self._session.limits.effort

    def _allowance(self, amount: float) -> contextlib.suppress:
        """Return a scope that is left early once this much work is spent."""
        self._allow(amount)
        return contextlib.suppress(OutOfWork)

    def _allow(self, amount: float) -> None:
        amount += _WORK_FOR_A_NODE * len(self._miter.digits.network)
        self._work.left, self._refused = self._scaled(amount), 0
