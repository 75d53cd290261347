"""Codecs: floats, dates, texts, lists and records as the integer and choice fields of a problem.

A codec (`base`) is a tree. Its `leaves` are fields, read through `scales`; `containers`, `texts`,
`dates`, `records` and `unions` join them. `drawing` leans to values that break programs, and
`layout` applies the codecs to whole rows.
"""
