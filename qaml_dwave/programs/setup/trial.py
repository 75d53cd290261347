"""Running a side to see what its outputs are, without wasting those runs."""

import math
import random
from dataclasses import replace

import numpy as np

from qaml_dwave.errors import InputError
from qaml_dwave.files.names import without
from qaml_dwave.logic.fields import Codes, random_codes
from qaml_dwave.programs.answers import LONE_OUTPUT, Answers
from qaml_dwave.programs.codecs.layout import Layout
from qaml_dwave.programs.functions.running import LocalProgram
from qaml_dwave.programs.legal import NOTHING_LEGAL, Assumption
from qaml_dwave.programs.problem import Outcome, Program
from qaml_dwave.programs.setup.survey import name_the_outputs
from qaml_dwave.programs.source import Source, Terms

Memory = dict[tuple[int, ...], Outcome]

_MOST_RUNS = 8
_DRAWS = 4096
_AT_ONCE = 32
_REACHES = (8, 1000, math.inf)


class TrialRuns:
    """Runs of `source` on legal inputs, until it answers."""

    def __init__(self, source: Source, terms: Terms, legal: Assumption | None) -> None:
        self.source = source
        self._memory: Memory = {}
        program = source.bind(terms).program
        assert program is not None
        rng = np.random.default_rng(0)
        layout = Layout(terms.fields)
        if layout:
            codes = _small_inputs(layout, legal)
        else:
            codes = legal.draw(_DRAWS, rng) if legal else random_codes(terms.fields, _DRAWS, rng)
        if not len(codes):
            raise InputError(NOTHING_LEGAL)
        rows = dict.fromkeys(map(tuple, codes.tolist()))
        for row in list(rows)[:_MOST_RUNS]:
            outcome = self._memory[row] = program.run(np.array([row], dtype=np.uint64))[0]
            if outcome.failure is None or outcome.hung:
                break
        # Between two functions the outputs only steer, so one that raises a lot may go on.
        if outcome.failure is not None and not (terms.paired and outcome.raised):
            raise InputError(
                f"{source.label}: gave no answer on trial ({outcome.failure}). "
                f"Mend it. {name_the_outputs()}"
            )
        self.outputs = tuple(without(list(outcome.values), terms.signals))
        if not self.outputs and (terms.paired or outcome.judgement):
            self.outputs = (LONE_OUTPUT,)
        if not self.outputs:
            raise InputError(f"{source.label}: gave nothing to compare. {name_the_outputs()}")
        self.inputs: Codes = np.array(list(self._memory), dtype=np.uint64)

    def remembered(self, program: Program, terms: Terms) -> Program:
        """Return the program, answering its next run of each tried input from memory."""
        if isinstance(program, LocalProgram):
            # A function in this process remembers its real answers itself.
            return program
        memory = {
            row: outcome
            if outcome.failure or outcome.judgement
            else replace(
                Answers(terms).outcome(outcome.values),
                unread=outcome.unread,
                truths=outcome.truths,
                flags=outcome.flags,
            )
            for row, outcome in self._memory.items()
        }
        return _Remembering(program, memory)


def _small_inputs(layout: Layout, legal: Assumption | None) -> Codes:
    """Return legal inputs with the smallest numbers found: one may count steps or bytes."""
    rng, generator = random.Random(0), np.random.default_rng(0)
    for reach in _REACHES:
        for attempt in range(_DRAWS // 2 // _AT_ONCE):
            rows = []
            for row in random_codes(layout.fields, _AT_ONCE, generator).tolist():
                drawing = layout.drawing(rng, reach)
                drawing.negatives *= bool(attempt)
                rows.append(layout.redrawn(row, drawing))
            codes = np.array(rows, dtype=np.uint64)
            if len(codes := codes[legal(codes)] if legal else codes):
                return codes
    assert legal is not None
    return layout.canonical(legal.draw(_AT_ONCE, generator))


class _Remembering:
    def __init__(self, program: Program, memory: Memory) -> None:
        self.width = program.width
        self._program, self._memory = program, memory

    def run(self, inputs: Codes) -> list[Outcome]:
        if not self._memory:
            return self._program.run(inputs)
        known = [self._memory.pop(tuple(row), None) for row in inputs.tolist()]
        fresh = iter(self._program.run(inputs[np.array([not each for each in known], dtype=bool)]))
        return [each or next(fresh) for each in known]
