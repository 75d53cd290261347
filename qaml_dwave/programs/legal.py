"""Which inputs are legal, and finding legal ones where they are too rare to draw at random."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.fields import Codes, Field, random_codes

NOTHING_LEGAL = (
    "assume: no input was found that meets it. Loosen it, or narrow the inputs' ranges. "
    "Patterns, predicates and validators in hints count as part of it."
)

_STEPS = 48


@dataclass(frozen=True)
class Assumption:
    """A test of inputs. It reads the fields at `involved`, and mentions these `constants`.

    If it asks the same of each frame of a trace, `of_a_frame` has that test and their number.
    """

    holds: Callable[[Codes], BoolArray]
    fields: Sequence[Field]
    involved: Sequence[int]
    constants: Sequence[int] = ()
    of_a_frame: "tuple[Assumption, int] | None" = None

    def __call__(self, codes: Codes) -> BoolArray:
        return self.holds(codes)

    def draw(self, count: int, rng: np.random.Generator) -> Codes:
        """Return up to `count` legal inputs: uniform if they are common, and else repaired."""
        codes = random_codes(self.fields, count, rng)
        legal = self(codes)
        if legal.mean() < 1 / _STEPS:
            codes = self.repair(codes, rng)
            legal = self(codes)
        return codes[legal]

    def repair(self, codes: Codes, rng: np.random.Generator) -> Codes:
        """Change each illegal input until it is legal, or it is given up as still illegal.

        The first half of the tries change one field each, and the rest let the changes add up.
        """
        codes = codes.copy()
        if self.of_a_frame:
            each, frames = self.of_a_frame
            traces = codes[:, : frames * len(each.fields)]
            traces[:] = each.repair(traces.reshape(-1, len(each.fields)), rng).reshape(traces.shape)
        waiting = np.flatnonzero(~self(codes))
        for step in range(_STEPS if self.involved else 0):
            if not len(waiting):
                break
            changed = codes[waiting]
            position = int(rng.choice(self.involved))
            changed[:, position] = self._guess(changed, position, rng)
            legal = self(changed)
            kept = legal | (step >= _STEPS // 2)
            codes[waiting[kept]] = changed[kept]
            waiting = waiting[~legal]
        return codes

    def _guess(self, codes: Codes, position: int, rng: np.random.Generator) -> Codes:
        """Return new codes for one field, of the kinds that equalities and bounds ask for."""
        field, count = self.fields[position], len(codes)
        uniform = random_codes([field], count, rng)[:, 0]
        if field.size <= _STEPS // 4:
            return uniform
        partner = int(rng.choice(self.involved))
        other = codes[:, partner].astype(object) + self.fields[partner].low
        constant = rng.choice(np.array([0, *self.constants], dtype=object), count)
        small = (uniform >> rng.integers(0, field.size.bit_length(), count, np.uint64)).astype(
            object
        )
        options = [constant, other, constant - other, other + constant, other - constant, small]
        values = np.array(options)[rng.integers(len(options), size=count), np.arange(count)]
        guessed = values - field.low
        inside = (guessed >= 0) & (guessed < field.size)
        return np.where(inside, guessed, uniform.astype(object)).astype(np.uint64)
