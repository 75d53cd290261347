"""The estimators beside scikit-learn's, and beside their own rounds without the annealer.

    python scripts/benchmark_tables.py accuracy --data DIR     # reads DIR/tabular/*.tsv
    python scripts/benchmark_tables.py detector --data DIR     # reads DIR/tabular/mammography.csv
    python scripts/benchmark_tables.py few_rules --data DIR    # needs imodels
    python scripts/benchmark_tables.py planted | speed | chip | search

Without --data, only the sets that ship with scikit-learn are used. Times are CPU seconds.
"""

import argparse
import resource
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import ClassVar

import dimod
import numpy as np
import pandas as pd
from dwave.samplers import SimulatedAnnealingSampler, SteepestDescentSolver
from scipy import stats
from sklearn import datasets
from sklearn.base import clone
from sklearn.ensemble import AdaBoostClassifier, HistGradientBoostingClassifier, IsolationForest
from sklearn.isotonic import IsotonicRegression
from sklearn.metrics import log_loss, roc_auc_score
from sklearn.model_selection import KFold, StratifiedKFold

from qaml_dwave import QBoostAnomalyDetector, QBoostClassifier, find_anomalies, find_disagreements
from qaml_dwave.files.tables import read_table

THREE_FOLDS = ("monk2", "car", "vehicle", "heart_c")
CATEGORICAL = ("monk2", "car")
# No default was chosen while looking at the classifier's results on these.
UNTUNED = ("banknote_authentication.csv", "kc1.csv")
Case = tuple[str, np.ndarray, np.ndarray]


class GreedySampler(dimod.Sampler):
    """Steepest descent from no change, and from random starts for as long as `neal` would take."""

    properties = {}  # noqa: RUF012
    parameters = {"num_reads": [], "num_sweeps": [], "beta_range": [], "seed": []}  # noqa: RUF012
    restarts: ClassVar[dict[int, int]] = {}

    def sample(self, bqm: dimod.BinaryQuadraticModel, **effort: object) -> dimod.SampleSet:
        def descend(reads: int) -> dimod.SampleSet:
            start = dict.fromkeys(bqm.variables, 0)
            return SteepestDescentSolver().sample(
                bqm, num_reads=reads, initial_states=start, seed=effort["seed"]
            )

        if (size := len(bqm.variables)) not in self.restarts:
            allowed = cpu_seconds(lambda: SimulatedAnnealingSampler().sample(bqm, **effort))
            self.restarts[size] = max(32, round(256 * allowed / cpu_seconds(lambda: descend(256))))
        return descend(self.restarts[size]).aggregate()


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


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


def all_cases(data: Path | None) -> Iterator[Case]:
    yield from classification_cases(data)
    for name in THREE_FOLDS if data else ():
        _, X, y = from_file(data, f"{name}.tsv")
        yield name, pd.DataFrame(X).astype(int).astype("category") if name in CATEGORICAL else X, y


def splits(X: np.ndarray, y: np.ndarray, folds: int) -> Iterator[list]:
    for parts in StratifiedKFold(folds, shuffle=True, random_state=0).split(X, y):
        yield [each.take(rows, axis=0) for rows in parts for each in (X, y)]


def cross_validate(model: object, X: np.ndarray, y: np.ndarray, folds: int = 5) -> np.ndarray:
    """Return the mean accuracy, and the mean number of rules in a vote if the model is ours."""
    results = []
    for X_train, y_train, X_test, y_test in splits(X, y, folds):
        fit = clone(model).fit(X_train, y_train)
        votes = len(fit.classes_) if len(fit.classes_) > 2 else 1
        results.append((fit.score(X_test, y_test), getattr(fit, "n_members_", 0) / votes))
    return np.mean(results, axis=0)


def accuracy(data: Path | None) -> None:
    def cells(results: Sequence[np.ndarray]) -> list[str]:
        return [f"{score:.3f}" + f" ({size:.0f})" * bool(size) for score, size in results]

    print_header("Set", *SELECTIONS, "Boosting")
    models = [QBoostClassifier(sampler=each, random_state=0) for each in SELECTIONS.values()]
    models.append(HistGradientBoostingClassifier(random_state=0))
    untuned = [from_file(data, name) for name in UNTUNED] if data else []
    for title, cases in (("Mean", all_cases(data)), ("Mean of the untuned", untuned)):
        table = []
        for name, X, y in cases:
            folds = 3 if name in THREE_FOLDS else 5
            table.append([cross_validate(model, X, y, folds) for model in models])
            print_row(name, *cells(table[-1]))
        if table:
            print_row(title, *cells(np.mean(table, axis=0)))


