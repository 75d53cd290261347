"""Samplers, local, virtual and on Leap: BQM in, SampleSet out."""
