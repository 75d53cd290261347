"""Lets pickles of release 0.1 load: they name `qaml_dwave.annealing.options.SamplerOptions`."""

import sys

from qaml_dwave.samplers import options

sys.modules[f"{__name__}.options"] = options
