"""The paper's sample problem from its equations, and brute force over small models."""

from itertools import product

import numpy as np

from qaml_dwave.paper.hamiltonians.dictionary import Dictionary
from qaml_dwave.paper.learning.vectors import training_set

TRIPLEX = Dictionary([f"x{number}" for number in range(1, 7)], ["x7", "x8", "x9"])
ONE_FRAME = Dictionary(["x1", "x2", "x3"], ["x7", "x8", "x9"])
TRIPLEX_BUGS = {
    *("011101100", "011110010", "011111111", "101011001", "101110010"),
    *("101111111", "110011001", "110101100", "110111111"),
}


def bit_rows(count):
    return np.array(list(product((0, 1), repeat=count)))


def specified(inputs):
    x1, x2, x3, x4, x5, x6 = inputs.T
    return np.column_stack([x1 & x3 & x4 & x6, x1 & x2 & x4 & x5, x2 & x3 & x5 & x6])


def implemented(inputs):
    x1, x2, x3, x4, x5, x6 = inputs.T
    earlier = (x1 & x2) | (x2 & x3) | (x1 & x3)
    return np.column_stack([earlier & x4 & x6, earlier & x4 & x5, earlier & x5 & x6])


def one_frame():
    """Return the votes and the specification's labels on all 64 vectors of one frame."""
    inputs = bit_rows(3)
    training = training_set(inputs, specified(np.hstack([inputs, inputs])))
    return ONE_FRAME.votes(training.vectors), training.labels


def every_energy(bqm, names):
    """Return the energy of each row of `bit_rows`, with bit 1 as spin +1."""
    bits = bit_rows(len(names))
    return bqm.energies((2 * bits - 1 if bqm.vartype.name == "SPIN" else bits, list(names)))
