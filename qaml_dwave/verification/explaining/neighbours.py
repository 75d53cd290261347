"""How far the rows around an input bear out an answer, which tells a pattern from noise."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.logic.fields import Codes, Field, FieldKind
from qaml_dwave.logic.rows import Rows
from qaml_dwave.verification.training.log_index import Answer

_NEIGHBOURS = 5
_MOST_COMPARISONS = 10**8
_MOST_ROWS = 4000


def agreement(
    fields: Sequence[Field], log: Rows, outputs: Sequence[str], codes: Codes, said: Sequence[Answer]
) -> NDArray[np.float64]:
    """Return, for each input, the share of its nearest other rows that give the answer `said`."""
    most = min(_MOST_ROWS, max(100, _MOST_COMPARISONS // max(1, codes.size)))
    rows = log.take(np.arange(0, len(log), -(-len(log) // most)))
    distances = np.zeros((len(codes), len(rows)), dtype=np.float32)
    for position, field in enumerate(fields):
        own, theirs = (each[:, position].astype(np.float32) for each in (codes, rows.inputs))
        gaps = np.abs(own[:, np.newaxis] - theirs)
        distances += gaps > 0 if field.kind is FieldKind.CHOICE else gaps / max(1, field.size - 1)
    distances[distances == 0] = np.inf
    answers = list(zip(*(rows.values[name] for name in outputs), strict=True))
    nearest = np.argsort(distances, axis=1, kind="stable")[:, :_NEIGHBOURS]
    return np.array(
        [
            np.mean([answers[row] == answer for row in near])
            for near, answer in zip(nearest, said, strict=True)
        ]
    )
