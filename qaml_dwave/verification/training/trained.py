"""What the training phase hands to the testing phase, whichever method trained."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from qaml_dwave.hamiltonians.testing import Hamiltonian
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.model import Model
from qaml_dwave.logic.outputs import OutputCoding
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.logic.rows import Rows
from qaml_dwave.verification.results.result import Classifier


@dataclass(frozen=True, eq=False)
class HeldOutModel:
    """A model learned without the `held_out` rows, to measure how far such a model is right."""

    model: Model
    held_out: Rows


@dataclass(frozen=True, eq=False)
class Fitted:
    """One side's model, with its report and, where suspects need one, a trial."""

    model: Model
    report: Classifier
    trial: HeldOutModel | None = None


@dataclass(frozen=True, eq=False)
class Trained:
    """Both classifiers, by side, and a builder of their sum in a form, over the bits of `encoding`.

    Layered classifiers also come as a `pair`, against which every read can be checked and in which
    nodes can be pinned. Without one, the lowest reads of the whole Hamiltonian are the candidates.
    """

    classifiers: Mapping[str, Classifier]
    encoding: Encoding
    hamiltonian: Callable[[str], Hamiltonian]
    pair: ModelPair | None = None
    notices: tuple[str, ...] = ()
    fitted: Mapping[str, Fitted] = field(default_factory=dict)
    coding: OutputCoding | None = None
