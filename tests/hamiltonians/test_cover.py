from itertools import product

import numpy as np
import pytest

from qaml_dwave.hamiltonians.cover import cover_bqm

NAMES = list("abcde")
CHOICES = np.array(list(product((0, 1), repeat=len(NAMES))))


@pytest.mark.parametrize("seed", range(5))
def test_cover_energy_is_price_less_coverage_until_three_rules_overlap(seed):
    rng = np.random.default_rng(seed)
    covers, weights, prices = rng.random((5, 12)) < 0.4, rng.random(12), rng.random(5)
    energies = cover_bqm(NAMES, covers, weights, prices).energies((CHOICES, NAMES))
    depths = CHOICES @ covers
    truth = CHOICES @ prices - (depths > 0) @ weights
    shallow = depths.max(axis=1) <= 2
    assert energies[shallow] == pytest.approx(truth[shallow])
    assert (energies[~shallow] > truth[~shallow]).all()
