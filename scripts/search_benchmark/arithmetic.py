"""The two forms on arithmetic: their variables, and the reads that meet a fixed output."""

import random
import statistics
from pathlib import Path

from dwave.samplers import SimulatedAnnealingSampler

from qaml_dwave.hamiltonians.compiler import FORMS
from qaml_dwave.hamiltonians.pinning import Pinned
from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.logic.columns import all_rows, pack
from qaml_dwave.logic.encoding import Encoding, boolean_bits
from qaml_dwave.logic.fields import Field
from qaml_dwave.logic.network import Network
from qaml_dwave.programs.loading import pair_problem
from search_benchmark import designs
from search_benchmark.words import AndsOnly, Word

CIRCUITS = [
    (designs.add, 32),
    (designs.add_three, 16),
    (designs.add_three, 32),
    (designs.count, 32),
    (designs.multiply, 6),
    (designs.multiply, 8),
]
TARGETS, READS, SWEEPS = 3, 100, 1000


def compare_forms(data: Path | None, seed: int) -> None:
    """Each circuit is written with XOR gates and without. A count of 0 reads is taken as 1."""
    smaller, better = [], []
    for spelling in (Network, AndsOnly):
        for design, size in CIRCUITS:
            network = spelling()
            outputs = design(network, size, False)
            sizes = [_variables(network, outputs, form) for form in ("gates", "cells")]
            reads = [_useful_reads(network, outputs, form, seed) for form in ("gates", "cells")]
            smaller.append(sizes[0] / sizes[1])
            better.append(max(1, reads[1]) / max(1, reads[0]))
            print(f"{design.__name__}{size}: variables {sizes}, useful reads {reads}", flush=True)
        title = "With XOR gates" if spelling is Network else "Without"
        _print_means(title, smaller[-len(CIRCUITS) :], better[-len(CIRCUITS) :])
    _print_means("Both", smaller, better)
    if data:
        model = pair_problem(*[data / "iscas85/c6288.bench"] * 2).spec.model
        outputs = list(model.outputs.values())
        print("c6288:", {form: _variables(model.network, outputs, form) for form in FORMS})


def _variables(network: Network, outputs: Word, form: str) -> int:
    penalties = FORMS[form](network, network.inputs)
    penalties.add_gates(outputs)
    return len(network.inputs) + len(penalties.ancillas)


def _useful_reads(network: Network, outputs: Word, form: str, seed: int) -> int:
    """Count the reads whose input bits give the outputs that a random input gave."""
    rng, names, useful = random.Random(seed), list(network.inputs), 0
    fields = list(map(Field.boolean, names))
    encoding = Encoding(fields, boolean_bits(fields))
    for _ in range(TARGETS):
        values = network.evaluate(outputs, {name: rng.getrandbits(1) for name in names}, 1)
        required = tuple(each ^ 1 ^ value for each, value in zip(outputs, values, strict=True))
        bqm = Pinned({}, network, required).hamiltonian(encoding, form).bqm()
        samples = SimulatedAnnealingSampler().sample(
            bqm, num_reads=READS, num_sweeps=SWEEPS, seed=seed
        )
        columns = dict(zip(names, map(pack, read_bits(samples, names).T), strict=True))
        met = all_rows(READS)
        for column in network.evaluate(required, columns, READS):
            met &= column
        useful += met.bit_count()
    return useful


def _print_means(title: str, smaller: list[float], better: list[float]) -> None:
    print(
        f"{title}: {statistics.geometric_mean(smaller):.2f} times fewer variables, "
        f"{statistics.geometric_mean(better):.1f} times the useful reads"
    )
