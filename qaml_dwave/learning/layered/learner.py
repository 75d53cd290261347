"""From rows to a model: propose candidates for every bit, anneal, and assemble the network."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import dimod
import numpy as np

from qaml_dwave.learning.layered.covering import CandidateCover
from qaml_dwave.learning.layered.effort import THOROUGH, LearningEffort
from qaml_dwave.learning.layered.formula import Formula, Source
from qaml_dwave.learning.layered.gates import FormulaGates
from qaml_dwave.learning.layered.selection import COVER_ROUNDS, Selection, jobs, select
from qaml_dwave.learning.layered.stages import Proposal, Stages, TargetBit
from qaml_dwave.learning.layered.voting import VOTE_ROUNDS
from qaml_dwave.learning.layered.wording import describe
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.encoding import Encoding, boolean_bits
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import Literal, Network
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.rows import Rows
from qaml_dwave.progress import Progress, silent
from qaml_dwave.samplers.annealer import Annealer


@dataclass(frozen=True, eq=False)
class Learned:
    """A model with each bit's formula as text, the number of training rows on which some output
    bit is wrong, and the number of sampler calls that it took."""

    model: Model
    rules: Mapping[str, str]
    training_errors: int
    rounds: int


def most_rounds(bits: int, effort: LearningEffort = THOROUGH) -> int:
    """Return the most sampler calls that learning this many signal and output bits can take."""
    return bits * (COVER_ROUNDS + (VOTE_ROUNDS if effort.derive else 0))


def learn_model(
    fields: Sequence[Field],
    rows: Rows,
    coding: OutputCoding,
    annealer: Annealer,
    rng: np.random.Generator,
    *,
    outputs: Sequence[str],
    signals: Sequence[str] = (),
    effort: LearningEffort = THOROUGH,
    progress: Progress = silent,
) -> Learned:
    """Learn each of `signals` from the inputs and the signals before it, then the `outputs`."""
    calls = annealer.usage.calls
    stages = Stages(fields, rows, effort, rng, annealer)
    proposed = list(stages.propose(coding, outputs, signals, progress))
    selections = _selections(proposed, fields)
    progress(f"Choosing rules with {annealer.name}")
    select(list(selections.values()), annealer, effort)
    formulas = {}
    for target, proposal in proposed:
        chosen = proposal if isinstance(proposal, Formula) else selections[target.name].formula()
        formulas[target.name] = stages.settle(chosen, target)
    model = _assemble(fields, formulas, coding, outputs, signals)
    return Learned(
        model,
        {name: describe(formula, fields) for name, formula in formulas.items()},
        _count_errors(model, rows, [target for target, _ in proposed]),
        annealer.usage.calls - calls,
    )


def first_training_bqm(
    fields: Sequence[Field],
    rows: Rows,
    coding: OutputCoding,
    rng: np.random.Generator,
    *,
    outputs: Sequence[str],
    signals: Sequence[str] = (),
    window: int,
) -> dimod.BinaryQuadraticModel:
    """Return the first BQM that `learn_model` samples, with each variable named after its rule.

    If no bit leaves anything to choose, it is the BQM that `learn_model` skips.
    """
    proposed = Stages(fields, rows, THOROUGH, rng, None).propose(coding, outputs, signals, silent)
    selections = list(_selections(proposed, fields).values())
    undecided = [selection for selection in selections if selection.open]
    for bqm, _ in jobs(undecided or selections, window, THOROUGH):
        return bqm
    return dimod.BinaryQuadraticModel(dimod.BINARY)


def _selections(
    proposed: Iterable[tuple[TargetBit, Proposal]], fields: Sequence[Field]
) -> dict[str, Selection]:
    return {
        target.name: Selection(target.name, proposal, fields)
        for target, proposal in proposed
        if isinstance(proposal, CandidateCover)
    }


def _assemble(
    fields: Sequence[Field],
    formulas: Mapping[str, Formula],
    coding: OutputCoding,
    outputs: Sequence[str],
    signals: Sequence[str],
) -> Model:
    used = {source for formula in formulas.values() for source in formula.sources()}
    bits = [source for source in used if isinstance(source, Condition)]
    encoding, network = Encoding(fields, [*boolean_bits(fields), *bits]), Network()
    leaves: dict[Source, Literal] = {
        bit: network.input(name) for bit, name in zip(encoding.bits, encoding.names, strict=True)
    }
    builder = FormulaGates(network, leaves)
    for name, formula in formulas.items():
        leaves[name] = builder.build(formula)

    def literals(names: Sequence[str]) -> dict[str, Literal]:
        return {bit: leaves[bit] for name in names for bit in coding.bits(name)}

    return Model(encoding, network, literals(outputs), literals(signals))


def _count_errors(model: Model, rows: Rows, learned: Sequence[TargetBit]) -> int:
    predicted = model.predict(rows.inputs)
    wrong = np.zeros(len(rows), dtype=bool)
    for target in learned:
        if target.name in predicted:
            wrong |= target.known & (predicted[target.name] != target.labels)
    return int(wrong.sum())
