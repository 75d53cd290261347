"""Learn, search, confirm and refine."""
