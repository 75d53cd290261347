"""How much work the learner may do for each bit. Every limit is a count, so a seed repeats."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class LearningEffort:
    """Limits on the search for candidates, and on sampling them."""

    seeds: int  # rules grown at once
    batches: int  # times that one dictionary may grow rules
    splits: int  # nodes of the tree that proposes cut points
    window: int  # candidates of one bit in one training BQM
    reads: int
    sweeps: int
    derive: bool  # whether derived features, pruning and votes are tried
    vary: bool  # whether what the rows leave open is drawn at random, or made canonical


THOROUGH = LearningEffort(
    seeds=48, batches=300, splits=600, window=64, reads=32, sweeps=300, derive=True, vary=False
)
"""The best model that the learner can find."""

QUICK = LearningEffort(
    seeds=10, batches=24, splits=48, window=20, reads=6, sweeps=60, derive=False, vary=True
)
"""One of the plausible models, in milliseconds: another generator gives another."""
