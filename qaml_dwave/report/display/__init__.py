"""Public results at a Python prompt and in a notebook. See `qaml_dwave/display.py`."""
