from dataclasses import replace

import numpy as np
import pytest

from tests.support.learning import booleans, draw, learn


def comparator(x):
    carry = np.zeros_like(x[0])
    for place, (a, b) in enumerate(zip(x[:32], x[32:], strict=True)):
        carry = a & ~b | carry & (a == b)
        yield f"greater{place}", carry


def adder(x):
    carry = np.zeros_like(x[0])
    for place, (a, b) in enumerate(zip(x[:8], x[8:16], strict=True)):
        yield f"sum{place}", a ^ b ^ carry
        carry = a & b | carry & (a ^ b)
        yield f"carry{place}", carry


def parity_chain(x):
    for place, column in enumerate(np.logical_xor.accumulate(x[:24])):
        yield f"parity{place}", column


def latches(x):
    held = x[0]
    for place in range(12):
        held = x[3 * place + 1] & x[3 * place + 2] | held & ~x[3 * place + 3]
        yield f"held{place}", held


FIELDS = booleans(64)
CODES, FRESH = draw(FIELDS, 2000), draw(FIELDS, 5000, seed=1)


@pytest.mark.parametrize("design", [comparator, adder, parity_chain, latches])
def test_every_stage_is_recovered_small_and_exact(design):
    columns = dict(design(CODES.T.astype(bool)))
    learned = learn(FIELDS, CODES, columns, signals=list(columns)[:-1])
    model = learned.model
    predicted = replace(model, outputs={**model.signals, **model.outputs}).predict(FRESH)
    for name, column in design(FRESH.T.astype(bool)):
        assert (predicted[name] == column).all(), learned.rules[name]
    assert len(model.network) <= 1 + len(FIELDS) + 5 * len(columns)
    assert learned.rounds <= 3


def test_the_lowest_place_decides_a_tie_that_no_row_showed():
    columns = dict(comparator(CODES.T.astype(bool)))
    model = learn(FIELDS, CODES, columns, signals=list(columns)[:-1]).model
    ties = np.hstack([FRESH[:, :32], FRESH[:, 32:33], FRESH[:, 1:32]])
    assert (model.predict(ties)["greater31"] == (ties[:, 0] > ties[:, 32])).all()


def test_a_gap_in_a_signal_is_filled_by_its_model():
    x = CODES.T.astype(bool)
    armed = x[0] & x[1] | x[2] & x[3]
    logged = np.where(np.arange(2000) % 2, armed.astype(int), None)
    learned = learn(FIELDS, CODES, {"armed": logged, "fire": armed & x[4]}, signals=["armed"])
    assert learned.rules["fire"] == "x5 and armed"
