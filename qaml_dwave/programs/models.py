"""Running a side whose model is the side itself."""

from collections.abc import Sequence

from qaml_dwave.logic.columns import unpack_many
from qaml_dwave.logic.fields import Codes, Value
from qaml_dwave.logic.model import Model
from qaml_dwave.programs.problem import Outcome

VECTOR_WIDTH = 4096


class ModelProgram:
    """Evaluates every row at once, one bit of an integer for each."""

    width = VECTOR_WIDTH

    def __init__(self, model: Model, signals: Sequence[str]) -> None:
        self._model = model
        known = {name: model.signals[name] for name in signals if name in model.signals}
        self._answers = {**model.outputs, **known}

    def run(self, inputs: Codes) -> list[Outcome]:
        model, count = self._model, len(inputs)
        literals = [*self._answers.values(), *model.care.values()]
        columns = model.network.evaluate(literals, model.encoding.columns(inputs), count)
        outcomes = []
        for row in unpack_many(columns, count).view("uint8").tolist():
            values: dict[str, Value | None] = dict(zip(self._answers, row, strict=False))
            for name, specified in zip(model.care, row[len(self._answers) :], strict=True):
                if not specified:
                    values[name] = None
            outcomes.append(Outcome(values))
        return outcomes
