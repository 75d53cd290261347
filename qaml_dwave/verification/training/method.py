"""What a training method gives: the layered one here, or the paper's in `paper/method.py`."""

from collections.abc import Callable
from dataclasses import dataclass

import dimod

from qaml_dwave.verification.session import Session
from qaml_dwave.verification.training.trained import Trained


@dataclass(frozen=True)
class Method:
    """A way to train a classifier of each side.

    `first_window` gives a side's first training BQM, of at most so many variables. `can_guide` says
    whether the guided loop may choose the training rows.
    """

    train: Callable[[Session], Trained]
    first_window: Callable[[Session, str, int], dimod.BinaryQuadraticModel]
    can_guide: bool
