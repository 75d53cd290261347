"""One round of the search for one signed difference: fit it, anneal it, and choose what to run."""

from collections.abc import Callable, Sequence

import dimod
import numpy as np

from qaml_dwave.embedding.defaults import DEFAULT_WINDOW
from qaml_dwave.errors import TooLargeError
from qaml_dwave.hamiltonians.error_model import error_hamiltonian
from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field
from qaml_dwave.samplers.annealer import Annealer, Effort, Request
from qaml_dwave.samplers.embedded.annealer import EmbeddedAnnealer
from qaml_dwave.verification.search.sampling import Batch
from qaml_dwave.verification.worst_case.model import ErrorLearner, ErrorModel
from qaml_dwave.verification.worst_case.moves import small_changes
from qaml_dwave.verification.worst_case.regression import Floats

Usable = Callable[[Codes, Codes], Codes]
"""Given inputs, and a legal one to mend them with, returns those that are legal and new."""

ANNEALS_A_ROUND = 6
READS = 6
_SWEEPS = 100
# How much colder the anneal ends than it starts. The terms span many powers of two.
_COOLING = 3e4
# Each anneal is of a draw from the posterior, narrowed to this share of its spread.
_SPREADS = (0.2, 0.8)
_SHARE_FOR_READS = 0.75
_PARENTS = 12


class Climber:
    """Proposes inputs on which one difference may be larger, in either direction."""

    def __init__(self, fields: Sequence[Field], annealer: Annealer, rng: np.random.Generator):
        self._fields, self._annealer, self._rng = fields, annealer, rng
        self.learner = ErrorLearner(fields, rng)
        # On a chip every anneal reuses the one stored clique, so no round waits for an embedding.
        is_limited = isinstance(annealer, EmbeddedAnnealer) or annealer.window < DEFAULT_WINDOW
        self._window = annealer.window if is_limited else None

    def propose(self, codes: Codes, errors: Floats, count: int, usable: Usable) -> list[Batch]:
        """Return up to `count` inputs, given those that were run. Some error must not be 0."""
        # Among equals the newest leads, so the search drifts along a plateau.
        order = np.argsort(errors, kind="stable"), np.argsort(-errors, kind="stable")
        parents = {
            sign: codes[rows[::-1][:_PARENTS]] for sign, rows in zip((1, -1), order, strict=True)
        }
        reach = {1: max(errors.max(), 0), -1: max(-errors.min(), 0)}
        lead = 1 if reach[1] >= reach[-1] else -1
        doubt = (reach[-lead] / reach[lead]) ** 4 / 2
        signs = [-lead if self._rng.random() < doubt else lead for _ in range(ANNEALS_A_ROUND)]
        model = self.learner.fit(codes, errors, ANNEALS_A_ROUND)
        chosen, each = codes[:0], max(1, round(count * _SHARE_FOR_READS / ANNEALS_A_ROUND))
        for sign, reads in zip(signs, self._anneal(model, signs, parents, each), strict=True):
            chosen = usable(np.vstack([chosen, reads]), parents[sign][0])[: len(chosen) + each]
        annealed = min(count, len(chosen))
        for sign, share in (
            (-lead, self._rng.binomial(count - annealed, 2 * doubt**2)),
            (lead, count),
        ):
            changes = small_changes(self._fields, parents[sign], 3 * (count - annealed), self._rng)
            chosen = usable(np.vstack([chosen, changes]), parents[sign][0])[: len(chosen) + share]
        return [Batch(chosen[:annealed], "hamiltonian"), Batch(chosen[annealed:count], "neighbour")]

    def _anneal(
        self, model: ErrorModel, signs: Sequence[int], parents: dict[int, Codes], wanted: int
    ) -> list[Codes]:
        """Return each anneal's reads as inputs, lowest energy first."""
        spins, posterior = model.spins, model.posterior
        references = {sign: spins.encode(best[:1])[0] for sign, best in parents.items()}
        requests: list[Request] = []
        free = self._free_spins(posterior.mean)
        for sign, deviation in zip(signs, posterior.deviations, strict=True):
            weights = sign * (posterior.mean + self._rng.uniform(*_SPREADS) * deviation)
            bqm = error_hamiltonian(weights, spins.names, spins.walls, references[sign], free)
            size = float(np.abs(weights[:, 1:]).sum(axis=0).max()) or 1.0
            betas = (1 / size, _COOLING / size)
            requests.append((bqm, Effort(max(READS, 2 * wanted), _SWEEPS, betas, dense=True)))
        if isinstance(self._annealer, EmbeddedAnnealer):
            # Models on one graph share their chains, and so a job, with no search for room.
            pairs = dict.fromkeys(pair for bqm, _ in requests for pair in bqm.quadratic)
            for bqm, _ in requests:
                bqm.add_quadratic_from((u, v, 0.0) for u, v in pairs)
        found = []
        answers = self._annealer.sample_many(requests)
        for sign, (bqm, _), samples in zip(signs, requests, answers, strict=True):
            if isinstance(samples, TooLargeError):
                raise samples
            bits = np.tile(references[sign], (len(samples), 1))
            bits[:, free] = _lowest_first(samples, bqm)
            found.append(spins.decode(bits, parents[sign][0].tolist()))
        return found

    def _free_spins(self, weights: Floats) -> BoolArray:
        """Return the spins to anneal: all, or as many strongly coupled ones as will fit."""
        sizes = np.abs(weights + weights.T)[1:]
        if self._window is None or len(sizes) <= self._window:
            return np.ones(len(sizes), dtype=bool)
        free = np.zeros(len(sizes), dtype=bool)
        pull = 0.1 * sizes.sum(axis=1) * self._rng.random(len(sizes))
        for _ in range(self._window):
            spin = np.where(free, -1, pull * self._rng.random(len(sizes))).argmax()
            free[spin] = True
            pull += sizes[spin, 1:]
        return free


def _lowest_first(samples: dimod.SampleSet, bqm: dimod.BinaryQuadraticModel) -> BoolArray:
    return read_bits(samples, list(bqm.variables))[np.argsort(samples.record.energy, kind="stable")]
