"""Samplers on D-Wave Leap, with a budget and a journal.

An annealer (`qpu`, `hybrid`) turns models into jobs. Its `solver_session` answers them from the
`journal`, or has `submission` send them within the `run`'s budget. A run is resumed by repeating
it: the same seed and answers ask for the same jobs. `own_sampler_meter` counts the jobs that a
user's own sampler sends.
"""
