"""Where each side's training rows come from: its log, its netlist, or runs of it."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.logic.fields import Codes, enumerate_codes, input_count, random_codes
from qaml_dwave.logic.rows import Rows
from qaml_dwave.programs.legal import NOTHING_LEGAL
from qaml_dwave.programs.problem import Side
from qaml_dwave.verification.confirming.executor import Key, sides_of
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.log_index import known

_SIMULATED_ROWS = 4096
# The rest of the budget is for candidates.
_SHARE_FOR_TRAINING = 0.7
_MOST_TO_ENUMERATE = 2**20
_CHUNK = 2**12
# Rows that differ only in a list's unused slots are one input.
_ROWS_FOR_AN_INPUT = 16
_DRAWS = 50
_FEWEST_DRAWN = 2048


def source_of(side: Side) -> str:
    if side.log is not None:
        return "log"
    return "runs" if side.model is None else "read"


def gather_rows(session: Session, simulate: bool) -> dict[str, Rows]:
    """Return each side's rows. One read from a netlist has them only if `simulate`."""
    sides, executor = sides_of(session.problem), session.executor
    rows = {name: side.log for name, side in sides.items() if side.log is not None}
    for name, log in rows.items():
        if not any(known(log.values[output]).any() for output in session.problem.outputs):
            raise InputError(
                f"{sides[name].label}: every output is empty, so there is nothing to compare. "
                "Check the columns' names and values."
            )
    to_run = [name for name, side in sides.items() if source_of(side) == "runs"]
    if to_run:
        count = max(1, int(_SHARE_FOR_TRAINING * session.limits.budget))
        session.progress("Running inputs to train on")
        for log in rows.values():
            # A logged row is better evidence than any prediction, so all are run if they fit.
            logged = unrun_inputs(session, log)
            executor.run(logged if len(logged) <= executor.remaining else logged[:count], "log")
        if len(executor.runs) < count and session.problem.confirmable:
            executor.run(legal_inputs(session, count - len(executor.runs)), "training")
        rows.update((name, executor.rows(name)) for name in to_run)
    for name, side in sides.items():
        if simulate and name not in rows and side.model is not None:
            run = executor.codes(list(executor.runs))
            inputs = np.concatenate([run, legal_inputs(session, _SIMULATED_ROWS)])
            bits = side.model.predict(inputs)
            rows[name] = Rows(inputs, {k: v.astype(int).astype(object) for k, v in bits.items()})
    return rows


def legal_inputs(session: Session, count: int) -> Codes:
    """Return up to `count` legal inputs that have not been run: all there are, or random ones."""
    fields, executor, rng = session.problem.fields, session.executor, session.rng
    if input_count(fields) <= 16 * count:
        found = executor.fresh(rng.permutation(enumerate_codes(fields, 0, input_count(fields))))
    else:
        found, assume = executor.codes([]), session.problem.assume
        size = max(2 * count, _FEWEST_DRAWN)
        for _ in range(_DRAWS):
            drawn = assume.draw(size, rng) if assume else random_codes(fields, 2 * count, rng)
            before, found = len(found), executor.fresh(np.concatenate([found, drawn]))
            if len(found) >= count or len(found) == before:
                break
    if not len(found) and not executor.runs:
        raise InputError(f"{session.problem.name}: {NOTHING_LEGAL}")
    return found[:count]


def every_legal_input(session: Session) -> Codes | None:
    """Return them if there are some, and the budget covers them all."""
    problem, budget, executor = session.problem, session.limits.budget, session.executor
    total = input_count(problem.fields)
    most = _ROWS_FOR_AN_INPUT * budget if executor.layout else budget
    if total > (_MOST_TO_ENUMERATE if problem.assume else min(most, _MOST_TO_ENUMERATE)):
        return None
    found: dict[Key, None] = {}
    for start in range(0, total, _CHUNK):
        session.limits.check_clock()
        codes = enumerate_codes(problem.fields, start, min(total, start + _CHUNK))
        found |= dict.fromkeys(executor.keys(executor.legal(codes)))
        if len(found) > budget:
            return None
    return executor.codes(list(found)) if found else None


def unrun_inputs(session: Session, log: Rows) -> Codes:
    """Return logged inputs that are yet to be run: all, or more than the budget allows."""
    enough = 4 * session.limits.budget + len(session.executor.runs)
    return session.executor.fresh(log.inputs[rarest_first(session, log)[:enough]])


def rarest_first(session: Session, log: Rows) -> NDArray[np.int64]:
    """Return an order of the rows in which each different answer comes up equally often."""
    order = session.rng.permutation(len(log))
    seen: Counter[object] = Counter()
    turns = []
    for answer in zip(*(log.values[name][order] for name in session.problem.outputs), strict=True):
        turns.append(seen[answer])
        seen[answer] += 1
    return order[np.argsort(turns, kind="stable")]
