"""What the training phase hands to the testing phase, whichever method trained.

`paper_method` has the two entry points that `--method paper` needs::

    train_paper(problem, rows, annealer, rng, progress) -> Trained
    paper_training_bqm(problem, rows, side, rng, window) -> dimod.BinaryQuadraticModel

`rows` maps "spec" and "impl" to that side's `Rows`; `side` is one of those two names.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from qaml_dwave.hamiltonians.testing import Hamiltonian
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.result import Classifier


@dataclass(frozen=True, eq=False)
class Trained:
    """Both classifiers, by side, and a builder of their sum over the input bits of `encoding`.

    Layered classifiers also come as a `pair`, against which every read can be checked and in which
    nodes can be pinned. Without one, the lowest reads of the whole Hamiltonian are the candidates.
    """

    classifiers: Mapping[str, Classifier]
    encoding: Encoding
    hamiltonian: Callable[[], Hamiltonian]
    pair: ModelPair | None = None
    notices: tuple[str, ...] = ()
