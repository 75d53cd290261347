"""The estimators beside scikit-learn's, and beside their own rounds without the annealer.

    python scripts/benchmark_tables.py accuracy --data DIR     # reads DIR/tabular/*.tsv
    python scripts/benchmark_tables.py detector --data DIR     # reads DIR/tabular/mammography.csv
    python scripts/benchmark_tables.py speed | chip | search

Without --data, only the sets that ship with scikit-learn are used. Times are CPU seconds.
"""

import argparse
import resource
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import dimod
import numpy as np
from dwave.samplers import SteepestDescentSolver
from sklearn import datasets
from sklearn.base import clone
from sklearn.ensemble import AdaBoostClassifier, HistGradientBoostingClassifier, IsolationForest
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import KFold, StratifiedKFold
from sklearn.tree import DecisionTreeClassifier

from qaml_dwave import QBoostAnomalyDetector, QBoostClassifier, find_anomalies, find_disagreements
from qaml_dwave.files.tables import read_table

FOLDS = StratifiedKFold(5, shuffle=True, random_state=0)
Case = tuple[str, np.ndarray, np.ndarray]


class GreedySampler(dimod.Sampler):
    """Starts from no member, and makes the best single change until none helps."""

    parameters = properties = {}  # noqa: RUF012

    def sample(self, bqm: dimod.BinaryQuadraticModel) -> dimod.SampleSet:
        return SteepestDescentSolver().sample(bqm, initial_states=dict.fromkeys(bqm.variables, 0))


SELECTIONS = {"neal": "neal", "greedy": GreedySampler(), "random": "random"}


def print_row(*cells: object) -> None:
    texts = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)


def print_header(*titles: str) -> None:
    print_row(*titles)
    print("|---" * len(titles) + "|")


def from_file(data: Path, name: str) -> Case:
    *features, target = (each.numbers() for each in read_table(data / "tabular" / name).columns)
    return Path(name).stem, np.stack(features, axis=1), target.astype(int)


def classification_cases(data: Path | None) -> Iterator[Case]:
    yield "breast cancer", *datasets.load_breast_cancer(return_X_y=True)
    pixels, digit = datasets.load_digits(return_X_y=True)
    yield "digits odd/even", pixels, digit % 2
    yield "digits 3/8", pixels[np.isin(digit, (3, 8))], digit[np.isin(digit, (3, 8))]
    wine, grower = datasets.load_wine(return_X_y=True)
    yield "wine 1/rest", wine, grower == 1
    for name in ("ionosphere", "spambase", "kr_vs_kp", "tic_tac_toe", "monk1") if data else ():
        yield from_file(data, f"{name}.tsv")


def cross_validate(model: object, X: np.ndarray, y: np.ndarray) -> tuple[float, float]:
    """Return the mean accuracy, and the mean number of members if the model is ours."""
    fits = [(clone(model).fit(X[train], y[train]), test) for train, test in FOLDS.split(X, y)]
    results = [(fit.score(X[test], y[test]), getattr(fit, "n_members_", 0)) for fit, test in fits]
    return tuple(np.mean(results, axis=0))


def accuracy(data: Path | None) -> None:
    def cells(results: Sequence[tuple[float, float]]) -> list[str]:
        return [f"{score:.3f}" + f" ({size:.0f})" * bool(size) for score, size in results]

    print_header("Set", *SELECTIONS, "Depth-2 AdaBoost", "50 stumps", "200 stumps", "Boosting")
    table = []
    for name, X, y in classification_cases(data):
        ours = [QBoostClassifier(sampler=each, random_state=0) for each in SELECTIONS.values()]
        results = [cross_validate(model, X, y) for model in ours]
        trees = DecisionTreeClassifier(max_depth=2)
        peers = (
            AdaBoostClassifier(trees, n_estimators=round(results[0][1]), random_state=0),
            AdaBoostClassifier(n_estimators=50, random_state=0),
            AdaBoostClassifier(n_estimators=200, random_state=0),
            HistGradientBoostingClassifier(random_state=0),
        )
        table.append(results + [cross_validate(peer, X, y) for peer in peers])
        print_row(name, *cells(table[-1]))
    print_row("Mean", *cells(np.mean(table, axis=0).tolist()))


