"""How the search spends its work: in many short anneals where they are cheap, or in a few long."""

import math
from dataclasses import dataclass, replace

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
        most_calls: The most calls of the sampler among which those anneals are shared.
        targets: The targets that are chosen together.
        neighbourhood: If set, a pinned Hamiltonian with a known state is annealed only in this
            many variables, around all its broken cells.
        starts: If set, only this many of the best reads start the next anneal.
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
    most_calls: float = math.inf
    targets: int = 8
    neighbourhood: int | None = None
    starts: int | None = None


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
# A sampler may rescale the model, and a wide spread of penalties would sink the light ones.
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
# A reverse anneal of hundreds of variables breaks more cells than it mends, and a small piece has
# short chains, is quick to embed, and leaves room in the job for other targets.
ON_CHIP = replace(
    COSTLY_CALLS,
    repair=replace(COSTLY_CALLS.repair, reads=16),
    reheat=replace(COSTLY_CALLS.reheat, reads=16),
    rounds=5,
    most_anneals=480,
    work=1.5e9,
    # A call is a job or two, and these stay within the default QPU budget at 40 ms a job.
    most_calls=80,
    targets=12,
    neighbourhood=64,
    starts=2,
)


def schedule_for(annealer: Annealer) -> Schedule:
    """A call is taken to cost time or money, unless the sampler is known to be quick and local."""
    if annealer.batch_size > 1:
        return ON_CHIP
    quick = SimulatedAnnealingSampler, SteepestDescentSolver, RandomSampler
    return CHEAP_CALLS if type(annealer.sampler) in quick else COSTLY_CALLS
