"""New rules that fit a residual, grown one condition at a time in a beam."""

from collections.abc import Sequence

import numpy as np

from qaml_dwave.learning.boosting.histograms import Histograms, Sums
from qaml_dwave.learning.boosting.penalties import RulePenalties
from qaml_dwave.learning.tabular.model.columns import Floats, Matrix
from qaml_dwave.learning.tabular.model.rules import Rule, votes_of
from qaml_dwave.logic.conditions import Condition

# Each length extends a few stems: the best of the length before, some in use, some at random.
_BEST_STEMS, _USED_STEMS, _STEMS = 12, 14, 36
_LONG_STEMS = 20
# How a stem `a` joins a condition `b`, as multiples of the sums over (all, a, b, a and b).
_JOINS = np.array(
    [[0, 0, 0, 1], [0, 1, 0, -1], [0, 0, 1, -1], [1, -1, -1, 1], [0, 1, 1, -2]], dtype=np.float32
)
_XOR = 4


class RuleGrower:
    """Proposes rules for one residual. `slopes` are its rows' residuals and curvatures."""

    def __init__(
        self,
        histograms: Histograms,
        matrix: Matrix,
        slopes: Floats,
        penalties: RulePenalties,
        rng: np.random.Generator,
    ) -> None:
        self._histograms, self._matrix = histograms, matrix
        self._penalties, self._rng = penalties, rng
        residual, curvature = slopes
        centred = residual - curvature * residual.sum() / curvature.sum()
        self._slopes = np.array([centred, curvature], dtype=np.float32)
        self._total = self._slopes.sum(axis=1)
        histograms.sort_categories(matrix, self._slopes, penalties.ridge)
        self._alone = histograms.sums(matrix, self._slopes).T

    def propose(self, members: Sequence[Rule], count: int, longest: int) -> list[Rule]:
        """Return about `count` rules of up to `longest` conditions, each the best of its kind."""
        histograms = self._histograms
        merit = self._gain(self._alone) - self._penalties.rate(1) * histograms.lengths
        share = count // (longest + 1) if longest > 1 else count
        leaders = histograms.leaders(merit[:, None], share)
        rules = latest = [Rule((histograms.condition(number),)) for number, _ in leaders]
        for length in range(1, longest):
            stems = self._stems(latest, members, length)
            latest = self._extend(stems, 2 * share if length == 1 else share) if stems else []
            rules = rules + latest
        return rules

    def _stems(self, leaders: Sequence[Rule], members: Sequence[Rule], length: int) -> list[Rule]:
        rng, histograms = self._rng, self._histograms
        if length == 1:
            most, used = _STEMS, [Rule((each.plain,)) for rule in members for each in rule]
        else:
            most, used = _LONG_STEMS, [rule for rule in members if len(rule) == length]
        used = [rule for rule in dict.fromkeys(used) if not rule.exclusive]
        stems = [rule for rule in leaders if not rule.exclusive][:_BEST_STEMS]
        stems += [used[at] for at in rng.permutation(len(used))[: _USED_STEMS * most // _STEMS]]
        if length <= 2:
            drawn = rng.permutation(histograms.draw(most * length, rng)).reshape(most, length)
            stems += [Rule.of(map(histograms.condition, numbers)) for numbers in drawn]
        fitting = [stem for stem in dict.fromkeys(stems) if len(stem) == length]
        return fitting[: most + 8 * (length == 2)]

    def _extend(self, stems: Sequence[Rule], count: int) -> list[Rule]:
        """Return the best rules that add one condition to a stem. The stems are equally long."""
        histograms, length = self._histograms, len(stems[0])
        inside = self._slopes[:, None, :] * votes_of(stems, self._matrix)
        both = histograms.sums(self._matrix, inside.reshape(2 * len(stems), -1))
        parts = (
            self._total[:, None, None],
            inside.sum(axis=2)[:, None, :],
            self._alone[:, :, None],
            both.reshape(len(both), 2, -1).transpose(1, 0, 2),
        )
        joins = _JOINS if length == 1 else _JOINS[:2]
        gains = np.stack([self._gain(_combine(join, parts)) for join in joins])
        lengths = histograms.lengths[:, None] + [self._penalties.length(stem) for stem in stems]
        merit = gains.max(axis=0) - self._penalties.rate(length + 1) * lengths
        return [
            _join(stems[stem], histograms.condition(number), int(gains[:, number, stem].argmax()))
            for number, stem in histograms.leaders(merit, count)
        ]

    def _gain(self, sums: Sums) -> Sums:
        """Return by how much a rule with these sums lowers the loss, if the intercept adapts."""
        spread = np.maximum(sums[1] * (1 - sums[1] / self._total[1]), 0)
        return np.asarray(sums[0] ** 2 / (2 * (spread + self._penalties.ridge)))


def _combine(join: Sums, parts: Sequence[Sums]) -> Sums:
    return np.asarray(sum(times * part for times, part in zip(join, parts, strict=True) if times))


def _join(stem: Rule, last: Condition, join: int) -> Rule:
    if join == _XOR:
        return Rule(tuple(sorted((*stem, last))), exclusive=True)
    return Rule.of([*(~each if join & 2 else each for each in stem), ~last if join & 1 else last])
