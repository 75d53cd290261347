"""Combinational circuits in .bench, BLIF and PLA files."""
