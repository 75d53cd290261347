"""The learned model of one signed difference, in whichever spelling of the inputs fits it best."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from qaml_dwave.logic.fields import Codes, Field, random_codes
from qaml_dwave.verification.results.worst_case import Contribution
from qaml_dwave.verification.worst_case.regression import Floats, Posterior, QuadraticRegression
from qaml_dwave.verification.worst_case.spins import InputSpins

# A fit costs the cube of its rows. It always has the first ones, which were drawn at random, and
# the worst ones; the others are a fresh sample each time.
_MOST_ROWS, _FIRST_ROWS, _WORST_ROWS = 600, 100, 100
# The fits at which every spelling is tried.
_CONTESTS = (0, 2, 5, 10, 20)
# Errors that range over more than this ratio are learned by their logarithm.
_WIDEST_RANGE = 1e3
_MOST_CONTRIBUTIONS = 8
_LEAST_SHARE = 0.01
_AVERAGED_INPUTS = 512


@dataclass(frozen=True, eq=False)
class ErrorModel:
    """A quadratic in `spins`. It predicts the difference in multiples of `unit`.

    Where the errors range too widely for that, `unit` is None and it predicts their logarithm.
    """

    spins: InputSpins
    posterior: Posterior
    unit: float | None

    def contributions(self, worst: Codes) -> tuple[Contribution, ...]:
        """Return what each field and pair adds to the prediction here, above its average."""
        fields, weights = self.spins.fields, self.posterior.mean
        drawn = random_codes(fields, _AVERAGED_INPUTS, np.random.default_rng(0))
        usual, here = (2.0 * self.spins.encode(codes) - 1 for codes in (drawn, worst))
        mean, here, pairs = usual.mean(axis=0), here[0], weights[1:, 1:]
        away, owners = here - mean, self.spins.owners
        is_inner = owners[:, np.newaxis] == owners
        terms = pairs * (np.outer(away, away) - is_inner * np.atleast_2d(np.cov(usual.T)))
        terms += np.diag((weights[0, 1:] + (pairs + pairs.T) @ mean) * away)
        members = np.equal.outer(np.unique(owners), owners).astype(float)
        predicted = weights[0, 0] + weights[0, 1:] @ here + here @ pairs @ here
        shares = members @ terms @ members.T / (predicted or 1.0)
        names = [fields[position].name for position in np.unique(owners)]
        largest = np.argsort(-shares, axis=None, kind="stable")[:_MOST_CONTRIBUTIONS]
        return tuple(
            Contribution(tuple(dict.fromkeys((names[a], names[b]))), round(float(shares[a, b]), 3))
            for a, b in zip(*np.unravel_index(largest, shares.shape), strict=True)
            if shares[a, b] >= _LEAST_SHARE
        )


class ErrorLearner:
    """Refits as runs come in. Binary digits compete with thresholds, by the evidence for each."""

    def __init__(self, fields: Sequence[Field], rng: np.random.Generator) -> None:
        wall_digits = 5 if len(fields) <= 2 else 4 if len(fields) <= 6 else 3
        digits, walled = InputSpins(fields), InputSpins(fields, wall_digits)
        spellings = [digits] if walled.names == digits.names else [digits, walled]
        self._rivals = [(each, QuadraticRegression(each.owners, each.places)) for each in spellings]
        self._rng, self._fits = rng, 0

    def fit(self, codes: Codes, errors: Floats, draws: int = 0) -> ErrorModel:
        """Return the model of these errors, of which some must not be 0."""
        rows = self._rows(errors)
        targets, unit = _rescaled(errors)
        steps = 6 if not self._fits else 3 if len(rows) < 200 else 2 if len(rows) < 350 else 1
        models = {}
        for at, rival in enumerate(self._rivals if self._fits in _CONTESTS else self._rivals[:1]):
            spins, regression = rival
            # The loser of the last contest has some catching up to do.
            own_steps = max(steps, 4 if at else 0)
            posterior = regression.fit(
                spins.encode(codes[rows]), targets[rows], self._rng, own_steps, draws
            )
            models[rival] = ErrorModel(spins, posterior, unit)
        winner = max(models, key=lambda rival: models[rival].posterior.log_evidence)
        self._rivals.sort(key=lambda rival: rival is not winner)
        self._fits += 1
        return models[winner]

    def _rows(self, errors: Floats) -> np.typing.NDArray[np.intp]:
        if len(errors) <= _MOST_ROWS:
            return np.arange(len(errors))
        priority = self._rng.random(len(errors))
        priority[:_FIRST_ROWS] = priority[
            np.argsort(-np.abs(errors), kind="stable")[:_WORST_ROWS]
        ] = 1
        return np.argsort(-priority, kind="stable")[:_MOST_ROWS]


def _rescaled(errors: Floats) -> tuple[Floats, float | None]:
    """Return the errors within -1 to 1, and what they were divided by if that was all."""
    sizes = np.sort(np.abs(errors[errors != 0]))
    usual, largest = float(sizes[len(sizes) // 4]), float(sizes[-1])
    if largest / _WIDEST_RANGE <= usual:
        return errors / largest, largest
    logarithms = np.log(np.maximum(np.abs(errors), usual)) - np.log(usual)
    return np.sign(errors) * logarithms / logarithms.max(), None
