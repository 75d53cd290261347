"""Quantum adiabatic machine learning on D-Wave Ocean.

The names in ``__all__`` are the public interface; the subpackages are internal.
"""

__version__ = "0.1.0"
