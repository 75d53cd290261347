"""The paper's testing step for fitted estimators: anneal their votes, then ask `predict`."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.errors import InputError
from qaml_dwave.hamiltonians.ensemble import Term, ensemble_hamiltonian, stake
from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.learning.tabular.detector import QBoostAnomalyDetector
from qaml_dwave.learning.tabular.estimator import QBoostEstimator, sampling, scorecard_of
from qaml_dwave.learning.tabular.model.columns import Floats, Indices, encode_table
from qaml_dwave.learning.tabular.model.scorecard import Scorecard
from qaml_dwave.learning.tabular.search.grid import CellGrid
from qaml_dwave.learning.tabular.settings import check_count
from qaml_dwave.samplers.annealer import Annealer, Effort

_READS, _SWEEPS = 32, 500
_MOST_LABEL_PAIRS, _BISECTIONS = 12, 3
_PATHS, _PATH_STEPS = 16, 64
# Inverse temperatures, in units of the heaviest member's weight and of a light one's.
_HOT, _COLD = 0.3, 5.0


@dataclass(frozen=True)
class FoundInput:
    """A row by column name, with each model's `predict` for it and the margin of that verdict.

    A classifier's margin is the log odds of its label against the next. A detector's is the
    size of its `decision_function`.
    """

    inputs: dict[str, Any]
    predictions: tuple[Any, ...]
    margins: tuple[float, ...]


def find_anomalies(
    detector: QBoostAnomalyDetector,
    count: int = 10,
    *,
    sampler: Any = "neal",
    sampler_options: Any = None,
    random_state: Any = None,
) -> list[FoundInput]:
    """Return up to `count` inputs that a fitted detector rejects, the most anomalous first.

    Each cell lies within its column's training range: what is unusual is their combination.

    Args:
        detector: A fitted `QBoostAnomalyDetector`.
        count: The most inputs to return.
        sampler: A sampler's name, or any dimod sampler.
        sampler_options: `SamplerOptions`, or a mapping of them.
        random_state: The same seed gives the same local result.

    Returns:
        Rows, each with its `inputs` and the detector's `predictions`.

    >>> rows = [[x, x] for x in range(100)]
    >>> detector = QBoostAnomalyDetector(max_members=12, random_state=0).fit(rows)
    >>> find_anomalies(detector, count=1, random_state=0)[0].predictions
    (-1,)
    """
    check_count("count", count)
    if not isinstance(detector, QBoostAnomalyDetector):
        raise InputError("find_anomalies searches a fitted QBoostAnomalyDetector. Give one.")
    search = _Search([detector], count)
    with sampling(sampler, sampler_options, random_state) as (annealer, rng):
        cells = search.anneal(search.grid.terms(search.models[0], np.ones(1)), annealer, rng)
    return [each for each in search.check(cells) if each.predictions == (-1,)][:count]


def find_disagreements(
    first: QBoostEstimator,
    second: QBoostEstimator,
    count: int = 10,
    *,
    sampler: Any = "neal",
    sampler_options: Any = None,
    random_state: Any = None,
) -> list[FoundInput]:
    """Return up to `count` inputs for which two fitted models predict different labels.

    The models are two classifiers or two detectors, of the same columns and labels. The inputs on
    which both are surest come first. An empty list does not prove that the models agree.

    Args:
        first: A fitted estimator.
        second: Another.
        count: The most inputs to return.
        sampler: A sampler's name, or any dimod sampler.
        sampler_options: `SamplerOptions`, or a mapping of them.
        random_state: The same seed gives the same local result.

    Returns:
        Rows, each with its `inputs` and both models' `predictions`.

    >>> from qaml_dwave import QBoostClassifier
    >>> rows = [[x] for x in range(40)]
    >>> old, new = (
    ...     QBoostClassifier(random_state=0).fit(rows, [int(x >= cut) for (x,) in rows])
    ...     for cut in (10, 30)
    ... )
    >>> find_disagreements(old, new, count=1, random_state=0)[0].predictions
    (1, 0)
    """
    check_count("count", count)
    search = _Search([first, second], count)
    with sampling(sampler, sampler_options, random_state) as (annealer, rng):
        pairs = list(permutations(range(len(search.models[0].classes) or 2), 2))
        reads = [
            cells
            for index in rng.permutation(len(pairs))[:_MOST_LABEL_PAIRS]
            for cells in _pull_apart(search, pairs[index], annealer, rng)
        ]
    checked = search.check(np.vstack([*reads, *_paths(search, np.vstack(reads), rng)]))
    return [each for each in checked if len({*each.predictions}) > 1][:count]


class _Search:
    def __init__(self, estimators: Sequence[QBoostEstimator], count: int) -> None:
        self.models = [scorecard_of(each) for each in estimators]
        names = {tuple(e.feature_names_in_) for e in estimators if hasattr(e, "feature_names_in_")}
        if len(names) > 1 or len({(len(each.columns), each.classes) for each in self.models}) > 1:
            raise InputError(
                "The two models differ in their kind, their columns or their labels. Fit both on "
                "the same columns, in the same order, with the same labels."
            )
        self.grid = CellGrid(self.models)
        self._names = names.pop() if names else [each.name for each in self.models[0].columns]
        self._estimators, self._reads = estimators, max(_READS, 2 * count)

    def anneal(self, terms: list[Term], annealer: Annealer, rng: np.random.Generator) -> Indices:
        """Return the cells of low states of the sum of `terms`."""
        hamiltonian = ensemble_hamiltonian(self.grid.encoding, terms)
        sizes = [abs(weight) for weight, _ in terms] or [1.0]
        # Every read is checked, so a wall need only outweigh any one of its bits.
        penalty = max([*sizes, *(stake(hamiltonian.objective, bit) for bit in hamiltonian.inputs)])
        effort = Effort(
            self._reads, _SWEEPS, (_HOT / max(sizes), _COLD / float(np.quantile(sizes, 0.1)))
        )
        reads = read_bits(annealer.sample(hamiltonian.bqm(penalty), effort), hamiltonian.inputs)
        known = np.ones(len(hamiltonian.inputs), dtype=bool)
        return self.grid.encoding.decode(reads, known, rng).astype(np.intp)

    def scores(self, model: Scorecard, cells: Indices) -> Floats:
        return model.scores(encode_table(model.columns, list(self.grid.rows(cells).T)))

    def labels(self, model: Scorecard, cells: Indices) -> Indices:
        return model.decide(self.scores(model, cells))

    def check(self, cells: Indices) -> list[FoundInput]:
        """Ask the estimators themselves about each distinct row. The surest verdicts come first."""
        cells = np.unique(cells, axis=0)
        rows = self.grid.rows(cells)
        verdicts = zip(*(_predict(each, rows) for each in self._estimators), strict=True)
        ranked = (np.sort(self.scores(model, cells)) for model in self.models)
        margins = zip(*((each[:, -1] - each[:, -2]).tolist() for each in ranked), strict=True)
        inputs = (dict(zip(self._names, row, strict=True)) for row in rows.tolist())
        return sorted(map(FoundInput, inputs, verdicts, margins), key=lambda e: -min(e.margins))


def _pull_apart(
    search: _Search, labels: tuple[int, ...], annealer: Annealer, rng: np.random.Generator
) -> Iterator[Indices]:
    """Seek inputs on which each model gives its own one of `labels`.

    The lowest state of the plain sum may please one model alone, so the two votes' shares of
    the Hamiltonian are bisected until neither has the upper hand.
    """
    low, high = 0.0, 1.0
    for _ in range(_BISECTIONS):
        share = (low + high) / 2
        sides = zip(search.models, labels, (share, 1 - share), strict=True)
        terms = [
            term
            for model, label, part in sides
            for term in search.grid.terms(model, -part * _towards(model, label))
        ]
        cells = search.anneal(terms, annealer, rng)
        yield cells
        first, second = (
            np.mean(search.labels(model, cells) == label)
            for model, label in zip(search.models, labels, strict=True)
        )
        if first == second:
            return
        low, high = (share, high) if first < second else (low, share)


def _paths(search: _Search, reads: Indices, rng: np.random.Generator) -> Iterator[Indices]:
    """Walk between reads of different labels: models that are nearly alike part at the border."""
    labels = search.labels(search.models[0], reads)
    for start in rng.integers(len(reads), size=_PATHS if len({*labels}) > 1 else 0):
        end = rng.choice(np.flatnonzero(labels != labels[start]))
        way = np.linspace(reads[start], reads[end], _PATH_STEPS)
        yield (way + rng.uniform(0.01, 0.99, reads.shape[1])).astype(np.intp)


def _towards(model: Scorecard, label: int) -> Floats:
    """Return the multiples of the ensembles that give a label's lead over the others' mean."""
    count = len(model.classes) or 2
    lead = np.where(np.arange(count) == label, 1, -1 / (count - 1))
    return lead[-len(model.ensembles) :]


def _predict(estimator: QBoostEstimator, rows: NDArray[np.object_]) -> list[Any]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "X does not have valid feature names")
        return list(estimator.predict(rows).tolist())
