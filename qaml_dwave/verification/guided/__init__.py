"""The guided loop, for when training rows must come from running both sides.

`loop` alternates two kinds of work. `rounds` anneals for inputs on which the `classifiers`
disagree. `lanes` runs the classical `steps`: `bisection` finds `boundaries`, their `cuts` enclose
`regions`, and the `agenda` of their `tasks` sends the next `proposals` to the least explored.
"""

from qaml_dwave.verification.guided.loop import explore
from qaml_dwave.verification.guided.rounds import most_anneals

__all__ = ["explore", "most_anneals"]
