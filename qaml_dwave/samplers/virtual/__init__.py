"""Simulated QPUs: the dimod sampler, its dynamics, and the annealer that a run uses."""
