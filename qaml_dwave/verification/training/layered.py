"""The default training phase: a layered classifier of each side, learned or read."""

import functools
from collections.abc import Mapping
from dataclasses import replace

import dimod
import numpy as np

from qaml_dwave.hamiltonians.testing import whole_hamiltonian
from qaml_dwave.learning.layered import Learned, first_training_bqm, learn_model
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import input_count
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.logic.rows import Rows
from qaml_dwave.programs.legal import Assumption
from qaml_dwave.programs.problem import Problem, Side
from qaml_dwave.verification.confirming.executor import sides_of
from qaml_dwave.verification.results.result import Classifier
from qaml_dwave.verification.search.legality import legal_model
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.log_index import LogIndex, known
from qaml_dwave.verification.training.method import Method
from qaml_dwave.verification.training.rows import gather_rows, source_of
from qaml_dwave.verification.training.trained import Fitted, HeldOutModel, Trained

_HELD_OUT_SHARE = 0.2
_FEWEST_TO_HOLD_OUT = 10


def train_layered(session: Session) -> Trained:
    rows = gather_rows(session, simulate=False)
    coding = output_coding(session.problem, rows)
    fitted = fit_sides(session, rows, coding)
    return replace(join(fitted, session.problem.assume), fitted=fitted, coding=coding)


def first_window(session: Session, side: str, window: int) -> dimod.BinaryQuadraticModel:
    problem, rows = session.problem, gather_rows(session, simulate=True)
    return first_training_bqm(
        problem.fields,
        rows[side],
        output_coding(problem, rows),
        session.rng,
        outputs=problem.outputs,
        signals=logged_signals(problem, rows[side]),
        window=window,
    )


LAYERED = Method(train_layered, first_window, can_guide=True)


def output_coding(problem: Problem, rows: Mapping[str, Rows]) -> OutputCoding:
    return OutputCoding.from_rows([*problem.signals, *problem.outputs], list(rows.values()))


def logged_signals(problem: Problem, rows: Rows) -> list[str]:
    return [
        name for name in problem.signals if name in rows.values and known(rows.values[name]).any()
    ]


def fit_sides(
    session: Session, rows: Mapping[str, Rows], coding: OutputCoding
) -> dict[str, Fitted]:
    sides = sides_of(session.problem)
    fitted = {
        name: read_side(side) if name not in rows else _learn(session, name, rows[name], coding)
        for name, side in sides.items()
    }
    if session.problem.confirmable:
        return fitted
    # Two models of one behaviour differ wherever the rows are silent, which is no evidence.
    for name, side in fitted.items():
        other_is_read = any(each not in rows for each in sides if each != name)
        if not other_is_read and _explains(side.model, rows, coding, session.problem):
            return {each: replace(fitted[each], model=side.model) for each in fitted}
    return fitted


def join(fitted: Mapping[str, Fitted], assume: Assumption | None = None) -> Trained:
    pair = ModelPair.join(fitted["spec"].model, fitted["impl"].model, legal_model(assume))
    reports = {name: side.report for name, side in fitted.items()}
    hamiltonian = functools.cache(functools.partial(whole_hamiltonian, pair))
    return Trained(reports, pair.encoding, hamiltonian, pair)


def mistakes(model: Model, rows: Rows, coding: OutputCoding, outputs: tuple[str, ...]) -> BoolArray:
    """Return, for each row, whether the model gets a known output wrong."""
    predicted = model.predict(rows.inputs)
    wrong = np.zeros(len(rows), dtype=bool)
    for name in outputs:
        for bit, column in coding.encode(name, rows.values[name]).items():
            if bit in predicted:
                wrong |= (predicted[bit] != column) & known(rows.values[name])
    return wrong


def gate_count(model: Model) -> int:
    return sum(map(model.network.is_gate, model.network.cone(model.outputs.values())))


def _explains(
    model: Model, rows: Mapping[str, Rows], coding: OutputCoding, problem: Problem
) -> bool:
    with_signals = replace(model, outputs={**model.signals, **model.outputs})
    return not any(
        mistakes(
            with_signals, some, coding, (*logged_signals(problem, some), *problem.outputs)
        ).any()
        for some in rows.values()
    )


def read_side(side: Side) -> Fitted:
    assert side.model is not None
    return Fitted(
        side.model, Classifier(label=side.label, source="read", members=gate_count(side.model))
    )


def learned_report(side: Side, learned: Learned, rows: Rows) -> Classifier:
    return Classifier(
        label=side.label,
        source=source_of(side),
        members=gate_count(learned.model),
        rules=learned.rules,
        rows=len(rows),
        training_errors=learned.training_errors,
    )


def _learn(session: Session, name: str, rows: Rows, coding: OutputCoding) -> Fitted:
    problem, side = session.problem, sides_of(session.problem)[name]

    def learn(some: Rows) -> Learned:
        return learn_model(
            problem.fields,
            some,
            coding,
            session.trainer,
            session.rng,
            outputs=problem.outputs,
            signals=logged_signals(problem, rows),
            progress=lambda message: session.progress(f"Training on {side.label}. {message}"),
        )

    learned, index = learn(rows), LogIndex(rows, problem.outputs)
    report = replace(learned_report(side, learned, rows), contradictions=index.contradictions)
    if index.distinct == len(rows) == input_count(problem.fields):
        # Each wrong row makes the classifier refuse the true vector and accept a false one.
        vectors = len(rows) << len(learned.model.outputs)
        report = replace(report, vectors=vectors, vector_errors=2 * learned.training_errors)
    # Where every candidate is confirmed by running it, a second training would be paid for nothing.
    if problem.confirmable or index.distinct < _FEWEST_TO_HOLD_OUT:
        return Fitted(learned.model, report)
    held = index.held_out(_HELD_OUT_SHARE, session.rng)
    trial = HeldOutModel(learn(rows.take(~held)).model, rows.take(held))
    error = float(mistakes(trial.model, trial.held_out, coding, problem.outputs).mean())
    report = replace(report, held_out_rows=len(trial.held_out), held_out_error=error)
    return Fitted(learned.model, report, trial)
