"""The dictionary on the triplex specification: its accuracy map and its overlap statistics."""

from typing import Any

import numpy as np

from qaml_dwave.paper.experiments.triplex import SIDES, triplex
from qaml_dwave.paper.hamiltonians.votes import Floats, correctness
from qaml_dwave.paper.learning.scores import error_fractions, overlaps

_CONDITION_1 = 0.5
_PAPERS_CUT = 0.4


def dictionary_statistics() -> dict[str, Any]:
    monitor = triplex(2)
    labels = {side: monitor.training(side).labels for side in SIDES}
    errors = {side: error_fractions(monitor.votes, labels[side]) for side in SIDES}
    own = errors["spec"]
    return {
        "entries": len(own),
        "vectors": len(monitor.votes),
        "least_error": {side: float(each.min()) for side, each in errors.items()},
        "below_40_percent": {
            side: int(np.sum(each < _PAPERS_CUT)) for side, each in errors.items()
        },
        "condition_1": _overlap_statistics(monitor.votes[:, own < _CONDITION_1], labels["spec"]),
        "most_accurate": _overlap_statistics(monitor.votes[:, own == own.min()], labels["spec"]),
    }


def accuracy_map() -> list[dict[str, Any]]:
    """Return the entries that meet Condition 1, best first, with a 1 for each vector got right."""
    monitor = triplex(2)
    labels = monitor.training("spec").labels
    errors = error_fractions(monitor.votes, labels)
    right = correctness(monitor.votes, labels).astype(int)
    return [
        {
            "classifier": monitor.dictionary.names[entry],
            "error": float(errors[entry]),
            "right": "".join(map(str, right[:, entry])),
        }
        for entry in np.argsort(errors, kind="stable").tolist()
        if errors[entry] < _CONDITION_1
    ]


def _overlap_statistics(votes: Floats, labels: Floats) -> dict[str, Any]:
    table = overlaps(votes, labels)
    distinct = np.triu_indices(votes.shape[1], 1)
    actual, excess = table.actual[distinct], table.excess[distinct]
    values, counts = np.unique(actual, return_counts=True)
    return {
        "entries": votes.shape[1],
        "mean_overlap": float(actual.mean()),
        "max_overlap": float(actual.max()),
        "min_overlap": float(actual.min()),
        "epsilons_at_min_overlap": np.unique(excess[actual == actual.min()]).tolist(),
        "least_epsilon": float(excess.min()),
        "histogram": {"overlap": values.tolist(), "pairs": counts.tolist()},
    }
