"""Models as JSON. Nothing here needs Ocean, so a saved model predicts without it."""

from collections.abc import Mapping
from typing import Annotated, Any, Self
from typing import Literal as OneOf

import pydantic
from pydantic import NonNegativeInt

from qaml_dwave.files.versioned import validated
from qaml_dwave.logic.conditions import Condition
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.fields import Field, FieldKind, Value, plain
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import FALSE, Literal, Network


class _SavedField(pydantic.BaseModel):
    name: str
    kind: FieldKind
    size: Annotated[int, pydantic.Field(ge=1, le=2**64)]
    low: int = 0
    choices: list[Value] = []

    @pydantic.model_validator(mode="after")
    def _check_size(self) -> Self:
        sizes = {FieldKind.BOOLEAN: 2, FieldKind.CHOICE: len(self.choices)}
        if self.size != sizes.get(self.kind, self.size):
            raise ValueError(f"field {self.name!r} cannot have {self.size} values")
        return self


class SavedModel(pydantic.BaseModel):
    """A layered model as its file has it.

    Node 0 is false, then come `bits`, then `gates`. A literal is ``2 * node + inverted``.
    """

    fields: list[_SavedField]
    bits: list[tuple[NonNegativeInt, OneOf["at_least", "equals", "exceeds"], NonNegativeInt]]
    gates: list[tuple[OneOf["and", "xor"], NonNegativeInt, NonNegativeInt]]
    outputs: dict[str, NonNegativeInt]
    signals: dict[str, NonNegativeInt] = {}

    @pydantic.model_validator(mode="after")
    def _check_references(self) -> Self:
        if len({field.name for field in self.fields}) < len(self.fields):
            raise ValueError("two fields have the same name")
        for index, (field, test, operand) in enumerate(self.bits):
            if field >= len(self.fields) or operand >= (
                len(self.fields) if test == "exceeds" else self.fields[field].size
            ):
                raise ValueError(f"bit {index} asks about a field or a value that is not there")
        first = 1 + len(self.bits)
        for index, (_, a, b) in enumerate(self.gates):
            if max(a, b) >> 1 >= first + index:
                raise ValueError(f"gate {index} reads a node that does not come before it")
        for name, literal in (self.outputs | self.signals).items():
            if literal >> 1 >= first + len(self.gates):
                raise ValueError(f"{name!r} is a node that is not there")
        return self


def to_json(model: Model) -> dict[str, Any]:
    """Return the model as plain data. Choices are kept as the values that logs show."""
    network, encoding = model.network, model.encoding
    numbers = {0: 0}
    for number, name in enumerate(encoding.names, start=1):
        if name in network.inputs:
            numbers[network.inputs[name] >> 1] = number

    def saved(literal: Literal) -> int:
        return 2 * numbers[literal >> 1] + (literal & 1)

    gates: list[list[object]] = []
    cone = network.cone([*model.outputs.values(), *model.signals.values()])
    for node in filter(network.is_gate, cone):
        numbers[node] = 1 + len(encoding.bits) + len(gates)
        gates.append([network.kinds[node].name.lower(), *map(saved, network.operands[node])])
    return {
        "fields": [_field_json(field) for field in encoding.fields],
        "bits": [_bit_json(bit) for bit in encoding.bits],
        "gates": gates,
        "outputs": {name: saved(literal) for name, literal in model.outputs.items()},
        "signals": {name: saved(literal) for name, literal in model.signals.items()},
    }


def from_json(data: Mapping[str, Any] | SavedModel) -> Model:
    """Return the model that `to_json` described, or raise `InputError`.

    A file's schema may hold a `SavedModel`, so that its own messages name the file.
    """
    saved = validated(SavedModel, data, "The saved model is damaged", "Train it again.")
    fields = [Field(f.name, f.kind, f.size, f.low, tuple(f.choices)) for f in saved.fields]
    bits = [_loaded_bit(fields, *each) for each in saved.bits]
    network = Network()
    nodes = [FALSE, *(network.input(bit.describe(fields)) for bit in bits)]

    def loaded(literal: int) -> Literal:
        return nodes[literal >> 1] ^ (literal & 1)

    for kind, a, b in saved.gates:
        nodes.append((network.and_ if kind == "and" else network.xor)(loaded(a), loaded(b)))
    return Model(
        Encoding(fields, bits),
        network,
        {name: loaded(literal) for name, literal in saved.outputs.items()},
        {name: loaded(literal) for name, literal in saved.signals.items()},
    )


def _bit_json(bit: Condition) -> list[object]:
    if bit.sign:
        return [bit.column, "exceeds", bit.other]
    return [bit.column, "equals" if bit.among else "at_least", bit.code]


def _loaded_bit(fields: list[Field], field: int, test: str, operand: int) -> Condition:
    if test == "exceeds":
        return Condition.exceeds(fields, field, operand)
    return Condition(field, among=(operand,)) if test == "equals" else Condition(field, operand)


def _field_json(field: Field) -> dict[str, Any]:
    saved: dict[str, Any] = {"name": field.name, "kind": field.kind.value, "size": field.size}
    if field.kind is FieldKind.INTEGER:
        saved["low"] = field.low
    if field.kind is FieldKind.CHOICE:
        saved["choices"] = [plain(choice) for choice in field.choices]
    return saved
