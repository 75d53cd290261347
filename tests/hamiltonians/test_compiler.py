import itertools
import random

import dimod
import numpy as np
import pytest
from dwave.samplers import TreeDecompositionSolver

from qaml_dwave.hamiltonians import cells
from qaml_dwave.hamiltonians.compiler import FORMS
from qaml_dwave.hamiltonians.merging import merge_equal
from qaml_dwave.hamiltonians.pinning import Pinned
from qaml_dwave.hamiltonians.testing import whole_hamiltonian
from qaml_dwave.logic.encoding import Encoding, boolean_bits
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.network import Network
from qaml_dwave.logic.pair import ModelPair

MEANINGS = {
    cells.AND: lambda a, b, z: z == a & b,
    cells.AND4: lambda a, b, c, d, z: z == a & b & c & d,
    cells.MAJORITY: lambda a, b, c, z: z == (a + b + c >= 2),
    cells.MULTIPLEXER: lambda s, a, b, z: z == (a if s else b),
    cells.HALF_ADDER: lambda a, b, s, k: (s, k) == (a ^ b, a & b),
    cells.FULL_ADDER: lambda a, b, c, s, k: (s, k) == (a ^ b ^ c, a + b + c >= 2),
    cells.HOLDS: lambda a: a,
    cells.NOT_BOTH: lambda a, b: not (a and b),
    cells.EQUAL: lambda a, b: a == b,
    cells.SELECTED: lambda s, a, b: a if s else b,
    cells.one_hot(1): lambda a: a,
    cells.one_hot(5): lambda *bits: sum(bits) == 1,
}
NAMES = "abcd"
FIELDS = tuple(map(Field.boolean, NAMES))
ENCODING = Encoding(FIELDS, boolean_bits(FIELDS))
ROWS = list(itertools.product((0, 1), repeat=len(NAMES)))
# Each gate as a plain function, and as the ANDs that a netlist might spell it in.
GATES = [
    (lambda a, b, c, d: a & b, lambda n, a, b, c, d: n.and_(a, b)),
    (lambda a, b, c, d: a ^ b, lambda n, a, b, c, d: n.xor(a, b)),
    (lambda a, b, c, d: a ^ b, lambda n, a, b, c, d: _xor(n, a, b)),
    (lambda a, b, c, d: a ^ b ^ c, lambda n, a, b, c, d: _xor(n, _xor(n, a, b), c)),
    (lambda a, b, c, d: int(a + b + c > 1), lambda n, a, b, c, d: _mux(n, n.xor(a, b), c, a)),
    (lambda a, b, c, d: b if a else c, lambda n, a, b, c, d: _mux(n, a, b, c)),
    (lambda a, b, c, d: a & b & c & d, lambda n, *all_four: n.all_of(all_four)),
]


def _mux(network, s, a, b):
    return network.or_(network.and_(s, a), network.and_(s ^ 1, b))


def _xor(network, a, b):
    return network.and_(network.or_(a, b), network.and_(a, b) ^ 1)


def random_model(rng, gates=4):
    """Return a model, and each output's value on every row by plain arithmetic."""
    network = Network()
    wires = [(network.input(name), [row[at] for row in ROWS]) for at, name in enumerate(NAMES)]
    for _ in range(gates):
        # Gates often read the same wires as the one before, as a sum and its carry do.
        if len(wires) == len(NAMES) or rng.random() < 0.6:
            read = rng.sample(wires, 4)
        flips = [rng.randrange(2) for _ in read]
        plain, built = rng.choice(GATES)
        literals = [wire[0] ^ flip for wire, flip in zip(read, flips, strict=True)]
        columns = [[bit ^ f for bit in wire[1]] for wire, f in zip(read, flips, strict=True)]
        wires.append((built(network, *literals), list(map(plain, *columns))))
    outputs = dict(zip("yz", wires[-2:], strict=True))
    model = Model(ENCODING, network, {name: wire[0] for name, wire in outputs.items()})
    return model, {name: wire[1] for name, wire in outputs.items()}


def least_energy(bqm, values):
    rest = bqm.copy()
    rest.fix_variables({name: bit for name, bit in values.items() if name in bqm.variables})
    if rest.num_variables < 9:
        return dimod.ExactSolver().sample(rest).first.energy if rest.variables else rest.offset
    rest.add_linear_from((name, 1e-9) for name in rest.variables)
    return round(TreeDecompositionSolver().sample(rest).first.energy, 6)


