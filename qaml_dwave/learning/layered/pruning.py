"""Taking noise out of labels: rules cut back to what pays for its own description."""

from collections.abc import Sequence
from functools import reduce
from operator import and_

from qaml_dwave.learning.layered.pool import Pool
from qaml_dwave.learning.layered.rules import Implicant, feature_price
from qaml_dwave.logic.columns import BoolArray, Column, all_rows, pack, unpack

# A literal stays if it puts more than this many rows right.
_LITERAL_PRICE = 2.5
# Dear false alarms keep a rule from swallowing a region that it gets only half right.
_STRICT_ALARM_PRICE = 3


def pruned_labels(
    pool: Pool, labels: BoolArray, used: BoolArray, rules: Sequence[Implicant]
) -> tuple[BoolArray, int]:
    """Return what a short, inexact cover of the `used` rows says of every row, and its size."""
    everything = all_rows(pool.rows)
    plain = [pack(column) for column in pool.values]
    prices = [feature_price(formula) for formula in pool.formulas]
    positive, negative = pack(labels & used), pack(~labels & used)

    def meets(literals: Sequence[int]) -> Column:
        columns = (plain[each >> 1] ^ (everything if each & 1 else 0) for each in literals)
        return reduce(and_, columns, everything)

    def worth(literals: Sequence[int], alarm_price: int = 1) -> float:
        met = meets(literals)
        right = (met & positive).bit_count() - alarm_price * (met & negative).bit_count()
        return right - _LITERAL_PRICE * (1 + sum(prices[each >> 1] for each in literals))

    def strict_worth(literals: Sequence[int]) -> float:
        return worth(literals, _STRICT_ALARM_PRICE)

    def prune(literals: tuple[int, ...]) -> tuple[int, ...]:
        shorter = [literals[:k] + literals[k + 1 :] for k in range(len(literals))]
        best = max([*shorter, literals], key=strict_worth)
        return literals if best == literals or not best else prune(best)

    candidates = list(dict.fromkeys(prune(rule.literals) for rule in rules))
    covered = size = 0
    while candidates := [each for each in candidates if worth(each) > 0]:
        best = max(candidates, key=strict_worth)
        covered, size = covered | meets(best), size + len(best)
        positive, negative = positive & ~covered, negative & ~covered
    return unpack(covered, pool.rows), size
