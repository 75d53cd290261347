"""Searching a testing Hamiltonian for inputs on which two models differ."""
