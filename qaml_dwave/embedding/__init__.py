"""Chips, and minor embeddings on them: finding, checking, storing and inspecting."""
