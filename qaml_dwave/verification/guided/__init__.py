"""The guided loop, for when training rows must come from running both sides."""

from qaml_dwave.verification.guided.loop import explore, most_anneals

__all__ = ["explore", "most_anneals"]
