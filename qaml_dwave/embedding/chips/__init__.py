"""Chips: their topologies, working graphs and ranges."""
