# The public names. `__init__.py` imports each from here when it is first used.

from .analysis.bias import choose_K as choose_K
from .analysis.distance import choose_L as choose_L, tv_bound as tv_bound
from .analysis.errors import strong_error as strong_error, weak_error as weak_error
from .analysis.reactions import (
    SecondMoment as SecondMoment,
    gibbs_density as gibbs_density,
    second_moment as second_moment,
)
from .analysis.roughness import Roughness as Roughness, roughness as roughness
from .analysis.spectra import (
    ModeCoefficients as ModeCoefficients,
    StructureFactor as StructureFactor,
    expected_structure_factor as expected_structure_factor,
    mode_coefficients as mode_coefficients,
    structure_factor as structure_factor,
)
from .analysis.theory import Moments as Moments, QVTheory as QVTheory, qv_theory as qv_theory
from .analysis.variations import spatial_qv as spatial_qv, temporal_qv as temporal_qv
from .analysis.width import expected_width as expected_width, width as width
from .auditing.audit import audit as audit
from .auditing.checks import Fingerprint as Fingerprint
from .auditing.diagnosis import Diagnosis as Diagnosis
from .auditing.measured import Measured as Measured
from .auditing.report import AuditReport as AuditReport
from .core.box import Box as Box
from .core.errors import (
    DataError as DataError,
    LimitError as LimitError,
    ParameterError as ParameterError,
    SpdeError as SpdeError,
)
from .core.field import Field as Field, Jumps as Jumps
from .core.grid import Grid as Grid
from .core.path import WienerPath as WienerPath
from .core.settings import Model as Model, Scheme as Scheme
from .gaussian.schemes.exact import Exact as Exact
from .gaussian.schemes.finite_difference import FiniteDifference as FiniteDifference
from .gaussian.schemes.finite_element import FiniteElement as FiniteElement
from .gaussian.schemes.galerkin import Galerkin as Galerkin
from .gaussian.schemes.method_of_lines import MethodOfLines as MethodOfLines
from .gaussian.schemes.replacement import Replacement as Replacement
from .gaussian.schemes.spectral import Spectral as Spectral
from .gaussian.schemes.truncation import Truncation as Truncation
from .inference.diffusivity import (
    DiffusivityEstimate as DiffusivityEstimate,
    estimate_diffusivity as estimate_diffusivity,
)
from .inference.estimates import Estimate as Estimate
from .inference.fitting import (
    Fit as Fit,
    LikelihoodRatioTest as LikelihoodRatioTest,
    fit as fit,
    likelihood_ratio_test as likelihood_ratio_test,
)
from .inference.goodness import FitCheck as FitCheck, check_fit as check_fit
from .inference.hurst import HurstEstimate as HurstEstimate, estimate_hurst as estimate_hurst
from .inference.likelihood import log_likelihood as log_likelihood
from .inference.report.preparation import prepare_yields as prepare_yields
from .inference.report.report import FileReport as FileReport, estimate_file as estimate_file
from .inference.square import SquareEstimate as SquareEstimate, estimate_square as estimate_square
from .inference.volatility import VolatilityEstimate as VolatilityEstimate, estimate_volatility as estimate_volatility
from .io.paths import read_path as read_path, write_path as write_path
from .io.reading import read_field as read_field
from .io.writing import write_field as write_field
from .jumps.schemes import JumpCutoff as JumpCutoff, JumpSeries as JumpSeries
from .jumps.theory import JumpError as JumpError, jump_error as jump_error, jump_mean as jump_mean
from .models.heat import HeatEquation as HeatEquation
from .models.kpz import KPZEquation as KPZEquation
from .models.levy_heat import LevyHeatEquation as LevyHeatEquation
from .models.levy_measures import (
    CompoundPoissonMeasure as CompoundPoissonMeasure,
    GammaMeasure as GammaMeasure,
    LevyMeasure as LevyMeasure,
    TemperedStableMeasure as TemperedStableMeasure,
)
from .models.line import LineHeatEquation as LineHeatEquation
from .models.linear import LinearEquation as LinearEquation
from .models.noises import (
    ConservedNoise as ConservedNoise,
    MaternNoise as MaternNoise,
    PowerNoise as PowerNoise,
    SmoothNoise as SmoothNoise,
    WhiteNoise as WhiteNoise,
)
from .models.periodic_heat import PeriodicHeatEquation as PeriodicHeatEquation
from .models.reaction import ReactionDiffusionEquation as ReactionDiffusionEquation
from .models.sigmas import BoundedSigma as BoundedSigma, LinearSigma as LinearSigma
from .models.square import SquareHeatEquation as SquareHeatEquation
from .models.wave import DampedWaveEquation as DampedWaveEquation
from .noise.fractional import (
    bifractional_covariance as bifractional_covariance,
    bifractional_motion as bifractional_motion,
    fractional_motion as fractional_motion,
)
from .noise.karhunen_loeve import (
    karhunen_loeve_motion as karhunen_loeve_motion,
    karhunen_loeve_sheet as karhunen_loeve_sheet,
)
from .noise.white import white_noise as white_noise, white_noise_covariance as white_noise_covariance
from .simulation import simulate as simulate, wiener_path as wiener_path
from .stepping.splitting import Splitting as Splitting
from .studies.replication import replicate as replicate
from .studies.variations import QVStudy as QVStudy, qv_study as qv_study

__version__: str
