"""Functions that a flat list of rules cannot learn from a sample of their rows."""

import numpy as np
import pytest

from qaml_dwave.learning.layered import QUICK, THOROUGH, most_rounds
from tests.support.learning import learn_function

SHUFFLED = np.random.default_rng(5).permutation(20)


def number(bits):
    return (1 << np.arange(len(bits))) @ bits


def tree_of_gates(x):
    leaves = x[0::2] & ~x[1::2]
    return (leaves[0] ^ leaves[1] | leaves[2] ^ leaves[3]) ^ (leaves[4] | leaves[5] ^ leaves[6])


EXACT = {
    "parity": (40, lambda x: np.logical_xor.reduce(x[::3])),
    "gated parity": (30, lambda x: (x[3] ^ x[11] ^ x[20]) & x[7]),
    "inner product": (20, lambda x: np.logical_xor.reduce(x[:10] & x[10:])),
    "tree of gates": (14, tree_of_gates),
    "band of counts": (24, lambda x: np.isin(x[:12].sum(axis=0), (5, 6, 7))),
    "signed majority": (30, lambda x: x[:6].sum(axis=0) + (~x[6:13]).sum(axis=0) > 6),
    "comparison": (48, lambda x: number(x[:24]) > number(x[24:])),
    "interleaved comparison": (40, lambda x: number(x[-1::-2]) >= number(x[-2::-2])),
    "top bit of a sum": (80, lambda x: (number(x[:40]) + number(x[40:])) >> 39 & 1 == 1),
}
CLOSE = {
    "shuffled comparison": (20, lambda x: number(x[SHUFFLED[:10]]) > number(x[SHUFFLED[10:]])),
    "intervals": (16, lambda x: number(x) // 3001 % 2 == 1),
}


@pytest.mark.parametrize("name", EXACT)
def test_structure_is_recovered(name):
    width, function = EXACT[name]
    assert learn_function(function, width, 3000)[1] == 1


@pytest.mark.parametrize("name", CLOSE)
def test_all_but_the_lowest_bits_are_recovered(name):
    width, function = CLOSE[name]
    assert learn_function(function, width, 3000)[1] > 0.985


def test_rules_alone_do_not_learn_a_parity():
    width, function = EXACT["parity"]
    assert learn_function(function, width, 1000, effort=QUICK)[1] < 0.6


def test_noise_is_left_out_of_a_few_rules():
    learned, accuracy = learn_function(lambda x: x[0] & x[1] | x[2] & ~x[3], 20, 1000, noise=0.05)
    assert (learned.rules["y"], accuracy) == ("(x1 and x2) or (x3 and not x4)", 1)
    assert 30 < learned.training_errors < 70


def test_noise_does_not_hide_a_parity():
    assert learn_function(lambda x: np.logical_xor.reduce(x[:9]), 14, 1000, noise=0.03)[1] == 1


def test_a_weighted_sum_is_learned_by_a_vote_that_beats_any_cover():
    weights = np.random.default_rng(3).normal(size=30)

    def heavy(x):
        return weights @ (x - 0.5) > 0

    learned, accuracy = learn_function(heavy, 30, 1000, noise=0.02)
    assert learned.rules["y"].startswith("vote(")
    assert accuracy > learn_function(heavy, 30, 1000, noise=0.02, effort=QUICK)[1] + 0.05
    assert learned.rounds <= most_rounds(1)


def test_fragments_of_rules_become_inner_gates():
    def interlock(x):
        channels = (x[0::3] | x[1::3]) & x[2::3]
        return channels[:3].any(axis=0) & channels[3:6].any(axis=0) | channels[6:].all(axis=0)

    (deep, accuracy), (flat, _) = (
        learn_function(interlock, 24, 1500, effort=effort) for effort in (THOROUGH, QUICK)
    )
    assert accuracy > 0.99
    assert len(deep.model.network) < 0.75 * len(flat.model.network)
