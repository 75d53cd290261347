"""Pure builders of training and testing Hamiltonians. No I/O, no sampler."""
