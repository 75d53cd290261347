"""BQM in, SampleSet out. Knows nothing of classifiers."""
