"""Parsing arguments. Commands import their work lazily, so that help answers at once."""
