"""The logistic booster under the classifier and the layered learner's votes.

The `booster` runs a `course` of rounds for each class. A round fills a `window` with new rules
(`growing`) and `variants` of the members, and the annealer's `selection` decides which changes
are made. `pruning` and `weighing` finish a vote.
"""
