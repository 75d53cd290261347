"""A loopback stand-in for Leap's Solver API, so that Ocean's real client runs over real HTTP."""

from tests.support.sapi.server import OTHER_TOKEN, TOKEN, StandIn
from tests.support.sapi.solvers import HybridSolver, QpuSolver

__all__ = ["OTHER_TOKEN", "TOKEN", "HybridSolver", "QpuSolver", "StandIn"]
