"""A small, safe part of Python's expression syntax, for equations and assumptions."""
