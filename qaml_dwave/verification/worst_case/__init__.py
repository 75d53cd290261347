"""The search for the largest numeric difference: learn it, anneal it, run the reads, refit."""
