"""Bayesian linear regression of a number on spins and their pairs.

There are more pairs than runs, so the prior decides what is learned. Each weight's variance is a
product of factors that it shares with others: one for each of its spins, one for its pair of fields
and one for its pair of binary places. The factors climb the evidence (MacKay's automatic relevance
determination), and carry over from one fit to the next.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cho_solve, cholesky, solve_triangular

from qaml_dwave.logic.columns import BoolArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]

_MOST_TERMS = 1200
# Random vectors that estimate the diagonal of the posterior's covariance.
_PROBES = 10
# The prior variance of a factor's logarithm.
_FACTOR_SPREAD = 4.0
_STEP = 0.7
_LARGEST_LOG = 12.0
# Degrees of freedom of each weight's own prior, a Student's t. Fewer give a sparser model.
_FREEDOM = 2.0
_LEAST_NOISE = 1e-4
# The rough part of the error is unrelated on inputs that differ in more than about this share of
# their spins, counted by weight.
_REACH = 0.1


@dataclass(frozen=True, eq=False)
class Posterior:
    """The weights of a fit, each as an upper triangle over a constant spin and the others.

    So `mean[0, 0]` is the offset, `mean[0, 1:]` the linear terms, and the rest the pairs.
    `deviations` are random departures from the mean, of the posterior's own spread.
    """

    mean: Floats
    deviations: list[Floats]
    log_evidence: float


class QuadraticRegression:
    """A model of spins that belong to the fields `owners`, at the binary `places`."""

    def __init__(self, owners: NDArray[np.intp], places: NDArray[np.intp]) -> None:
        self._size = len(owners) + 1
        self._first, self._second = first, second = np.triu_indices(self._size, 1)
        owner, place = np.append(0, owners + 1), np.append(0, places + 1)
        is_inner = owner[first] == owner[second]
        self._groups = [
            np.unique(keys, return_inverse=True)[1]
            for keys in (
                np.where(first == 0, 2, is_inner),
                owner[first] * self._size + owner[second],
                (place[first] * (place.max() + 1) + place[second]) * 2 + is_inner,
            )
        ]
        self._factors = [np.zeros(group.max() + 1) for group in self._groups]
        self._spin_factors = np.zeros(self._size)
        # To start with, linear terms and pairs each explain this much of the variance.
        self._base = np.where(first == 0, 0.4 / self._size, 0.4 / len(first))
        self._own = np.ones(len(first))
        self._noise, self._roughness = 0.05, 0.1

    def fit(
        self, bits: BoolArray, targets: Floats, rng: np.random.Generator, steps: int, draws: int
    ) -> Posterior:
        """Take `steps` up the evidence, and return the last posterior with `draws` deviations."""
        spins = np.ones((len(bits), self._size), dtype=np.float32)
        spins[:, 1:] = 2 * bits.astype(np.float32) - 1
        centre = float(targets.mean())
        scale = float(targets.std()) or 1.0
        targets = (targets - centre) / scale
        for _ in range(steps):
            variances = self._variances()
            kept = np.argsort(-variances, kind="stable")[:_MOST_TERMS]
            spreads = np.sqrt(variances[kept]).astype(np.float32)
            columns = np.ascontiguousarray(spins.T)
            terms = columns[self._first[kept]] * columns[self._second[kept]] * spreads[:, None]
            rough = self._rough_kernel(spins, variances)
            left_out = variances.sum() - variances[kept].sum()
            kernel = (terms.T @ terms + np.float32(self._roughness + left_out) * rough + 1).astype(
                float
            )
            noise = self._noise + _LEAST_NOISE * kernel[0, 0]
            kernel.flat[:: len(kernel) + 1] += noise
            lower = cholesky(kernel.T, lower=True, overwrite_a=True, check_finite=False)
            duals = cho_solve((lower, True), targets, check_finite=False)
            white = rng.standard_normal((len(targets), _PROBES))
            probes = solve_triangular(lower, white, lower=True, trans="T", check_finite=False)
            self._update(
                spins, np.column_stack([duals, probes]).astype(np.float32), variances, rough
            )
        # A draw from the prior, less what a fit would make of its data, is a posterior deviation.
        prior = rng.standard_normal((len(kept), draws)).astype(np.float32)
        made_up = terms.T @ prior + np.sqrt(noise) * rng.standard_normal((len(targets), draws))
        explained = cho_solve((lower, True), made_up, check_finite=False).astype(np.float32)
        weights = np.column_stack([terms @ duals.astype(np.float32), prior - terms @ explained])
        mean, *deviations = (scale * self._triangle(kept, each * spreads) for each in weights.T)
        mean[0, 0] = centre + scale * duals.sum()
        evidence = -targets @ duals / 2 - np.log(lower.diagonal() * scale).sum()
        return Posterior(mean, deviations, float(evidence) / len(targets))

    def _variances(self) -> Floats:
        logs = self._spin_factors[self._first] + self._spin_factors[self._second]
        for group, factors in zip(self._groups, self._factors, strict=True):
            logs += factors[group]
        return np.asarray(self._base * self._own * np.exp(np.minimum(logs, _LARGEST_LOG)))

    def _rough_kernel(self, spins: Singles, variances: Floats) -> Singles:
        """What no quadratic explains is still alike on inputs that share the spins that matter."""
        weights = np.sqrt(self._by_spin(variances))
        weights[0] = 0
        weighted = spins * np.sqrt(weights / weights.sum() / (2 * _REACH)).astype(np.float32)
        return np.asarray(np.exp(weighted @ weighted.T - np.float32(1 / (2 * _REACH))))

    def _update(self, spins: Singles, vectors: Singles, variances: Floats, rough: Singles) -> None:
        """A variance grows where the duals (the first vector) use its term more than probes do."""
        flat = self._first * self._size + self._second
        squares = np.array([((spins.T * each) @ spins).take(flat) for each in vectors.T]) ** 2
        used, expected = variances * squares[0], variances * squares[1:].mean(axis=0)
        for group, factors in zip(self._groups, self._factors, strict=True):
            step = _step(factors, *(np.bincount(group, x).astype(float) for x in (used, expected)))
            factors += step
            used = used * np.exp(-step[group])
        step = _step(self._spin_factors, self._by_spin(used), self._by_spin(expected)) / 2
        self._spin_factors += step
        second_moments = self._own * (used + np.maximum(0, 1 - expected))
        self._own = (_FREEDOM + second_moments) / (_FREEDOM + 1)
        plain, smooth = (vectors**2).sum(axis=0), (vectors * (rough @ vectors)).sum(axis=0)
        self._noise *= _ratio(plain)
        self._roughness *= _ratio(smooth)

    def _by_spin(self, amounts: Floats) -> Floats:
        counts = (np.bincount(each, amounts, self._size) for each in (self._first, self._second))
        return np.asarray(sum(counts))

    def _triangle(self, kept: NDArray[np.intp], weights: Singles) -> Floats:
        triangle = np.zeros((self._size, self._size))
        triangle[self._first[kept], self._second[kept]] = weights
        return triangle


def _step(logs: Floats, used: Floats, expected: Floats) -> Floats:
    """Return a damped Newton step for the logarithms of some factors."""
    pull = 2 / _FACTOR_SPREAD
    return np.asarray(_STEP * (used - expected - pull * logs) / ((used + expected) / 2 + pull))


def _ratio(amounts: Singles) -> float:
    return float(np.clip(amounts[0] / max(amounts[1:].mean(), 1e-30), 0.5, 2))
