"""Ocean's local samplers, each given the parameters that make it repeat with a seed."""

import dimod
from dwave.samplers import (
    PathIntegralAnnealingSampler,
    RandomSampler,
    SimulatedAnnealingSampler,
    SteepestDescentSolver,
    TabuSampler,
    TreeDecompositionSolver,
)
from dwave.samplers.tree.utilities import min_fill_heuristic

from qaml_dwave.errors import TooLargeError
from qaml_dwave.samplers.annealer import Annealer, Effort


class ExactAnnealer(Annealer):
    """The lowest states in order, by tree decomposition."""

    # Time and memory grow as reads * 2**treewidth, so wide models get fewer reads.
    _TABLE_ENTRIES = 2**21

    @property
    def window(self) -> int:
        return 16

    def _sample(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dimod.SampleSet:
        width, order = min_fill_heuristic(bqm)
        widest = self.sampler.properties["max_treewidth"]
        if width > widest:
            raise TooLargeError(
                f"The exact sampler handles treewidth up to {widest}, and this Hamiltonian has "
                f"{bqm.num_variables:,} variables and treewidth about {width}. "
                "Use the neal sampler."
            )
        reads = max(1, min(effort.reads, self._TABLE_ENTRIES >> width, 2**bqm.num_variables))
        # The solver fails on a variable that has no term at all, so give each a negligible one.
        nudged = bqm.copy()
        nudged.add_linear_from((v, 1e-9) for v in bqm.variables if not bqm.get_linear(v))
        samples = self.sampler.sample(nudged, num_reads=reads, elimination_order=order)
        return dimod.SampleSet.from_samples_bqm(samples, bqm)


class BruteForceAnnealer(Annealer):
    """dimod's own exact solver, which lists every state and has no limit but memory."""

    _MOST_VARIABLES = 18

    @property
    def window(self) -> int:
        return 12

    def _sample(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dimod.SampleSet:
        if bqm.num_variables > self._MOST_VARIABLES:
            raise TooLargeError(
                f"{self.name} is given up to {self._MOST_VARIABLES} variables, and this "
                f"Hamiltonian has {bqm.num_variables:,}. Use the exact or the neal sampler."
            )
        return self.sampler.sample(bqm).truncate(effort.reads)


class TabuAnnealer(Annealer):
    """Tabu search that stops by a count of steps: its usual clock would not repeat."""

    # It holds the model as a dense matrix.
    _MOST_VARIABLES = 5000

    def _sample(
        self, bqm: dimod.BinaryQuadraticModel, effort: Effort, seed: int
    ) -> dimod.SampleSet:
        if bqm.num_variables > self._MOST_VARIABLES:
            raise TooLargeError(
                f"The tabu sampler takes up to {self._MOST_VARIABLES:,} variables, and this "
                f"Hamiltonian has {bqm.num_variables:,}. Use the neal sampler."
            )
        return self.sampler.sample(
            bqm,
            num_reads=effort.reads,
            initial_states=self._start(bqm, effort, seed),
            seed=seed,
            timeout=None,
            num_restarts=0,
            coefficient_z_first=effort.sweeps,
            lower_bound_z=effort.sweeps,
        )


LOCAL_SAMPLERS: dict[str, tuple[type[Annealer], type[dimod.Sampler]]] = {
    "neal": (Annealer, SimulatedAnnealingSampler),
    "exact": (ExactAnnealer, TreeDecompositionSolver),
    "tabu": (TabuAnnealer, TabuSampler),
    "sqa": (Annealer, PathIntegralAnnealingSampler),
    "random": (Annealer, RandomSampler),
    "descent": (Annealer, SteepestDescentSolver),
}
