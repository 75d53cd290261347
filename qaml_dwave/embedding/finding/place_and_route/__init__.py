"""Embedding a large sparse model as a circuit is laid out on silicon."""
