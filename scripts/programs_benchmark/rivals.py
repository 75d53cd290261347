"""The inputs that other tools try, in order. None of them looks at the program's answers."""

import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from allpairspy import AllPairs

from programs_benchmark.subjects import Subject
from qaml_dwave.logic.fields import Field, FieldKind, random_codes


def uniform(subject: Subject, seed: int, budget: int) -> list[tuple]:
    codes = random_codes(subject.fields, budget, np.random.default_rng(seed))
    return [subject.arguments(key) for key in codes.tolist()]


def covering_arrays(subject: Subject, seed: int, budget: int) -> list[tuple]:
    """Pairwise arrays, one after another, each over new levels in a new order."""
    rng, rows = random.Random(seed), {}
    shape = [list(range(len(_levels(field, rng)))) for field in subject.fields]
    array = list(AllPairs(shape))
    while len(rows) < budget:
        levels = [_levels(field, rng) for field in subject.fields]
        for row in array:
            rows[subject.arguments([own[at] for own, at in zip(levels, row, strict=True)])] = None
    return list(rows)[:budget]


def _levels(field: Field, rng: random.Random) -> list[int]:
    """Every value of a small field. Else its ends, zero, and a value from each fifth."""
    if field.size <= 8:
        return rng.sample(range(field.size), field.size)
    fifths = [rng.randrange(k * field.size // 5, (k + 1) * field.size // 5) for k in range(5)]
    levels = [0, field.size - 1, *fifths, *([-field.low] if field.low < 0 else [])]
    return rng.sample(levels, len(levels))


def hypothesis(subject: Subject, seed: int, budget: int) -> list[tuple]:
    inputs = [_declared(field) for field in subject.fields]
    job = {"program": str(subject.path), "inputs": inputs, "seed": seed, "examples": budget}
    script = Path(__file__).with_name("hypothesis_inputs.py")
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-P", str(script)]
        printed = subprocess.check_output(command, input=json.dumps(job), text=True, cwd=folder)
    return [tuple(row) for row in json.loads(printed)]


def _declared(field: Field) -> object:
    if field.kind is FieldKind.INTEGER:
        return {"min": field.low, "max": field.low + field.size - 1}
    return list(field.choices) or "bool"
