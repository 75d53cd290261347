"""The paper's testing step: anneal the whole Hamiltonian, and read off its low states."""

from collections.abc import Iterator

from qaml_dwave.samplers.annealer import Effort
from qaml_dwave.verification.confirming.executor import Key, keys_of
from qaml_dwave.verification.search.sampling import Batch, InputFilter, InputSampler
from qaml_dwave.verification.search.subproblem import Subproblem

# Past this, breaking one ancilla is so much easier than a long conjunction that pinning is better.
LARGEST_WHOLE = 96
WHOLE_EFFORT = Effort(reads=256, sweeps=500)
MOST_WHOLE_ANNEALS = 8
_PATIENCE = 2


def search_whole(
    subproblem: Subproblem, sampler: InputSampler, is_wanted: InputFilter, lowest: float = 1.0
) -> Iterator[Batch]:
    """Anneal until nothing new comes, using the `lowest` share of each anneal's reads."""
    seen: set[Key] = set()
    stale = 0
    # On a chip that shares jobs, a second job is better spent on many pinned Hamiltonians.
    for _ in range(1 if sampler.annealer.batch_size > 1 else MOST_WHOLE_ANNEALS):
        inputs, found_by = sampler.sample(subproblem, WHOLE_EFFORT, is_wanted).batch
        inputs = inputs[: max(1, round(lowest * len(inputs)))]
        keys = set(keys_of(inputs))
        stale = stale + 1 if keys <= seen else 0
        seen |= keys
        yield Batch(inputs, found_by)
        if stale == _PATIENCE:
            return
