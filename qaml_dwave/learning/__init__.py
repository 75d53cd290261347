"""Training classifiers by sampling a training Hamiltonian."""
