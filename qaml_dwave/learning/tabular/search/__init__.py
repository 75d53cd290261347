"""Searching fitted estimators by their testing Hamiltonians."""
