"""Each side's classifier: read from its netlist, or learned from its log and the runs so far."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from qaml_dwave.learning.layered import QUICK, LearningEffort, learn_model
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.rows import Rows
from qaml_dwave.verification.confirming.executor import sides_of
from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.layered import join, learned_report, read_side
from qaml_dwave.verification.training.log_index import known
from qaml_dwave.verification.training.rows import rarest_first, source_of
from qaml_dwave.verification.training.trained import Fitted, Trained

_MOST_ROWS = 3000
# For the result: cut points go on round numbers, not anywhere that the rows allow.
_CANONICAL = replace(QUICK, vary=False)


class Classifiers:
    """Learns both sides from the runs so far. `rows` has the sides that have no netlist."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._sides = sides_of(session.problem)
        self.rows: dict[str, Rows] = {}
        runs = {name: session.executor.rows(name) for name in self._sides}
        self._alike = not session.executor.bugs and all(
            source_of(side) == "runs" for side in self._sides.values()
        )
        for name, side in self._sides.items():
            if side.model is None:
                rows = side.log.followed_by(runs[name]) if side.log else runs[name]
                if len(rows) > _MOST_ROWS:
                    rows = rows.take(rarest_first(session, rows)[:_MOST_ROWS])
                self.rows[name] = rows
        self._outputs = session.problem.outputs
        self._coding = self._coding_for(list(self.rows.values()))

    def choose_bit(self) -> tuple[str, str] | None:
        """Return an output and one of its bits, more likely one whose rarer value is rare."""
        bits, odds = [], []
        for name in self._outputs:
            values = np.concatenate([rows.values[name] for rows in self.rows.values()])
            for bit, column in self._coding.encode(name, values[known(values)]).items():
                bits.append((name, bit))
                odds.append((10 + min(column.sum(), (~column).sum())) ** -0.5)
        if not bits:
            return None
        return bits[self._session.rng.choice(len(bits), p=np.divide(odds, sum(odds)))]

    def of_bit(self, name: str, bit: str) -> Trained:
        """Learn one bit of each side. From the same rows, these are two different low states."""
        fitted = {}
        for side, rows in self.rows.items():
            values = rows.values[name]
            labels = self._coding.encode(name, values)[bit].astype(int).astype(object)
            labels[~known(values)] = None
            one_bit = Rows(rows.inputs, {bit: labels})
            fitted[side] = self._learn(side, one_bit, OutputCoding.boolean([bit]), [bit], QUICK)
        return self._joined(fitted)

    def of_everything(self) -> Trained:
        """Learn every output. Sides that have never differed get one and the same model."""
        fitted: dict[str, Fitted] = {}
        for side, rows in self.rows.items():
            if self._alike and fitted:
                report = replace(fitted["spec"].report, label=self._sides[side].label)
                fitted[side] = Fitted(fitted["spec"].model, report)
            else:
                fitted[side] = self._learn(side, rows, self._coding, self._outputs, _CANONICAL)
        return self._joined(fitted)

    def _coding_for(self, rows: Sequence[Rows]) -> OutputCoding:
        if len(rows) < len(self._sides):
            return OutputCoding.boolean(self._outputs)
        return OutputCoding.from_rows(self._outputs, rows)

    def _joined(self, fitted: Mapping[str, Fitted]) -> Trained:
        sides = self._sides.items()
        return join({name: fitted.get(name) or read_side(side) for name, side in sides})

    def _learn(
        self,
        name: str,
        rows: Rows,
        coding: OutputCoding,
        outputs: Sequence[str],
        effort: LearningEffort,
    ) -> Fitted:
        session, side = self._session, self._sides[name]
        learned = learn_model(
            session.problem.fields,
            rows,
            coding,
            session.trainer,
            session.rng,
            outputs=outputs,
            effort=effort,
            progress=lambda _: session.limits.check_clock(),
        )
        return Fitted(learned.model, learned_report(side, learned, rows))
