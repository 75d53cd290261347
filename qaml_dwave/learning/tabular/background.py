"""What a detector learns to tell normal rows from: the same rows, with cells replaced at random."""

import numpy as np

from qaml_dwave.learning.tabular.columns import OTHER, Column, Floats
from qaml_dwave.learning.tabular.examples import Examples, merge_rows

B = dict(margin=0.1, lo=0.0, hi=1.0, shuffle=0.0, rows=4000, mass=1.0, log=0, missing=0.0)


def against_background(
    columns: tuple[Column, ...], normal: Examples, rng: np.random.Generator
) -> Examples:
    count = int(np.clip(len(normal), B["rows"], 20000))
    p = normal.weights / normal.weights.sum()
    background = normal.matrix[:, rng.choice(len(normal), count, p=p)]
    d = len(columns)
    k = (
        np.exp(rng.uniform(0, np.log(max(1, d * B["hi"]) + 1), count))
        if B["log"]
        else 1 + d * rng.uniform(B["lo"], B["hi"], count)
    )
    changed = rng.random(background.shape).argsort(axis=0) < k.astype(int)
    shuffled = rng.random(count) < B["shuffle"]
    for column, values, where, src in zip(columns, background, changed, normal.matrix, strict=True):
        values[where] = np.where(
            shuffled, rng.choice(src, count, p=p), _anything(column, count, rng)
        )[where]
    total = normal.weights.sum()
    weights = np.r_[np.full(count, total * B["mass"] / count), normal.weights]
    labels = np.repeat([0, 1], [count, len(normal)])
    return merge_rows(np.hstack([background, normal.matrix]), labels, weights)


def _anything(column: Column, count: int, rng: np.random.Generator) -> Floats:
    if column.categories is not None:
        return rng.integers(OTHER, len(column.categories), count).astype(float)
    margin = (column.high - column.low) * B["margin"] or 1.0
    v = rng.uniform(column.low - margin, column.high + margin, count)
    if column.whole:
        margin = np.ceil(margin)
        v = np.floor(rng.uniform(column.low - margin, column.high + margin + 1, count))
    return v
