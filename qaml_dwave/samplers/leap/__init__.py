"""D-Wave Leap behind the common plug, with a budget and a journal.

An annealer (`qpu`, `hybrid`) turns a model into orders. Its `desk` answers them from the `journal`,
or buys them within the `run`'s budget through the `courier`, who alone submits anything. A run is
resumed by repeating it: the same seed and answers ask for the same jobs.
"""
