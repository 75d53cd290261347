"""Layered classifiers, whose members are chosen by sampling a training BQM.

The exports load on first use, so that `storage` can be imported without Ocean.
"""

import importlib
from typing import TYPE_CHECKING

from qaml_dwave.learning.layered.effort import QUICK, THOROUGH, LearningEffort

if TYPE_CHECKING:
    from qaml_dwave.learning.layered.learner import (
        Learned,
        first_training_bqm,
        learn_model,
        most_rounds,
    )

__all__ = [
    "QUICK",
    "THOROUGH",
    "Learned",
    "LearningEffort",
    "first_training_bqm",
    "learn_model",
    "most_rounds",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.learner"), name)
