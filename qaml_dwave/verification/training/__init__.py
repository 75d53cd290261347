"""The training step: a classifier of each side, from its netlist, its log or runs of it."""
