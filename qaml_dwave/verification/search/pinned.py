"""The search for large models: many small anneals, each with one target pinned."""

from collections.abc import Callable, Iterator

from qaml_dwave.annealing.annealer import Effort
from qaml_dwave.errors import TooLargeError
from qaml_dwave.hamiltonians.pinning import factors, pin
from qaml_dwave.logic.fields import Codes
from qaml_dwave.logic.network import Literal
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.progress import Progress, silent
from qaml_dwave.verification.executor import Key, keys_of
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.result import StopReason
from qaml_dwave.verification.search.pool import Pool
from qaml_dwave.verification.search.prober import Batch, Judge, Prober, Question
from qaml_dwave.verification.search.targets import Target, Targets

PINNED_EFFORT = Effort(reads=32, sweeps=300, beta_range=(1.0, 8.0))
MOST_PINNED_ANNEALS = 200
# Work is counted in spin updates, so that a seed repeats on any machine. This is a few seconds.
_WORK = 3e8
_WORK_TO_PIN_A_NODE = 300
_WORK_TO_BUILD_A_VARIABLE = 3000
# Once there are candidates, looking for unrelated ones is worth only this share of the work.
_SHARE_AFTER_SUCCESS = 0.15
_FILLS = 4


class PinnedSearch:
    """Raises `Stop` when its work runs out, and ends when there is nothing left to try."""

    def __init__(
        self,
        pair: ModelPair,
        prober: Prober,
        judge: Judge,
        legal: Callable[[Codes], Codes],
        progress: Progress = silent,
    ) -> None:
        self._pair, self._prober, self._judge, self._progress = pair, prober, judge, progress
        self._pool = Pool(pair, legal, prober.rng)
        self._targets = Targets(pair, self._pool, prober.rng)
        self._work_left = _WORK * prober.limits.effort
        self._anneals = 0
        self._found: set[Key] = set()
        self._impossible: set[tuple[Literal, ...]] = set()
        self.refusals: list[TooLargeError] = []

    @property
    def annealed(self) -> bool:
        return self._anneals > 0

    def batches(self) -> Iterator[Batch]:
        while True:
            before = len(self._found), self._anneals
            for target in self._targets.round():
                yield from self._pursue(target)
            stale = len(self._found) == before[0]
            if stale and (self._found or self._pool.complete or self._anneals == before[1]):
                return

    def questions(self) -> Iterator[Question]:
        """Yield the first round's Hamiltonians without annealing them."""
        for target in self._targets.round():
            if question := self._question(target.title, target.pins):
                yield question

    def simulated(self, most: int) -> Codes:
        """Return inputs on which plain simulation saw the outputs differ."""
        rows = 0
        for target in self._targets.differing_outputs():
            rows |= self._pool.holding(target.pins)
        return self._pool.inputs(rows, most, self._prober.rng)

    def _pursue(self, target: Target) -> Iterator[Batch]:
        if target.pins in self._impossible:
            return
        self._progress(
            f"Pinning {target.title}: {self._anneals} anneals, {len(self._found)} candidates"
        )
        question = self._question(target.title, target.pins)
        if question is None:
            self._impossible.add(target.pins)
            return
        found = len(self._found)
        yield from self._anneal(question)
        met = len(self._found) > found if target.common else self._pool.holding(target.pins)
        if not met and not self._pool.complete and (nearby := self._nearby(target)):
            yield from self._anneal(nearby)

    def _nearby(self, target: Target) -> Question | None:
        """Also pin a known input that nearly meets the target, but for the bits that could help."""
        network, pool, rng = self._pair.network, self._pool, self._prober.rng
        start, missed = pool.nearest(factors(network, target.pins), rng)
        if not len(start):
            return None
        helpful = set(network.cone(missed))
        bits = self._pair.encoding.columns(start)
        kept = [
            literal ^ 1 ^ bits[name]
            for name, literal in network.inputs.items()
            if literal >> 1 not in helpful and rng.random() < 0.9
        ]
        return self._question(f"{target.title}, near a known input", (*target.pins, *kept))

    def _question(self, title: str, pins: tuple[Literal, ...]) -> Question | None:
        self._prober.limits.check_clock()
        self._spend(_WORK_TO_PIN_A_NODE * len(self._pair.network))
        pinned = pin(self._pair.network, pins)
        if pinned is None:
            return None
        encoding = self._pair.encoding
        return Question(title, pinned.hamiltonian(encoding), encoding, pinned.fixed)

    def _anneal(self, question: Question) -> Iterator[Batch]:
        effort, size = PINNED_EFFORT, len(question.hamiltonian.variables)
        if self._anneals >= MOST_PINNED_ANNEALS * self._prober.limits.effort:
            raise Stop(StopReason.EFFORT)
        self._work_left -= size * (effort.reads * effort.sweeps + _WORK_TO_BUILD_A_VARIABLE)
        try:
            answer = self._prober.ask(question, effort, self._judge, _FILLS)
        except TooLargeError as refusal:
            self.refusals.append(refusal)
            return
        self._anneals += 1
        self._pool.add(answer.inputs)
        if answer.wanted.any():
            allowance = _SHARE_AFTER_SUCCESS * _WORK * self._prober.limits.effort
            self._work_left = min(self._work_left, allowance)
            self._found.update(keys_of(answer.batch.inputs))
            yield answer.batch

    def _spend(self, work: float) -> None:
        if self._work_left <= 0:
            raise Stop(StopReason.EFFORT)
        self._work_left -= work
