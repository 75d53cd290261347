"""`assume` as a network, so that it can be a constraint of the testing Hamiltonian."""

from qaml_dwave.logic.digits import Digits
from qaml_dwave.logic.encoding import Encoding, boolean_bits
from qaml_dwave.logic.fields import FieldKind
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import Network
from qaml_dwave.logic.words import NotEncodableError
from qaml_dwave.programs.expressions.assumption import WrittenAssumption
from qaml_dwave.programs.expressions.gates import GateBuilder
from qaml_dwave.programs.legal import Assumption

_MOST_NODES = 20_000


def legal_model(assume: Assumption | None) -> Model | None:
    """Return a model whose one output holds on legal inputs, or None if `assume` is not logic.

    Logic is any expression over Booleans, or one that compares other fields only with constants.
    """
    if not isinstance(assume, WrittenAssumption):
        return None
    fields, gates = assume.fields, GateBuilder(assume.fields)
    if (literal := gates.build(assume.expression, {})) is not None:
        return Model(Encoding(fields, gates.bits), gates.network, {"legal": literal})
    if any(fields[position].kind is not FieldKind.BOOLEAN for position in assume.involved):
        return None
    try:
        digits = Digits(fields, _MOST_NODES)
        literal = assume.literal(digits)
    except NotEncodableError:
        return None
    bits = [bit for bit in boolean_bits(fields) if bit.column in assume.involved]
    network = Network()
    inputs = {digits.names[bit.column][0]: network.input(bit.describe(fields)) for bit in bits}
    (literal,) = network.graft(digits.network, [literal], inputs)
    return Model(Encoding(fields, bits), network, {"legal": literal})
