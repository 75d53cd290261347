"""Training a classifier, in rounds of one QUBO each."""
