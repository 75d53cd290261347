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
    form: str = "gates"


@dataclass(frozen=True, kw_only=True)
class BrokenGate:
    """A cell, the share of reads that broke it, and the penalty that it had learned by the end."""

    name: str
    kind: str
    break_rate: float
    penalty: float


@dataclass(frozen=True, kw_only=True)
class EnergyStep:
    """The lowest and the mean energy of the reads of some anneals, the last being number `anneal`.

    Energies are at unit penalties, so 0 means that a read broke nothing.
    """

    anneal: int
    lowest: float
    mean: float


@dataclass(frozen=True, kw_only=True)
class LearnedPenalties:
    """The course of one Hamiltonian that was annealed again and again, with learned penalties."""

    title: str
    variables: int
    anneals: int
    gave_candidates: bool
    energies: tuple[EnergyStep, ...]
    broken_gates: tuple[BrokenGate, ...]


@dataclass(frozen=True, kw_only=True)
class SearchSummary:
    """What the testing phase did. `candidates` are the distinct inputs that it put forward.

    `learned_penalties` is about the first Hamiltonian that needed several anneals to give a
    candidate, or else the one that was annealed most.
    """

    whole_anneals: int = 0
    pinned_anneals: int = 0
    largest_anneal: int = 0
    reads: int = 0
    useful_reads: int = 0
    broken_ancilla_rate: float | None = None
    candidates: int = 0
    confirmed: int = 0
    learned_penalties: LearnedPenalties | None = None


@dataclass(frozen=True, eq=False)
class Anneal:
    """One testing anneal. `useful` marks the rows of the sample set that led to a finding."""

    title: str
    samples: "dimod.SampleSet"
    useful: tuple[bool, ...]
    roles: Mapping[str, str]
