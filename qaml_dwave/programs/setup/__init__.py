"""From a problem file, or two sides, to a problem in which both speak the same names."""
