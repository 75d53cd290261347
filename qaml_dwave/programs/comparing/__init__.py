"""Whether two answers are the same, and if not, where they differ."""
