"""Training a detector on normal rows alone, in rounds of one QUBO each."""
