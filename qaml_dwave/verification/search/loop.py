"""The search with learned penalties: rounds of pinned targets, and of the whole Hamiltonian."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterator

from qaml_dwave.hamiltonians.pinning import Pinned, factors, pin
from qaml_dwave.logic.fields import Codes
from qaml_dwave.logic.network import TRUE, Literal
from qaml_dwave.logic.pair import ModelPair
from qaml_dwave.verification.confirming.executor import Key, keys_of
from qaml_dwave.verification.limits import Stop
from qaml_dwave.verification.results.result import StopReason
from qaml_dwave.verification.search.origins import some_origin
from qaml_dwave.verification.search.patterns import Patterns
from qaml_dwave.verification.search.reweighting import Reweighting
from qaml_dwave.verification.search.sampling import DecodedReads, InputFilter
from qaml_dwave.verification.search.schedule import CHEAP_CALLS
from qaml_dwave.verification.search.subproblem import Subproblem
from qaml_dwave.verification.search.targets import Target, Targets
from qaml_dwave.verification.session import Session

# What other steps cost, in spin updates.
_WORK_TO_VISIT_A_NODE = 150
_WORK_TO_COMPILE_A_NODE = 5000
_WORK_TO_CALL = 1e5
_WORK_TO_SEND_A_VARIABLE = 200
# Once there are candidates, looking for unrelated ones is worth only this share of the work.
_SHARE_AFTER_SUCCESS = 0.03
# How the work is divided among the sources of targets and the whole Hamiltonian.
_SHARES = {"nodes": 0.35, "paths": 0.45, "outputs": 0.1, "whole": 0.1}
# Implications may rule out every target of a round, and the next round has others.
_IDLE_ROUNDS = 3
# A larger cone takes too long to compile, so most of its inputs are pinned too.
_LARGEST_CONE = 20_000
_ROUNDS_A_CHECK = 16
# A target that is met gets a few more anneals, for varied inputs.
_ROUNDS_ONCE_MET = 2
_FILLS = 4
_STARTS = 2
_PATTERNS_A_TARGET = 128


class SearchLoop:
    """Confirms candidates as they come. It raises `Stop` when its work runs out.

    `share` is its part of the usual work. `found` holds the candidates that are known so far.
    """

    def __init__(
        self,
        session: Session,
        pair: ModelPair,
        is_wanted: InputFilter,
        form: str,
        share: float = 1.0,
    ) -> None:
        self._session, self._pair, self._wanted, self._form = session, pair, is_wanted, form
        self._sampler, self._rng = session.input_sampler, session.rng
        self._schedule, effort = self._sampler.schedule, session.limits.effort
        self._work = self._work_left = self._schedule.work * effort * share
        self._anneals, self._most_anneals = 0, self._schedule.most_anneals * effort
        self._calls_left = self._schedule.most_calls * effort
        self._impossible: set[tuple[Literal, ...]] = set()
        self._source, self._spent = "", defaultdict[str, float](float)
        self._whole: Reweighting | None = None
        self.found: set[Key] = set()
        self.patterns = Patterns(pair, session.executor.legal, self._rng)

    @functools.cached_property
    def _targets(self) -> Targets:
        return Targets(self._pair, self.patterns, self._rng, self._session.limits.check_clock)

    @functools.cached_property
    def _sources(self) -> dict[str, Iterator[Target | None]]:
        return self._targets.sources()

    @functools.cached_property
    def _any_output(self) -> Target:
        network = self._pair.network
        differences = [network.xor(*both) for both in self._pair.outputs.values()]
        return Target("some output differs", (network.any_of(differences),))

    def has_found_all(self) -> bool:
        """Whether every input was simulated, and each one that differs is a candidate."""
        return self.patterns.complete and self.found.issuperset(keys_of(self.simulated(None)))

    def simulated(self, most: int | None) -> Codes:
        """Return inputs on which plain simulation saw the outputs differ."""
        return self.patterns.inputs(self.patterns.simulated_differences, most, self._rng)

    def run(self, search: str) -> None:
        """Search the "whole" Hamiltonian, "pinned" ones, or with "auto" both."""
        idle = 0
        while not self.has_found_all():
            found, anneals = len(self.found), self._anneals
            if search != "whole":
                self._pursue(self._round())
            idle = idle + 1 if (len(self.found), self._anneals) == (found, anneals) else 0
            if search == "pinned" and idle > _IDLE_ROUNDS:
                self._pursue(iter([self._any_output]))
            elif search == "whole" or idle > _IDLE_ROUNDS:
                self._anneal_whole(self._work / 50)
            elif search == "auto" and not self.found and self._schedule is CHEAP_CALLS:
                owed = _SHARES["whole"] * (self._work - self._work_left) - self._spent["whole"]
                if owed > self._work / 50:
                    self._anneal_whole(owed)
            self._spend(0)
            if self._anneals == anneals and self._any_output.pins in self._impossible:
                return
            if self.found and len(self.found) == found:
                return

    def subproblems(self) -> Iterator[Subproblem]:
        """Yield the first round's pinned Hamiltonians without annealing them."""
        for target in self._round():
            if pinned := self._pin(target.pins):
                left = pinned if pinned.required else self._whole_cone(target)
                yield self._compile(target.title, left)

    def _round(self) -> Iterator[Target]:
        """Yield the outputs that are known to differ, then from the sources most owed work."""
        self._source = "common"
        yield from self._targets.differing_outputs()
        for _ in range(0 if self.patterns.complete else self._schedule.targets):
            for name in sorted(self._sources, key=lambda name: self._spent[name] / _SHARES[name]):
                self._source = name
                if target := next(self._sources[name]):
                    yield target
                    break
                # It had nothing, so it is not owed the work that others have done meanwhile.
                self._spent[name] = max(
                    self._spent[name], _SHARES[name] * (self._work - self._work_left)
                )

    def _pursue(self, targets: Iterator[Target]) -> None:
        """Anneal the targets, as many together as the sampler gains by."""
        loops: dict[Reweighting, int] = {}
        implied: list[DecodedReads] = []
        for target in targets:
            self._session.progress(
                f"Pinning {target.title}: {self._anneals} anneals, {len(self.found)} candidates"
            )
            settled = len(implied)
            if loop := self._prepare(target, implied):
                # What is known to have a solution is worth the most anneals.
                tries = 8 if target.common or len(implied) > settled else min(4, target.tries)
                pieces = min(4, math.ceil(loop.size / loop.largest))
                pieces = 1 if self._schedule.neighbourhood else pieces
                loops[loop] = self._schedule.rounds * tries * pieces
            if len(loops) == self._sampler.annealer.batch_size or self._work_left <= 0:
                self._anneal_before(loops, implied)
                loops, implied = {}, []
        self._anneal_before(loops, implied)

    def _anneal_before(self, loops: dict[Reweighting, int], implied: list[DecodedReads]) -> None:
        """Anneal, and then confirm what implications gave, even if the work has run out."""
        try:
            self._anneal(loops)
        except Stop as stop:
            if stop.reason is not StopReason.EFFORT:
                raise
        for reads in implied:
            self._confirm(reads)

    def _prepare(self, target: Target, implied: list[DecodedReads]) -> Reweighting | None:
        """Return the loop for a target, unless that is impossible or its implications settle it.

        If they settle it on candidates, which go to `implied`, the sampler is asked for them all
        the same, so that samplers can be compared on every fault.
        """
        if (pinned := self._pin(target.pins)) is None:
            return None
        start, is_huge = None, len(pinned.network) > _LARGEST_CONE
        if (is_huge or not target.common) and self.patterns.rows:
            wanted = factors(self._pair.network, (*target.pins, self._pair.legal))
            start, missed = self.patterns.nearest(wanted, self._rng, _STARTS)
            if len(start) and is_huge:
                near = self._near(target, start[:1], missed)
                # The whole cone is the last resort of a search that has annealed nothing yet.
                if near is None and self._anneals:
                    return None
                pinned = near or pinned
        subproblem = self._compile(target.title, pinned)
        if not subproblem.hamiltonian.variables:
            reads = self._sampler.sample(subproblem, self._schedule.first, self._wanted, _FILLS * 4)
            if self.found.issuperset(keys_of(reads.batch.inputs)):
                self._simulate(reads.inputs)
                return None
            implied.append(reads)
            if is_huge:
                return None
            subproblem, start = self._compile(target.title, self._whole_cone(target)), None
            if not subproblem.hamiltonian.variables:
                return None
        return Reweighting(subproblem, self._schedule, self._rng, start)

    def _near(self, target: Target, start: Codes, missed: list[Literal]) -> Pinned | None:
        """Pin inputs to those of `start`, more and more of them, until the cone is small enough."""
        network, bits = self._pair.network, self._pair.encoding.columns(start)
        helpful = set(network.cone(missed))
        inputs = [literal ^ 1 ^ bits[name] for name, literal in network.inputs.items()]
        inputs.sort(key=lambda literal: (literal >> 1 not in helpful, self._rng.random()))
        for free in (256, 64, 16):
            pinned = self._pin((*target.pins, *inputs[free:]))
            if pinned is None or len(pinned.network) <= _LARGEST_CONE:
                break
        return pinned

    def _anneal_whole(self, work: float) -> None:
        target, self._source = self._any_output, "whole"
        if self._whole is None:
            if len(self._pair.network) > _LARGEST_CONE and self._session.settings.search != "whole":
                self._pursue(iter([target]))
                return
            title = "the whole Hamiltonian, on which some output must differ"
            hamiltonian = self._compile(title, self._whole_difference()).hamiltonian
            subproblem = Subproblem(title, hamiltonian, self._pair.encoding)
            self._whole = Reweighting(subproblem, self._schedule, self._rng)
        if not self._whole.size:
            self._impossible.add(target.pins)
            self._pursue(self._targets.differing_outputs())
            return
        self._session.progress(f"Annealing the whole Hamiltonian: {self._anneals} anneals")
        rounds = math.ceil(work / self._cost(self._whole))
        self._anneal({self._whole: self._whole.rounds + rounds})

    def _anneal(self, last_rounds: dict[Reweighting, int]) -> None:
        """Anneal each Hamiltonian up to its last round, or just past the one that meets it."""
        active = list(last_rounds)
        more = _ROUNDS_ONCE_MET if self._schedule is CHEAP_CALLS else 0
        while active:
            self._spend(0)
            if self._most_anneals < self._anneals + len(active):
                active = active[: math.ceil(self._most_anneals - self._anneals)]
            self._anneals += len(active)
            self._calls_left -= 1
            self._charge(sum(map(self._cost, active)))
            taken, active = self._sampler.advance(active), []
            for loop in taken:
                if loop.is_met:
                    last_rounds[loop] = min(last_rounds[loop], loop.rounds + more)
                done = loop.rounds >= last_rounds[loop]
                waited = len(loop.unchecked) >= _ROUNDS_A_CHECK and not loop.is_met
                due = waited or self._schedule is not CHEAP_CALLS
                if done or due or self._work_left <= 0:
                    reads = self._sampler.check(loop, self._wanted, _FILLS if done else 1)
                    self._charge(self._cost_to_simulate())
                    if done := done or bool(reads.wanted.any()):
                        self._simulate(reads.inputs)
                    self._confirm(reads)
                if not done:
                    active.append(loop)

    def _pin(self, pins: tuple[Literal, ...]) -> Pinned | None:
        self._spend(_WORK_TO_VISIT_A_NODE * len(self._pair.network))
        if pins in self._impossible:
            return None
        pinned = pin(self._pair.network, (*pins, self._pair.legal), self._pair.names)
        if pinned is None:
            self._impossible.add(pins)
        return pinned

    def _whole_cone(self, target: Target) -> Pinned:
        """Return the target with no input fixed, and nothing simplified."""
        network = self._pair.network
        required = factors(network, (*target.pins, self._pair.legal))
        return Pinned({}, network, tuple(required), self._pair.names)

    def _whole_difference(self) -> Pinned:
        """Return "some output differs", with its origins unless pinned targets will try those."""
        network, (differs,) = self._pair.network, self._any_output.pins
        alone = self._session.settings.search == "whole"
        if not alone or (origin := some_origin(self._pair, self.patterns)) == TRUE:
            return self._whole_cone(self._any_output)
        # The product is not split into its factors, so every node stays a variable.
        required = network.and_(differs, origin), *factors(network, [self._pair.legal])
        return Pinned({}, network, required, self._pair.names)

    def _compile(self, title: str, pinned: Pinned) -> Subproblem:
        self._session.limits.check_clock()
        self._charge(_WORK_TO_COMPILE_A_NODE * len(pinned.network.cone(pinned.required)))
        encoding, form = self._pair.encoding, self._form
        return Subproblem(title, pinned.hamiltonian(encoding, form), encoding, pinned.fixed)

    def _spend(self, work: float) -> None:
        self._session.limits.check_clock()
        # However little work is allowed, the search goes on to its first anneal.
        floor = 0 if self._anneals else -self._schedule.work
        if self._work_left <= floor or self._anneals >= self._most_anneals or self._calls_left <= 0:
            raise Stop(StopReason.EFFORT)
        self._charge(work)

    def _charge(self, work: float) -> None:
        self._work_left -= work
        self._spent[self._source] += work

    def _cost(self, loop: Reweighting) -> float:
        effort, annealed = loop.effort(), loop.annealed
        updates = annealed * effort.reads * effort.sweeps
        return _WORK_TO_CALL + _WORK_TO_SEND_A_VARIABLE * loop.size + updates

    def _cost_to_simulate(self) -> float:
        return _WORK_TO_VISIT_A_NODE * (
            len(self._pair.network) + 16 * len(self._pair.encoding.bits)
        )

    def _simulate(self, inputs: Codes) -> None:
        self._charge(2 * self._cost_to_simulate())
        self.patterns.add(inputs[:_PATTERNS_A_TARGET])

    def _confirm(self, reads: DecodedReads) -> None:
        if reads.wanted.any():
            self._work_left = min(
                self._work_left,
                _SHARE_AFTER_SUCCESS * self._schedule.work * self._session.limits.effort,
            )
            self.found.update(keys_of(reads.batch.inputs))
            self._session.confirm(reads.batch)
