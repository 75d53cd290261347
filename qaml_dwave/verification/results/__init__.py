"""What a run returns: its findings, its verdict and its notices."""
