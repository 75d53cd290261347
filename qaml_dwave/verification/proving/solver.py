"""A SAT solver over the literals of a network, whose work is counted and can be interrupted."""

from collections.abc import Callable, Sequence

from qaml_dwave.logic.network import Kind, Literal, Network

# The unit of work is one propagation. The other costs are the same time's worth of Python.
_WORK_TO_CALL = 200
_WORK_TO_LOAD_A_NODE = 30
# The solver comes back this often, so that the clock and Ctrl-C are noticed.
_SLICE = 1_000_000


class OutOfWork(Exception):
    """The allowance of work is spent."""


class Work:
    """An allowance of work, counted so that a run repeats on any machine.

    `check` is called as it is spent, and may raise to end the work early.
    """

    def __init__(self, check: Callable[[], None] = lambda: None) -> None:
        self.left = 0.0
        self._check = check

    def spend(self, amount: int) -> None:
        self.left -= amount
        self._check()

    def require(self) -> None:
        if self.left <= 0:
            raise OutOfWork


class SatSolver:
    """Glucose, given the clauses of each gate once a question depends on that gate."""

    def __init__(self, network: Network, work: Work) -> None:
        from pysat.solvers import Glucose4

        self._network, self._work = network, work
        self._sat = Glucose4(bootstrap_with=[[-1]])
        self._variables = {0: 1}
        self._propagations = 0

    def add(self, clause: Sequence[Literal]) -> None:
        """Require one of these literals from now on."""
        self._sat.add_clause(self._load(clause))

    def solve(self, literals: Sequence[Literal], most: int) -> bool | None:
        """Return whether all the literals can hold, or None if `most` propagations do not tell."""
        assumed = self._load(literals)
        while most > 0:
            self._work.require()
            self._sat.prop_budget(min(most, _SLICE))
            # Unless it expects an interrupt, python-sat takes over Ctrl-C and leaks its own error.
            answer: bool | None = self._sat.solve_limited(assumed, expect_interrupt=True)
            before, self._propagations = self._propagations, self._sat.accum_stats()["propagations"]
            spent = self._propagations - before + _WORK_TO_CALL
            self._work.spend(spent)
            if answer is not None:
                return answer
            most -= spent
        return None

    def inputs(self) -> dict[str, bool]:
        """Return the last solution's value of each input that the solver knows of."""
        model, variables = self._sat.get_model(), self._variables
        return {
            name: model[variable - 1] > 0
            for name, literal in self._network.inputs.items()
            if 0 < (variable := variables.get(literal >> 1, 0)) <= len(model)
        }

    def _load(self, literals: Sequence[Literal]) -> list[int]:
        """Return these literals in the solver's numbering, adding the gates that they need."""
        network, variables = self._network, self._variables
        waiting, fresh = [literal >> 1 for literal in literals], set()
        while waiting:
            if (node := waiting.pop()) not in variables and node not in fresh:
                fresh.add(node)
                waiting += (operand >> 1 for operand in network.operands[node])
        for node in sorted(fresh):
            z = variables[node] = len(variables) + 1
            a, b = map(self._signed, network.operands[node])
            if network.kinds[node] is Kind.AND:
                self._sat.append_formula([[-z, a], [-z, b], [z, -a, -b]])
            elif network.kinds[node] is Kind.XOR:
                self._sat.append_formula([[-z, a, b], [-z, -a, -b], [z, -a, b], [z, a, -b]])
            self._work.spend(_WORK_TO_LOAD_A_NODE)
        return [self._signed(literal) for literal in literals]

    def _signed(self, literal: Literal) -> int:
        variable = self._variables[literal >> 1]
        return -variable if literal & 1 else variable
