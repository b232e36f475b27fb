"""Simulate stochastic partial differential equations without bias, and check the simulations that have it.

The names in `__all__`, here and in `spdecore.plots`, are the public API. Every other module is private.
"""

# Each of these registers a model with `simulate`.
import spdecore.gaussian.circle
import spdecore.gaussian.interval
import spdecore.gaussian.line
import spdecore.gaussian.wave.sampler
import spdecore.jumps.sampler  # noqa: F401
from spdecore.analysis.bias import choose_K
from spdecore.analysis.distance import choose_L, tv_bound
from spdecore.analysis.roughness import roughness
from spdecore.analysis.study import qv_study
from spdecore.analysis.theory import qv_theory
from spdecore.analysis.variations import spatial_qv, temporal_qv
from spdecore.core.errors import DataError, LimitError, ParameterError, SpdeError
from spdecore.core.field import Field
from spdecore.core.grid import Grid
from spdecore.core.simulation import simulate
from spdecore.gaussian.schemes.exact import Exact
from spdecore.gaussian.schemes.finite_difference import FiniteDifference
from spdecore.gaussian.schemes.replacement import Replacement
from spdecore.gaussian.schemes.spectral import Spectral
from spdecore.gaussian.schemes.truncation import Truncation
from spdecore.inference.diffusivity import estimate_diffusivity
from spdecore.inference.fitting import fit, likelihood_ratio_test
from spdecore.inference.goodness import check_fit
from spdecore.inference.likelihood import log_likelihood
from spdecore.inference.volatility import estimate_volatility
from spdecore.io.reading import read_field
from spdecore.io.reports.report import estimate_file
from spdecore.io.reports.yields import prepare_yields
from spdecore.io.writing import write_field
from spdecore.jumps.schemes import JumpCutoff, JumpSeries
from spdecore.jumps.theory import jump_error, jump_mean
from spdecore.models.heat import HeatEquation
from spdecore.models.levy_heat import LevyHeatEquation
from spdecore.models.levy_measures import CompoundPoissonMeasure, GammaMeasure, TemperedStableMeasure
from spdecore.models.line import LineHeatEquation
from spdecore.models.periodic_heat import PeriodicHeatEquation
from spdecore.models.sigmas import BoundedSigma, LinearSigma
from spdecore.models.wave import DampedWaveEquation
from spdecore.noise.fractional import bifractional_covariance, bifractional_motion, fractional_motion
from spdecore.noise.karhunen_loeve import karhunen_loeve_motion, karhunen_loeve_sheet
from spdecore.noise.white import white_noise, white_noise_covariance

__version__ = "0.1.0"

__all__ = [
    "BoundedSigma",
    "CompoundPoissonMeasure",
    "DampedWaveEquation",
    "DataError",
    "Exact",
    "Field",
    "FiniteDifference",
    "GammaMeasure",
    "Grid",
    "HeatEquation",
    "JumpCutoff",
    "JumpSeries",
    "LevyHeatEquation",
    "LimitError",
    "LineHeatEquation",
    "LinearSigma",
    "ParameterError",
    "PeriodicHeatEquation",
    "Replacement",
    "SpdeError",
    "Spectral",
    "TemperedStableMeasure",
    "Truncation",
    "bifractional_covariance",
    "bifractional_motion",
    "check_fit",
    "choose_K",
    "choose_L",
    "estimate_diffusivity",
    "estimate_file",
    "estimate_volatility",
    "fit",
    "fractional_motion",
    "jump_error",
    "jump_mean",
    "karhunen_loeve_motion",
    "karhunen_loeve_sheet",
    "likelihood_ratio_test",
    "log_likelihood",
    "prepare_yields",
    "qv_study",
    "qv_theory",
    "read_field",
    "roughness",
    "simulate",
    "spatial_qv",
    "temporal_qv",
    "tv_bound",
    "white_noise",
    "white_noise_covariance",
    "write_field",
]