@pytest.mark.parametrize("kind", MEANINGS, ids=lambda kind: kind.name)
def test_a_cell_costs_nothing_where_it_holds_and_at_least_one_elsewhere(kind):
    shown = kind.inputs + kind.outputs
    for bits in itertools.product((0, 1), repeat=shown):
        hidden = itertools.product((0, 1), repeat=kind.size - shown)
        least = min(kind.energy(bits + more) for more in hidden)
        assert least == 0 if MEANINGS[kind](*bits) else least >= 1


def test_every_cell_type_has_its_meaning_checked():
    assert {each for each in vars(cells).values() if type(each) is cells.CellType} <= {*MEANINGS}


def test_compiled_targets_are_zero_exactly_where_they_hold():
    rng, kinds = random.Random(0), set()
    for _ in range(60):
        model, truth = random_model(rng)
        wanted = {name: rng.randrange(2) for name in truth}
        required = tuple(model.outputs[name] ^ 1 ^ bit for name, bit in wanted.items())
        hamiltonian = Pinned({}, model.network, required).hamiltonian(ENCODING, "cells")
        kinds |= {cell.type for cell in hamiltonian.cells}
        bqm = hamiltonian.bqm()
        for at, row in enumerate(ROWS):
            energy = least_energy(bqm, dict(zip(NAMES, row, strict=True)))
            holds = all(truth[name][at] == bit for name, bit in wanted.items())
            assert energy == 0 if holds else energy >= 1
    assert len(kinds) == 9


def test_a_compiled_whole_hamiltonian_is_the_classifier_sum():
    rng = random.Random(1)
    for _ in range(20):
        (spec, wanted), (impl, given) = random_model(rng, 3), random_model(rng, 3)
        hamiltonian = whole_hamiltonian(ModelPair.join(spec, impl), "cells")
        bqm, outputs = hamiltonian.bqm(), hamiltonian.outputs
        for at, row in enumerate(ROWS):
            said = {name: rng.randrange(2) for name in outputs}
            votes = sum(2 * (given[k][at] != b) - (wanted[k][at] != b) for k, b in said.items())
            assert least_energy(bqm, dict(zip(NAMES, row, strict=True)) | said) == votes


def test_merging_keeps_every_function_and_shares_equal_ones():
    rng, saved = random.Random(2), 0
    columns = {
        name: sum(row[k] << at for at, row in enumerate(ROWS)) for k, name in enumerate(NAMES)
    }
    for _ in range(100):
        network = random_model(rng, 12)[0].network
        literals = range(0, 2 * len(network), 2)
        merged, copies = merge_equal(network, literals)
        before = network.evaluate(literals, columns, len(ROWS))
        after = [copies[literal >> 1] for literal in literals]
        assert merged.evaluate(after, columns, len(ROWS)) == before
        saved += len(before) - len({literal >> 1 for literal in after})
    assert saved > 500


def test_a_difference_too_rare_to_simulate_is_not_merged():
    network = Network()
    x, *others = (network.input(f"x{index}") for index in range(41))
    rare = network.all_of(each ^ index % 2 for index, each in enumerate(others))
    changed = network.xor(x, rare)
    copies = merge_equal(network, [changed])[1]
    assert len({0, copies[x >> 1] >> 1, copies[rare >> 1] >> 1, copies[changed >> 1] >> 1}) == 4


def test_an_adder_written_in_ands_compiles_to_one_cell_a_bit():
    network, sums = Network(), []
    carry = network.input("carry")
    for bit in range(8):
        a, b = network.input(f"a{bit}"), network.input(f"b{bit}")
        odd = _xor(network, a, b)
        sums.append(_xor(network, odd, carry))
        carry = network.or_(network.and_(a, b), network.and_(odd, carry))
    penalties = FORMS["cells"](network, network.inputs)
    penalties.add_gates([*sums, carry])
    assert [cell.type for cell in penalties.cells] == [cells.FULL_ADDER] * 8
    assert np.unique([cell.variables for cell in penalties.cells]).size == 17 + 16
