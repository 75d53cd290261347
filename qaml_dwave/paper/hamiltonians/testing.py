"""The paper's testing Hamiltonian: both classifiers' spin forms, and a penalty for each ancilla."""

from collections import defaultdict

import dimod
import numpy as np
from numpy.typing import ArrayLike

from qaml_dwave.hamiltonians.cell_builder import add_product_penalty
from qaml_dwave.hamiltonians.testing import SAFETY_MARGIN, Hamiltonian
from qaml_dwave.paper.hamiltonians.dictionary import Dictionary
from qaml_dwave.paper.hamiltonians.functions import spin_form
from qaml_dwave.paper.hamiltonians.votes import TIE, Floats, one_each

Product = tuple[int, ...]
"""The positions of the bits whose product a spin stands for. None at all is the constant 1."""


def paper_hamiltonian(
    dictionary: Dictionary, spec_weights: ArrayLike, impl_weights: ArrayLike
) -> Hamiltonian:
    """Return ``sum (w_i + z_i) H_i`` with its ancilla penalties. One vote is one unit of energy.

    Classifiers on the same two inputs share an ancilla, and terms that cancel need none.

    Args:
        dictionary: The weak classifiers.
        spec_weights: w, the specification classifier's weight for each entry.
        impl_weights: z, the implementation classifier's.

    Returns:
        The Hamiltonian. Its `bqm(penalty)` is the model to sample.

    >>> conjunction = [row == 8 for row in range(16)]
    >>> paper_hamiltonian(Dictionary(["a", "b"], ["y"]), conjunction, [0] * 16).variables
    ('a', 'b', 'y', 'a & b')
    """
    weights = one_each(spec_weights, len(dictionary)) + one_each(impl_weights, len(dictionary))
    bits = dictionary.bits
    spins = dimod.BinaryQuadraticModel("SPIN")
    constraints = dimod.BinaryQuadraticModel("BINARY")
    names: dict[Product, str] = {(position,): name for position, name in enumerate(bits)}
    # No ancilla is built on another, so a wrong one gains only by reversing its own terms.
    gains: dict[str, float] = defaultdict(float)
    for (product, output), bias in _spin_terms(dictionary, weights).items():
        if not product:
            spins.add_linear(bits[output], bias)
            continue
        if product not in names:
            first, second = (bits[position] for position in product)
            names[product] = ancilla = _unused(f"{first} & {second}", set(names.values()))
            add_product_penalty(constraints, (first, False), (second, False), (ancilla, False))
        spins.add_quadratic(names[product], bits[output], bias)
        if len(product) > 1:
            gains[names[product]] += 2 * abs(bias)
    return Hamiltonian(
        spins.change_vartype("BINARY"),
        constraints,
        tuple(dictionary.inputs),
        tuple(dictionary.outputs),
        tuple(gains),
        max(gains.values(), default=0.0) + SAFETY_MARGIN,
    )


def _spin_terms(dictionary: Dictionary, weights: Floats) -> dict[tuple[Product, int], float]:
    """Sum the spin forms. Every term is an output's spin, alone or times one other."""
    terms: dict[tuple[Product, int], float] = defaultdict(float)
    for number in np.flatnonzero(weights):
        function, first, second, output = dictionary.entries[number]
        products = {"Z1": (first,), "Z2": (second,), "Za": tuple(sorted({first, second})), "Z3": ()}
        for (partner, *_), coefficient in spin_form(function).items():
            terms[products[partner], output] += coefficient * float(weights[number])
    return {term: bias for term, bias in sorted(terms.items()) if abs(bias) > TIE}


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    return name
