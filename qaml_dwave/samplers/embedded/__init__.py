"""The one path from a logical model to a structured sampler and back, virtual or real."""
