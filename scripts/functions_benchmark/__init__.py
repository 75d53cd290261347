"""Pairs of functions modelled on public bug reports, and the tools that are run on them."""
