"""Inputs that need no model: the first sample, and small changes to the best inputs."""

import random
from collections.abc import Sequence

import numpy as np

from qaml_dwave.logic.fields import Codes, Field, FieldKind, random_codes
from qaml_dwave.programs.codecs.layout import Layout
from qaml_dwave.verification.worst_case.grid import Grid

_ODDS = {"flip": 4, "flips": 3, "step": 2, "redraw": 1, "cross": 1, "end": 0.5}
_SHARE_OF_THE_BEST = 0.7
_SHARE_ON_THE_GRID = 0.6


def corners(fields: Sequence[Field], count: int, rng: np.random.Generator) -> Codes:
    """Return inputs with every field at an end of its range: all low, all high, and mixtures."""
    is_high = rng.random((count, len(fields))) < 0.5
    is_high[:2] = np.array([[False], [True]])[:count]
    return is_high.astype(np.uint64) * np.array(
        [field.size - 1 for field in fields], dtype=np.uint64
    )


def drawn(layout: Layout, count: int, reach: float, rng: np.random.Generator) -> Codes:
    """Return inputs as their codecs draw them, but with most bounded floats uniform in value."""
    drawing = layout.drawing(random.Random(int(rng.integers(2**63))), reach)
    rows = random_codes(layout.fields, count, rng).tolist()
    codes = np.array([layout.redrawn(row, drawing) for row in rows], dtype=np.uint64)
    for position, field in enumerate(layout.fields):
        if grid := Grid.of(field):
            is_even = rng.random(count) < _SHARE_ON_THE_GRID
            codes[is_even, position] = grid.uniform(int(is_even.sum()), rng)
    return codes


def small_changes(
    fields: Sequence[Field], best: Codes, count: int, rng: np.random.Generator
) -> Codes:
    """Return neighbours of the inputs `best`, which are in order. Most are of the first."""
    draw, parents = random.Random(int(rng.integers(2**63))), best.tolist()
    widths = [(field.size - 1).bit_length() for field in fields]
    rows = []
    for move in draw.choices(list(_ODDS), list(_ODDS.values()), k=count):
        row = list(parents[0] if draw.random() < _SHARE_OF_THE_BEST else draw.choice(parents))
        changes = draw.randint(2, 4) if move == "flips" else 1
        for at in draw.choices(range(len(fields)), widths, k=changes):
            row[at] = _changed(move, row[at], fields[at], draw.choice(parents)[at], draw)
        rows.append(row)
    return np.array(rows, dtype=np.uint64).reshape(count, len(fields))


def _changed(move: str, code: int, field: Field, other: int, draw: random.Random) -> int:
    if move != "cross" and (grid := Grid.of(field)) and draw.random() < _SHARE_ON_THE_GRID:
        return grid.code(_changed(move, grid.point(code), grid.points, other, draw))
    top = field.size - 1
    if move == "redraw" or field.kind is FieldKind.CHOICE:
        return draw.randint(0, top)
    if move == "cross":
        return other
    if move == "end":
        return draw.choice((0, top, min(max(-field.low, 0), top)))
    place = draw.randrange(top.bit_length())
    if move == "step":
        code += draw.choice((-1, 1)) * draw.randint(1 << place >> 1 or 1, 1 << place)
    else:
        code ^= 1 << place
    return min(max(code, 0), top)
