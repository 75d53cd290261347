"""The programs, faults and rivals of `benchmark_programs.py`."""
