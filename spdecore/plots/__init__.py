"""Results in, Plotly figures out. The names in `__all__` are public, work in a notebook, and are what the app draws.

They are listed in `__init__.pyi`, and each is imported when it is first used. Every figure keeps a sentence on what
it thinned or clipped in `figure.layout.meta["note"]`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
