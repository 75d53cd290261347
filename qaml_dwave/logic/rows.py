"""Observed behaviour: inputs with the outputs that one side gave."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qaml_dwave.logic.fields import Codes


@dataclass(frozen=True, eq=False)
class Rows:
    """Inputs, with what one side gave on each.

    `values` maps each output and signal to an object array of `Value`, None where unknown.
    """

    inputs: Codes
    values: Mapping[str, NDArray[np.object_]]

    def __len__(self) -> int:
        return len(self.inputs)

    def followed_by(self, more: "Rows") -> "Rows":
        values = {
            name: np.concatenate(
                [rows.values.get(name, np.full(len(rows), None)) for rows in (self, more)]
            )
            for name in {**self.values, **more.values}
        }
        return Rows(np.concatenate([self.inputs, more.inputs]), values)

    def take(self, index: NDArray[Any]) -> "Rows":
        """Return the rows that an index array or a mask selects."""
        return Rows(
            self.inputs[index], {name: column[index] for name, column in self.values.items()}
        )
