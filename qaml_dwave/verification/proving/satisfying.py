"""Listing the inputs on which a literal holds, by simulation, sweeping and the solver in turn."""

import random
from collections.abc import Mapping

from qaml_dwave.logic.columns import Column, all_rows
from qaml_dwave.logic.network import FALSE, Literal, Network
from qaml_dwave.verification.proving.solver import SatSolver, Work
from qaml_dwave.verification.proving.sweeping import ROWS, SatSweep

Assignment = dict[str, bool]

_WORK_TO_SIMULATE_A_NODE = 5
# Propagations for the first try at the goal, and for one comparison in the first sweep.
_FIRST_TRY = 200_000
_FIRST_COMPARISON = 100_000
_GROWTH = 4
# Rows of one simulation resemble each other, so only a few are taken.
_MOST_FROM_A_SIMULATION = 8


class Satisfier:
    """Finds values of a network's inputs on which `goal` holds, or proves that none is left.

    After `OutOfWork` it can be asked again, and keeps the merges that it has proved.
    """

    def __init__(self, network: Network, goal: Literal, work: Work, seed: int = 0) -> None:
        self._work, self._random = work, random.Random(seed)
        self._excluded: list[Mapping[str, bool]] = []
        self._waiting: list[Assignment] = []
        self._patience = 1
        self._adopt(network, goal)
        if self._goal != FALSE:
            self._simulate(None)

    def find(self) -> Assignment | None:
        """Return a solution: the same one again, until it is excluded. None proves there is none.

        Raises:
            OutOfWork: If the allowance is spent first.
        """
        while not self._waiting:
            if self._goal == FALSE:
                return None
            found = self._solver.solve([self._goal], _FIRST_TRY * self._patience)
            if found is False:
                return None
            if found:
                self._simulate(self._solver.inputs())
            else:
                self._sweep()
        return self._waiting[0]

    def exclude(self, values: Mapping[str, bool]) -> None:
        """Rule out every solution that has all these values."""
        self._excluded.append(values)
        self._waiting = [each for each in self._waiting if not values.items() <= each.items()]
        self._forbid(values)

    def _forbid(self, values: Mapping[str, bool]) -> None:
        self._solver.add([self._network.inputs[name] ^ value for name, value in values.items()])

    def _adopt(self, network: Network, goal: Literal) -> None:
        """Go on with only the gates that the goal needs."""
        self._network = Network()
        for name in network.inputs:
            self._network.input(name)
        (self._goal,) = self._network.graft(network, [goal])
        self._solver = SatSolver(self._network, self._work)
        for values in self._excluded:
            self._forbid(values)

    def _sweep(self) -> None:
        self._work.require()
        most = _FIRST_COMPARISON * self._patience
        sweep = SatSweep(self._network, self._goal, self._simulate, self._work, most)
        self._adopt(*sweep.run(lambda: bool(self._waiting)))
        if self._work.left > 0 and not self._waiting:
            self._patience *= _GROWTH

    def _simulate(self, near: Mapping[str, bool] | None) -> list[Column]:
        """Return every node's column, and keep the solutions that turn up."""
        names = list(self._network.inputs)
        inputs = self._spread(names) if near is None else self._around(names, near)
        columns = self._network.simulate(inputs, ROWS)
        self._work.spend(_WORK_TO_SIMULATE_A_NODE * (len(columns) + 4 * len(names)))
        hits = columns[self._goal >> 1] ^ (all_rows(ROWS) if self._goal & 1 else 0)
        for _ in range(_MOST_FROM_A_SIMULATION):
            if not hits:
                break
            lowest, hits = hits & -hits, hits & hits - 1
            solution = {name: bool(inputs[name] & lowest) for name in names}
            ruled_out = any(values.items() <= solution.items() for values in self._excluded)
            if not ruled_out and solution not in self._waiting:
                self._waiting.append(solution)
        return columns

    def _spread(self, names: list[str]) -> dict[str, Column]:
        """Return random rows: half uniform, a quarter mostly 0 and a quarter mostly 1."""
        quarter, draw = ROWS // 4, self._random.getrandbits
        return {
            name: draw(2 * quarter)
            | self._sparse(quarter, 4) << 2 * quarter
            | (self._sparse(quarter, 4) ^ all_rows(quarter)) << 3 * quarter
            for name in names
        }

    def _around(self, names: list[str], near: Mapping[str, bool]) -> dict[str, Column]:
        """Return rows of which the first is `near`, and the others change a few of its inputs."""
        ones, rarity = all_rows(ROWS), max(1, len(names).bit_length() - 1)
        return {
            name: (ones if near[name] else 0) ^ (self._sparse(ROWS, rarity) & ~1)
            if name in near
            else self._random.getrandbits(ROWS)
            for name in names
        }

    def _sparse(self, rows: int, rarity: int) -> Column:
        """Return a column in which one row in ``2 ** rarity`` is set."""
        column = all_rows(rows)
        for _ in range(rarity):
            column &= self._random.getrandbits(rows)
        return column
