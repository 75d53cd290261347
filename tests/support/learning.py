"""Learning a layered model from plain arrays."""

import numpy as np

from qaml_dwave.learning.layered import learn_model
from qaml_dwave.logic.fields import Field, random_codes
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.rows import Rows
from qaml_dwave.samplers.by_name import open_annealer


def booleans(count):
    return [Field.boolean(f"x{index + 1}") for index in range(count)]


def draw(fields, count, seed=0):
    return random_codes(fields, count, np.random.default_rng(seed))


def as_rows(codes, columns):
    """Boolean columns become 0 and 1; others are kept, None included."""
    values = {}
    for name, column in columns.items():
        column = np.asarray(column)
        values[name] = (column.astype(int) if column.dtype == bool else column).astype(object)
    return Rows(codes, values)


def learn(fields, codes, columns, sampler="neal", seed=0, signals=(), **options):
    rows = as_rows(codes, columns)
    return learn_model(
        fields,
        rows,
        OutputCoding.from_rows(columns, [rows]),
        open_annealer(sampler, seed) if not hasattr(sampler, "usage") else sampler,
        np.random.default_rng(seed),
        outputs=[name for name in columns if name not in signals],
        signals=signals,
        **options,
    )


def learn_function(function, width, rows, noise=0.0, **options):
    """Learn `function` of the input columns. Return the result and its accuracy on new inputs."""
    fields = booleans(width)
    codes, fresh = draw(fields, rows), draw(fields, 4000, seed=1)
    labels = function(codes.T.astype(bool)) ^ (np.random.default_rng(2).random(rows) < noise)
    learned = learn(fields, codes, {"y": labels}, **options)
    return learned, np.mean(learned.model.predict(fresh)["y"] == function(fresh.T.astype(bool)))
