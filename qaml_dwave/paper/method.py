"""``--method paper``: both classifiers from the three-bit dictionary, by the windowed algorithm."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import dimod
import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.encoding import Encoding, boolean_bits
from qaml_dwave.logic.fields import FieldKind
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.rows import Rows
from qaml_dwave.paper.hamiltonians.dictionary import Dictionary
from qaml_dwave.paper.hamiltonians.functions import FUNCTION_COUNT
from qaml_dwave.paper.hamiltonians.testing import paper_hamiltonian
from qaml_dwave.paper.hamiltonians.votes import TIE, Floats
from qaml_dwave.paper.learning.scores import Score
from qaml_dwave.paper.learning.training import Trainer, Training
from qaml_dwave.paper.learning.vectors import WRONG_OUTPUTS, TrainingSet, training_set
from qaml_dwave.phrasing import option
from qaml_dwave.programs.problem import Problem, Side
from qaml_dwave.samplers.annealer import SEED_LIMIT
from qaml_dwave.verification.results.result import Classifier
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.method import Method
from qaml_dwave.verification.training.rows import gather_rows
from qaml_dwave.verification.training.trained import Trained

MOST_ENTRIES = 16_384
# Every entry votes on every training vector, so a larger dictionary trains on fewer rows.
_MOST_VOTES = 2**24
_MOST_ROWS = 4096
_SIDE_NAMES = {"spec": "specification", "impl": "implementation"}


@dataclass(frozen=True, eq=False)
class _Lesson:
    """One side's training set, made from `rows` of the `available` ones."""

    training: TrainingSet
    rows: int
    available: int

    def trainer(self, dictionary: Dictionary, window: int) -> Trainer:
        votes = dictionary.votes(self.training.vectors)
        return Trainer(votes, self.training.labels, Training(qubits=window), dictionary.names)


def train_paper(session: Session) -> Trained:
    """Train each side's strong classifier with Q at the sampler's window, and lambda at 0."""
    problem, annealer, rng = session.problem, session.trainer, session.rng
    rows = gather_rows(session, simulate=True)
    dictionary, coding = _dictionary(problem, rows)
    weights, classifiers, notices = {}, {}, []
    for side, described in (("spec", problem.spec), ("impl", problem.impl)):
        name = _SIDE_NAMES[side]
        session.progress(
            f"Training the {name} classifier from {len(dictionary):,} weak classifiers"
        )
        lesson = _lesson(problem, rows[side], side, coding, len(dictionary), rng)
        strong = lesson.trainer(dictionary, annealer.window).train(annealer, rng)
        weights[side] = strong.weights
        classifiers[side] = _describe(described, dictionary, lesson, strong.weights)
        if lesson.rows < lesson.available:
            notices.append(
                f"The {name} classifier trained on {lesson.rows:,} of {lesson.available:,} rows, "
                "drawn at random."
            )
        if not strong.candidates:
            notices.append(f"No three-bit weak classifier beats chance on the {name}.")
    notices.append(
        "The paper's weak classifiers see three bits at a time, so its candidates may be no "
        f"better than guesses. The default, {option('method', 'layered')}, has no such limit."
    )
    return Trained(
        classifiers,
        Encoding(problem.fields, boolean_bits(problem.fields)),
        lambda _form: paper_hamiltonian(dictionary, weights["spec"], weights["impl"]),
        notices=tuple(notices),
    )


def first_window(session: Session, side: str, window: int) -> dimod.BinaryQuadraticModel:
    """Return a first window of the side's training, each variable named after its classifier."""
    problem, rng, rows = session.problem, session.rng, gather_rows(session, simulate=True)
    dictionary, coding = _dictionary(problem, rows)
    lesson = _lesson(problem, rows[side], side, coding, len(dictionary), rng)
    return lesson.trainer(dictionary, window).first_window(window, rng)


PAPER = Method(train_paper, first_window, can_guide=False)


def _use_layered() -> str:
    return f"Use the default, {option('method', 'layered')}."


def _dictionary(problem: Problem, rows: Mapping[str, Rows]) -> tuple[Dictionary, OutputCoding]:
    refusal = f"{problem.name}: {option('method', 'paper')}"
    for field in problem.fields:
        if field.kind is not FieldKind.BOOLEAN:
            raise InputError(
                f"{refusal} takes Boolean inputs only, and {field.name} is not one. "
                f"{_use_layered()}"
            )
    size = FUNCTION_COUNT * math.comb(len(problem.fields), 2) * len(problem.outputs)
    if size > MOST_ENTRIES:
        raise InputError(
            f"{refusal} would need {size:,} weak classifiers (16 for every two inputs and every "
            f"output), and takes up to {MOST_ENTRIES:,}. {_use_layered()}"
        )
    coding = OutputCoding.from_rows(problem.outputs, list(rows.values()))
    inputs, outputs = [field.name for field in problem.fields], []
    for output in problem.outputs:
        bit, *more = coding.bits(output)
        if more:
            raise InputError(
                f"{refusal} takes outputs with two values, and {output} has more. {_use_layered()}"
            )
        outputs.append(f"{bit} (out)" if bit in inputs else bit)
    return Dictionary(inputs, outputs), coding


def _lesson(
    problem: Problem,
    rows: Rows,
    side: str,
    coding: OutputCoding,
    entries: int,
    rng: np.random.Generator,
) -> _Lesson:
    table = _complete_rows(rows, problem.outputs, coding)
    if not len(table):
        raise InputError(
            f"{problem.name}: {option('method', 'paper')} needs rows that give every output, and "
            f"the {_SIDE_NAMES[side]} has none. {_use_layered()}"
        )
    most = min(_MOST_ROWS, _MOST_VOTES // (entries * (WRONG_OUTPUTS + 1)))
    inputs, outputs = np.hsplit(rng.permutation(table)[:most], [len(problem.fields)])
    seed = int(rng.integers(SEED_LIMIT))
    training = training_set(inputs, outputs, implementation=side == "impl", seed=seed)
    return _Lesson(training, len(inputs), len(table))


def _complete_rows(rows: Rows, outputs: tuple[str, ...], coding: OutputCoding) -> BoolArray:
    """Return the distinct vectors of the rows in which no output is unknown."""
    values = {name: rows.values.get(name, np.full(len(rows), None)) for name in outputs}
    known = np.all([[value is not None for value in each] for each in values.values()], axis=0)
    bits = [bit for name in outputs for bit in coding.encode(name, values[name]).values()]
    table = np.column_stack([rows.inputs != 0, *bits])[np.flatnonzero(known)]
    return np.unique(table, axis=0)


def _describe(side: Side, dictionary: Dictionary, lesson: _Lesson, weights: Floats) -> Classifier:
    vectors, labels = lesson.training.vectors, lesson.training.labels
    vote = dictionary.vote(vectors, weights)
    score = Score.of(vote, labels)
    missed = vectors[vote * labels <= TIE, : len(dictionary.inputs)]
    members = np.flatnonzero(weights)
    return Classifier(
        label=side.label,
        source="runs" if side.log is None else "log",
        members=len(members),
        rules=dict(dictionary.names[member].split(": ", 1) for member in members),
        rows=lesson.rows,
        training_errors=len(np.unique(missed, axis=0)),
        vectors=len(labels),
        vector_errors=round(score.errors * len(labels)),
        vector_ties=round(score.ties * len(labels)),
        constant_errors=round(score.baseline * len(labels)),
    )
