"""Finding inputs on which two sides differ: train, search, confirm and explain."""
