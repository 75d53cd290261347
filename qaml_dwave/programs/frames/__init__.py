"""State: sides that remember, unrolled from reset over a number of frames.

A problem is first settled for one frame, like any other. Its inputs and outputs are then repeated
as ``NAME@FRAME``, so that what searches it sees only a wider problem.
"""
