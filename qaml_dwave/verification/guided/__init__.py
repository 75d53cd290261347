"""The guided loop, for when training rows must come from running both sides.

`loop` alternates two kinds of work. `rounds` anneals for inputs on which the `classifiers`
disagree. The `scheduler` runs the classical `steps`: `bisection` finds `boundaries`, their `cuts`
enclose `regions`, and the `task_queue` sends the next `proposals` to the least explored of those.
"""

from qaml_dwave.verification.guided.loop import explore
from qaml_dwave.verification.guided.rounds import most_anneals

__all__ = ["explore", "most_anneals"]
