"""Pairs of circuits that share little structure, each with one rare fault."""