def planted_table(rules: int, seed: int) -> tuple[np.ndarray, np.ndarray, list[int]]:
    """Return 20 columns, whether any rule of 1 to 3 conditions holds, and the noise columns."""
    rng = np.random.default_rng([rules, seed, 1])
    X, unused, y = rng.random((1000, 20)), rng.permutation(20).tolist(), np.zeros(1000, dtype=bool)
    for length in rng.integers(1, 4, rules):
        shares = min(0.35, 0.6 / rules) ** (1 / length) * rng.uniform(0.85, 1.15, length)
        values = X[:, [unused.pop() for _ in range(length)]]
        y |= (np.where(rng.random(length) < 0.5, values, 1 - values) < shares).all(axis=1)
    return X, y, unused


def planted(_data: Path | None) -> None:
    print_header(
        "Rules planted",
        "Labels flipped",
        "Seeds with at most one too many",
        "Mean rules",
        "Noise's importance: mean / most",
    )
    for rules in range(1, 6):
        for flipped in (0, 0.05):
            sizes, noise = [], []
            for seed in range(10):
                X, y, unused = planted_table(rules, seed)
                y ^= np.random.default_rng(seed).random(len(y)) < flipped
                model = QBoostClassifier(random_state=seed).fit(X, y)
                sizes.append(model.n_members_)
                noise.append(model.feature_importances_[unused].sum())
            good, shares = (
                sum(size <= rules + 1 for size in sizes),
                f"{np.mean(noise):.1%} / {max(noise):.1%}",
            )
            print_row(rules, f"{flipped:.0%}", f"{good} of 10", f"{np.mean(sizes):.1f}", shares)


def few_rules(data: Path | None) -> None:
    """Compare at 5 and 10 rules, over three folds of up to 1,500 rows of each two-class table."""
    from imodels import FIGSClassifier, RuleFitClassifier

    def interval(values: np.ndarray, sign: str = "") -> str:
        half = stats.sem(values) * stats.t.ppf(0.975, len(values) - 1)
        return f"{values.mean():{sign}.3f} ± {half:.3f}"

    warnings.simplefilter("ignore")
    cases = [*all_cases(data), *(from_file(data, name) for name in UNTUNED if data)]
    tables = [
        (pd.get_dummies(pd.DataFrame(X)).to_numpy(float), y == y.max())
        for _, X, y in cases
        if len(set(y)) == 2
    ]
    print_header(
        "Rules", "Model", "Training log loss", "Less neal's", "Held-out AUC", "Less neal's", "CPU s"
    )
    for size in (5, 10):
        models = {
            name: partial(QBoostClassifier, max_members=size, sampler=each, random_state=0)
            for name, each in SELECTIONS.items()
        }
        models["FIGS"] = partial(FIGSClassifier, max_rules=size, random_state=0)
        models["RuleFit"] = partial(
            RuleFitClassifier, max_rules=size, include_linear=False, cv=False, random_state=0
        )
        first = None
        for name, make in models.items():
            start = time.process_time()
            results = np.array([loss_and_area(make, X, y.astype(int)) for X, y in tables]).T
            first = results if first is None else first
            pairs = zip(results, results - first, strict=True)
            cells = [
                text
                for own, gap in pairs
                for text in (interval(own), interval(gap, "+") * bool(gap.any()))
            ]
            print_row(size, name, *cells, f"{time.process_time() - start:.0f}")


def loss_and_area(make: Callable[[], object], X: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Each model's scores are recalibrated first, so that none loses by its scale."""
    results, rows = [], np.random.default_rng(0).permutation(len(y))[:1500]
    for X_train, y_train, X_test, y_test in splits(X[rows], y[rows], 3):
        model = make()
        model.fit(X_train, y_train)
        seen, unseen = (model.predict_proba(rows)[:, 1] for rows in (X_train, X_test))
        calibrated = IsotonicRegression().fit_transform(seen, y_train)
        results.append((log_loss(y_train, calibrated), roc_auc_score(y_test, unseen)))
    return np.mean(results, axis=0)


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
        (AdaBoostClassifier(n_estimators=200), 10**5),
        (ours, 10**6),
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
    parts = {
        part.__name__: part
        for part in (accuracy, planted, few_rules, detector, speed, chip, search)
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("part", choices=parts)
    parser.add_argument("--data", type=Path, help="the folder that holds tabular/")
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "Column")
    parts[options.part](options.data)


if __name__ == "__main__":
    main()
