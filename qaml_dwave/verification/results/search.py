"""What a result says of the testing phase: its Hamiltonian, its anneals and their reads."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import dimod


@dataclass(frozen=True, kw_only=True)
class HamiltonianSize:
    """The whole testing Hamiltonian."""

    variables: int
    inputs: int
    outputs: int
    ancillas: int
    couplings: int
    ancilla_penalty: float
    safe_penalty: float


@dataclass(frozen=True, kw_only=True)
class SearchSummary:
    """What the testing phase did. `candidates` are the distinct inputs that it put forward."""

    whole_anneals: int = 0
    pinned_anneals: int = 0
    largest_anneal: int = 0
    reads: int = 0
    useful_reads: int = 0
    broken_ancilla_rate: float | None = None
    candidates: int = 0
    confirmed: int = 0


@dataclass(frozen=True, eq=False)
class Anneal:
    """One testing anneal. `useful` marks the rows of the sample set that led to a finding."""

    title: str
    samples: "dimod.SampleSet"
    useful: tuple[bool, ...]
    roles: Mapping[str, str]
