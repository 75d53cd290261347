"""Import every module of the package, so that it and what it needs are compiled."""

import importlib
import pkgutil

import qaml_dwave

# The package imports this only once a Leap sampler is opened.
importlib.import_module("dwave.system")

for module in pkgutil.walk_packages(qaml_dwave.__path__, "qaml_dwave."):
    importlib.import_module(module.name)