def anomaly_cases(data: Path | None) -> Iterator[Case]:
    """Yield tables with a mask of the class that is held out as anomalous."""
    X, y = datasets.load_breast_cancer(return_X_y=True)
    yield "breast cancer, malignant", X, y == 0
    X, y = datasets.load_wine(return_X_y=True)
    yield "wine, class 0", X, y == 0
    X, y = datasets.load_digits(return_X_y=True)
    yield "digits, 9", X, y == 9
    files = ("mammography.csv", "banknote_authentication.csv", "ionosphere.tsv", "spambase.tsv")
    for file in files if data else ():
        name, X, y = from_file(data, file)
        yield f"{name}, rarer class", X, y == min(np.unique(y), key=lambda label: sum(y == label))


def detector(data: Path | None) -> None:
    """Train on two thirds of the normal rows; test on the rest and on every anomaly."""
    print_header("Set and anomalies", *SELECTIONS, "IsolationForest", "False alarms, neal / forest")
    models = [QBoostAnomalyDetector(sampler=each, random_state=0) for each in SELECTIONS.values()]
    models.append(IsolationForest(contamination=models[0].contamination, random_state=0))
    table = []
    for name, X, anomalous in anomaly_cases(data):
        normal, results = X[~anomalous], []
        for train, test in KFold(3, shuffle=True, random_state=0).split(normal):
            rows = np.vstack([normal[test], X[anomalous]])
            is_normal = np.arange(len(rows)) < len(test)
            decisions = [model.fit(normal[train]).decision_function(rows) for model in models]
            results.append(
                [(roc_auc_score(is_normal, d), np.mean(d[is_normal] < 0)) for d in decisions]
            )
        areas, alarms = np.mean(results, axis=0).T
        table.append(areas)
        print_row(name, *areas, f"{alarms[0]:.0%} / {alarms[-1]:.0%}")
    print_row("Mean", *np.mean(table, axis=0), "")


def large_table(rows: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Return 50 columns, and noisy labels from a sum of ten and a product of two."""
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((rows, 50))
    return X, X[:, :10].sum(axis=1) + 2 * X[:, 10] * X[:, 11] + rng.standard_normal(rows) > 0


def speed(_data: Path | None) -> None:
    print_header("Model", "Rows", "Seconds", "Ratio to the first", "Accuracy", "Peak GB so far")
    ours, first = QBoostClassifier(random_state=0), None
    ours.fit(*large_table(100, seed=0))  # Imports Ocean, which is no part of fitting.
    for model, rows in (
        (ours, 10**5),
        (ours, 10**6),
        (AdaBoostClassifier(n_estimators=200), 10**5),
    ):
        X, y = large_table(rows, seed=0)
        start = time.process_time()
        model.fit(X, y)
        seconds = time.process_time() - start
        first = first or seconds
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
        score = model.score(*large_table(20_000, seed=1))
        timing = f"{seconds:.1f}", f"{seconds / first:.1f}"
        print_row(type(model).__name__, f"{rows:,}", *timing, score, f"{peak:.2f}")


def chip(_data: Path | None) -> None:
    print_header("Sampler", "Breast cancer", "Members")
    X, y = datasets.load_breast_cancer(return_X_y=True)
    for sampler in ("neal", "virtual-pegasus"):
        score, members = cross_validate(QBoostClassifier(sampler=sampler, random_state=0), X, y)
        print_row(sampler, score, round(members))


def search(_data: Path | None) -> None:
    """Compare the best input that the search finds with the best of 10,000 uniform ones."""
    print_header("Set", "Margin of disagreement: search / uniform", "Of anomaly: search / uniform")
    for name, X, y in classification_cases(None):
        uniform = np.random.default_rng(0).uniform(X.min(0), X.max(0), (10_000, X.shape[1]))
        pair = [QBoostClassifier(random_state=0).fit(X[half::2], y[half::2]) for half in (0, 1)]
        one, other = (model.decision_function(uniform) for model in pair)
        drawn = np.max(np.minimum(abs(one), abs(other))[one * other < 0], initial=0)
        found = [min(each.margins) for each in find_disagreements(*pair, 1, random_state=0)]
        model = QBoostAnomalyDetector(random_state=0).fit(X)
        worst = [each.margins[0] for each in find_anomalies(model, 1, random_state=0)]
        print_row(
            name,
            f"{max(found, default=0):.1f} / {drawn:.1f}",
            f"{max(worst, default=0):.3f} / {-model.decision_function(uniform).min():.3f}",
        )


def main() -> None:
    parts = {part.__name__: part for part in (accuracy, detector, speed, chip, search)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("--data", type=Path, help="the folder that holds tabular/")
    options = parser.parse_args()
    parts[options.part](options.data)


if __name__ == "__main__":
    main()
