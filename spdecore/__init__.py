"""Simulate stochastic partial differential equations without bias, and check the simulations that have it.

The names in `__all__`, here and in `spdecore.plots`, are the public API. Every other module is private.
"""

import spdecore.gaussian.interval  # noqa: F401 (registers the model with `simulate`)
from spdecore.analysis.bias import choose_K
from spdecore.analysis.distance import choose_L, tv_bound
from spdecore.analysis.study import qv_study
from spdecore.analysis.theory import qv_theory
from spdecore.analysis.variations import spatial_qv, temporal_qv
from spdecore.core.errors import DataError, LimitError, ParameterError, SpdeError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.simulation import simulate
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.io.reading import read_field
from spdecore.io.writing import write_field
from spdecore.models.heat import HeatEquation

__version__ = "0.1.0"

__all__ = [
    "DataError",
    "Exact",
    "Field",
    "Grid",
    "HeatEquation",
    "LimitError",
    "ParameterError",
    "Replacement",
    "SpdeError",
    "Truncation",
    "choose_K",
    "choose_L",
    "qv_study",
    "qv_theory",
    "read_field",
    "simulate",
    "spatial_qv",
    "temporal_qv",
    "tv_bound",
    "write_field",
]
