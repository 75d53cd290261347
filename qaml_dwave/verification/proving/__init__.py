"""The proving step: settling, between two exact models, what annealing left open."""
