"""A user's own weak classifiers. Their votes become the columns that rules are chosen from."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.utils.validation import has_fit_parameter

from qaml_dwave.errors import InputError
from qaml_dwave.learning.tabular.model.columns import Cells, Floats


class OwnMembersError(InputError, AttributeError):
    """An AttributeError too, so that ``hasattr(model, "feature_importances_")`` is false."""

    def __str__(self) -> str:
        return (
            "A model of your own weak_classifiers has no feature importances, JSON file or testing "
            "Hamiltonian, since its members are not rules. Fit one without weak_classifiers."
        )


class OwnMembers:
    """Functions, and fitted clones of classifiers."""

    def __init__(self, members: Sequence[Any], table: Any, y: Any, weights: Floats) -> None:
        if not isinstance(members, Sequence) or not members:
            raise InputError("weak_classifiers must be a list of classifiers or functions.")
        self.names = [
            f"{getattr(member, '__name__', type(member).__name__)}[{position}]"
            for position, member in enumerate(members)
        ]
        self._members = [_fitted(member, table, y, weights) for member in members]

    def votes(self, table: Any, rows: int) -> list[Cells]:
        votes = [np.asarray(getattr(each, "predict", each)(table)) for each in self._members]
        for name, cells in zip(self.names, votes, strict=True):
            if cells.shape != (rows,):
                raise InputError(
                    f"The weak classifier {name} returned shape {cells.shape}. "
                    f"Return one vote for each of the {rows} rows."
                )
        return votes


def _fitted(member: Any, table: Any, y: Any, weights: Floats) -> Any:
    if not hasattr(member, "predict"):
        if not callable(member):
            raise InputError(f"weak_classifiers has {member!r}. Give classifiers or functions.")
        return member
    if (weights != 1).any() and has_fit_parameter(member, "sample_weight"):
        return clone(member).fit(table, y, sample_weight=weights)
    return clone(member).fit(table, y)
