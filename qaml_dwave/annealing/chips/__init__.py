"""Chips: their working graphs and ranges, and a simulation of one."""
