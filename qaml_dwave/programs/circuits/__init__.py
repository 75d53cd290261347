"""Circuits in .bench, BLIF, PLA, AIGER and Verilog files."""
