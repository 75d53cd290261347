"""How the search spends its work: in many short anneals where they are cheap, or in a few long."""

import math
from dataclasses import dataclass

from dwave.samplers import RandomSampler, SimulatedAnnealingSampler, SteepestDescentSolver

from qaml_dwave.samplers.annealer import Annealer, Effort


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """The limits of a search at effort 1. Work is counted in spin updates, so that seeds repeat.

    Attributes:
        first: The effort of an anneal from random states.
        repair: The effort of the first anneals from known states, and of those after a success.
        reheat: The effort of the other anneals from known states.
        whole: The effort of every anneal of the whole Hamiltonian.
        rounds: The usual number of anneals of one pinned Hamiltonian.
        heaviest: The largest penalty that a cell may learn, where all start at 1.
        largest: The most variables to anneal at once. A larger Hamiltonian goes in pieces.
        most_anneals: The most anneals with learned penalties.
        work: The work after which the search gives up.
    """

    first: Effort
    repair: Effort
    reheat: Effort
    whole: Effort
    rounds: int
    heaviest: float
    largest: int
    most_anneals: float
    work: float


CHEAP_CALLS = Schedule(
    first=Effort(reads=4, sweeps=75, beta_range=(1.0, 8.0)),
    repair=Effort(reads=12, sweeps=25, beta_range=(2.0, 8.0)),
    reheat=Effort(reads=2, sweeps=150, beta_range=(0.4, 5.0)),
    whole=Effort(reads=8, sweeps=250, beta_range=(1.0, 8.0)),
    rounds=24,
    heaviest=1e4,
    largest=10_000,
    most_anneals=math.inf,
    work=1.2e9,
)
# A chip rescales the model, so a wide spread of penalties would sink the light ones in its noise.
COSTLY_CALLS = Schedule(
    first=Effort(reads=32, sweeps=300, beta_range=(1.0, 8.0)),
    repair=Effort(reads=32, sweeps=300, beta_range=(2.0, 8.0)),
    reheat=Effort(reads=32, sweeps=300, beta_range=(1.0, 8.0)),
    whole=Effort(reads=32, sweeps=300, beta_range=(1.0, 8.0)),
    rounds=3,
    heaviest=3.0,
    largest=400,
    most_anneals=120,
    work=6e8,
)


def schedule_for(annealer: Annealer) -> Schedule:
    """A call is taken to cost time or money, unless the sampler is known to be quick and local."""
    quick = SimulatedAnnealingSampler, SteepestDescentSolver, RandomSampler
    return CHEAP_CALLS if type(annealer.sampler) in quick else COSTLY_CALLS
