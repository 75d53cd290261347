"""QBoost for ordinary tables: rules chosen by annealing, and the estimators built on them."""
