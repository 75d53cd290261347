"""Choosing chain strength and ancilla penalty by the useful reads that they give."""
