"""Simulate stochastic partial differential equations without bias, and check the simulations that have it.

The names in `__all__`, here and in `spdecore.plots`, are the public API. Every other module is private.
They are listed in `__init__.pyi`, and each is imported when it is first used.
"""

import lazy_loader

__version__ = "0.3.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
