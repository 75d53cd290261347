"""Which code to give a field: to vary it, and to halve the doubt about where a cut lies."""

import random
from collections.abc import Callable, Iterator, Sequence

from qaml_dwave.logic.conditions import Condition
from qaml_dwave.programs.codecs.drawing import Drawing
from qaml_dwave.programs.codecs.leaves import Ranged
from qaml_dwave.verification.confirming.executor import Key
from qaml_dwave.verification.guided.boundaries import Boundaries
from qaml_dwave.verification.guided.cuts import measures, place_along
from qaml_dwave.verification.guided.history import History
from qaml_dwave.verification.guided.landmarks import WIDE, landmarks, likely_thresholds

_QUANTILES = 8
# The odds of where a cut lies, beside 1 for its being at some round number.
_ANYWHERE = 0.3
_AT_A_KNOWN_CUT = 3.0
_AT_ANOTHER_READING = 1.0
_AT_A_PARTNER = 0.15
_SURE_AFTER = 3
_LANDMARK_DRAWS = 12
_PLAIN_DRAWS = 4
_SHARE_AT_KNOWN_PLACES = 0.5

Guess = tuple[int, float]


class Values:
    """Draws codes for fields, from what is known of the cuts and of programmers' habits."""

    def __init__(
        self,
        boundaries: Boundaries,
        history: History,
        rng: random.Random,
        reach: Callable[[], float],
    ) -> None:
        self._fields, self._boundaries, self._rng = boundaries.fields, boundaries, rng
        self._cuts, self._tried = boundaries.cuts, history.tried
        self._layout, self._reach = history.layout, reach
        self._measures = set(measures(self._fields))
        self._sources = [
            *[self._untried] * 2,
            *[self._landmark] * 3,
            *[self._at_a_cut] * 4,
            *[self._at_an_end] * 3,
            *[self._near_zero] * 3,
            *[self._near_a_partner] * 2,
            *[self._round] * 2,
        ]
        self._coded_sources = [*[self._anywhere] * 3, self._at_a_cut, self._beside_a_partner]

    def fresh(self) -> Key:
        """Return any input, giving each measure a code that few rows have."""
        key = tuple(
            (self._untried if position in self._measures else self._anywhere)(position, ())
            if position not in self._layout.leaves
            else 0
            for position in range(len(self._fields))
        )
        return self._layout.redrawn(key, self._drawing()) if self._layout else key

    def draw(self, position: int, key: Sequence[int]) -> int:
        """Return a code for one field of `key`, favouring those at which faults gather."""
        if position in self._measures:
            is_coded = position in self._layout.leaves
            code = self._rng.choice(self._coded_sources if is_coded else self._sources)(
                position, key
            )
            first, last = self.ends(position)
            if first <= code <= last:
                return code
        return self._anywhere(position, key)

    def ends(self, position: int) -> tuple[int, int]:
        """Return the first and the last code that a field may have for now."""
        if leaf := self._layout.open.get(position):
            return leaf.codes_within(self._reach())
        return 0, self._fields[position].size - 1

    def extreme(self, position: int, key: Sequence[int], bounds: Sequence[Condition]) -> int:
        """Return the lowest or the highest code that these bounds allow, given the other fields.

        However narrow an unknown test such as ``speed <= 10`` is, one of the two passes it.
        """
        if position not in self._measures:
            return self._anywhere(position, key)
        low, high = self.ends(position)
        known = (
            place
            for place, each in self._boundaries.places(position, key)
            if len(each.crossings) > 1
        )
        for place in (*known, *(place_along(cut, position, key) for cut in bounds)):
            if place <= key[position]:
                low = max(low, place)
            else:
                high = min(high, place - 1)
        return self._rng.choice((low, high))

    def split(self, position: int, key: Key, low: int, high: int) -> int:
        """Return the code between `low` and `high` that a cut is as likely to be above as not."""
        leaf = self._layout.leaves.get(position)
        if isinstance(leaf, Ranged) and (leaf.field.scale or any(leaf.open)):
            return self._split_on_a_scale(leaf, position, key, low, high)
        guesses = (
            *self._plain_guesses(position, low, high),
            *self._known_guesses(position, key),
            *self._partner_guesses(position, key),
        )
        inside = sorted(guess for guess in guesses if low < guess[0] <= high)
        left = sum(odds for _, odds in inside) / 2
        for place, odds in inside:
            if odds >= left:
                return min(max(place - (2 * left < odds), low + 1), high - 1)
            left -= odds
        return (low + high) // 2

    def _split_on_a_scale(self, leaf: Ranged, position: int, key: Key, low: int, high: int) -> int:
        """Try a cut that was seen twice, or another field's value, and else a round value."""
        places = [at for at, each in self._boundaries.places(position, key) if each.crossings[1:]]
        places += [self._equal_to(each, position, key) for each in self._cuts.partners[position]]
        codes = [code for place in places for code in (place - 1, place) if low < code < high]
        if codes and self._rng.random() < _SHARE_AT_KNOWN_PLACES:
            return self._rng.choice(codes)
        return leaf.scale.between(leaf.low + low, leaf.low + high) - leaf.low

    def _drawing(self) -> Drawing:
        return self._layout.drawing(self._rng, self._reach())

    def _plain_guesses(self, position: int, low: int, high: int) -> Iterator[Guess]:
        field, width = self._fields[position], high - low
        for part in range(_QUANTILES):
            place = low + 1 + width * (2 * part + 1) // (2 * _QUANTILES)
            yield place, _ANYWHERE * width / field.size / _QUANTILES
        for code, odds in likely_thresholds(field.low, field.size).spread(low, high, _QUANTILES):
            yield from ((code, odds / 2), (code + 1, odds / 2))

    def _known_guesses(self, position: int, key: Key) -> Iterator[Guess]:
        known = list(self._boundaries.places(position, key))
        for place, boundary in known:
            seen = len(boundary.crossings)
            yield place, _AT_A_KNOWN_CUT * min(seen, _SURE_AFTER) / (2 + len(known))
            if seen < _SURE_AFTER and boundary.cut.column == position:
                readings = self._cuts.through(position, boundary.crossings[0][1])
                odds = _AT_ANOTHER_READING / len(readings) / len(boundary.family)
                yield from ((place_along(cut, position, key), odds) for cut in readings)

    def _partner_guesses(self, position: int, key: Key) -> Iterator[Guess]:
        size = self._fields[position].size
        distances = [4**power for power in range(1, size.bit_length() // 2 - 1) if size > WIDE]
        for partner in self._cuts.partners[position]:
            equal = self._equal_to(partner, position, key)
            odds = _AT_A_PARTNER * self._likeness(partner, position)
            yield from ((equal, odds), (equal + 1, odds))
            yield from ((equal + sign * far, odds / 8) for far in distances for sign in (1, -1))

    def _anywhere(self, position: int, key: Sequence[int]) -> int:
        if leaf := self._layout.leaves.get(position):
            return leaf.draw_code(self._drawing())
        return self._rng.randrange(self._fields[position].size)

    def _untried(self, position: int, key: Sequence[int]) -> int:
        codes = [self._anywhere(position, key) for _ in range(_PLAIN_DRAWS)]
        return min(codes, key=self._tried[position].__getitem__)

    def _landmark(self, position: int, key: Sequence[int]) -> int:
        """Return a number that a special case may name, while there are some that no row has."""
        field = self._fields[position]
        codes, odds = landmarks(field.low, field.size)
        for code in self._rng.choices(codes, cum_weights=odds, k=_LANDMARK_DRAWS):
            if not self._tried[position][code]:
                return code
        return self._untried(position, key)

    def _at_a_cut(self, position: int, key: Sequence[int]) -> int:
        known = list(self._boundaries.places(position, key))
        if not known:
            return self._anywhere(position, key)
        ((place, _),) = self._rng.choices(known, [1 / len(each.family) for _, each in known])
        return place - self._rng.randrange(2)

    def _at_an_end(self, position: int, key: Sequence[int]) -> int:
        return self._rng.choice((0, self._fields[position].size - 1))

    def _near_zero(self, position: int, key: Sequence[int]) -> int:
        zero = max(0, -self._fields[position].low)
        if not zero:
            return abs(self._step(position))
        return zero + self._rng.choice((0, self._step(position)))

    def _near_a_partner(self, position: int, key: Sequence[int]) -> int:
        partners = self._cuts.partners[position]
        if not partners:
            return self._anywhere(position, key)
        (partner,) = self._rng.choices(partners, [self._likeness(at, position) for at in partners])
        return self._equal_to(partner, position, key) + self._rng.choice((0, self._step(position)))

    def _beside_a_partner(self, position: int, key: Sequence[int]) -> int:
        partner = self._rng.choice(self._cuts.partners[position] or [position])
        return self._equal_to(partner, position, key) + self._rng.choice((-1, 0, 0, 1))

    def _round(self, position: int, key: Sequence[int]) -> int:
        field = self._fields[position]
        return likely_thresholds(field.low, field.size).draw(self._rng)

    def _step(self, position: int) -> int:
        """Return a distance of any order of magnitude, in either direction."""
        bits = self._rng.randrange(self._fields[position].size.bit_length() - 1)
        return self._rng.choice((1, -1)) * (1 + self._rng.getrandbits(bits))

    def _equal_to(self, partner: int, position: int, key: Sequence[int]) -> int:
        return key[partner] + self._fields[partner].low - self._fields[position].low

    def _likeness(self, partner: int, position: int) -> float:
        smaller, larger = sorted((self._fields[position].size, self._fields[partner].size))
        return 1.0 if smaller == larger else 0.1 + 0.4 * smaller / larger
