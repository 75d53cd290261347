"""A testing Hamiltonian, with what it takes to turn its reads back into inputs."""

from collections.abc import Mapping
from dataclasses import dataclass

import dimod
import numpy as np

from qaml_dwave.hamiltonians.reads import read_bits
from qaml_dwave.hamiltonians.testing import Hamiltonian
from qaml_dwave.logic.columns import BoolArray
from qaml_dwave.logic.encoding import Encoding
from qaml_dwave.logic.fields import Codes


@dataclass(frozen=True, eq=False)
class Subproblem:
    """A Hamiltonian over the bits of `encoding`. Those in `fixed` are pinned, if any are."""

    title: str
    hamiltonian: Hamiltonian
    encoding: Encoding
    fixed: Mapping[str, bool] | None = None

    def decode(self, samples: dimod.SampleSet, rng: np.random.Generator, fills: int = 1) -> Codes:
        """Return an input for each row of the record, `fills` times over.

        Only the input bits of a read are believed. What it leaves open is drawn at random.
        """
        names = [name for name in self.encoding.names if name in samples.variables]
        return self.decode_bits(read_bits(samples, names), names, rng, fills)

    def decode_bits(
        self, bits: BoolArray, names: list[str], rng: np.random.Generator, fills: int = 1
    ) -> Codes:
        """Do the same for the values of the named input bits, of shape (reads, names)."""
        places = {name: index for index, name in enumerate(self.encoding.names)}
        fixed = self.fixed or {}
        reads, known = np.zeros((len(bits), len(places)), bool), np.zeros(len(places), bool)
        for given, values in ((names, bits), (fixed, list(fixed.values()))):
            columns = [places[name] for name in given]
            reads[:, columns], known[columns] = values, True
        return self.encoding.decode(np.tile(reads, (fills, 1)), known, rng)
