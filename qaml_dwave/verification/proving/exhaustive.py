"""Simulating two small circuits on every input, which needs no solver."""

import numpy as np

from qaml_dwave.logic.fields import Codes, enumerate_codes, input_count
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.limits import Limits
from qaml_dwave.verification.search.sampling import InputFilter

_MOST_INPUTS = 2**20
_MOST_GATE_EVALUATIONS = 2**33
_CHUNK = 2**16


def check_every_input(
    pair: ModelPair, judge: InputFilter, most: int, limits: Limits
) -> Codes | None:
    """Return up to `most` inputs that the judge wants, or None if there are too many to try."""
    fields = pair.encoding.fields
    total = input_count(fields)
    if total > _MOST_INPUTS or total * len(pair.network) > _MOST_GATE_EVALUATIONS:
        return None
    found = np.empty((0, len(fields)), dtype=np.uint64)
    for start in range(0, total, _CHUNK):
        limits.check_clock()
        codes = enumerate_codes(fields, start, min(total, start + _CHUNK))
        found = np.concatenate([found, codes[judge(codes)]])
        if len(found) >= most:
            break
    return found[:most]
