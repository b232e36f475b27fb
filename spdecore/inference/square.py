"""α, σ²/θ₂ and κ of the heat equation on the square, from squared increments in time.

On a fine time grid their mean is σ²Γ(1 − α)/(4πθ₂α) · Δ^α e^(−κ·x). For a large α the boundary adds a term of order Δ
that is nearly as large, and that would bias the ratio of two lags by many standard errors. So each class's increments
are matched to their exact variances, with θ₂ and Γ free as well. For a small α the data say little of Γ, and a very
large one can stand in for a larger α. A weak prior, that θ₀ is not huge beside θ₂, settles that.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.optimize import least_squares

from spdecore.analysis.bands import normal_interval
from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.core.sites import point_time_step
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.domains.square_variances import class_variances
from spdecore.inference.assumptions import CRITICAL
from spdecore.inference.influence import centred_to, scale_of, second_differences, settled_rows, standard_error
from spdecore.models.square import SquareHeatEquation

#: The parameters of the fit are log(Δ^α σ²/θ₂), α, log(θ₂Δ) and log(Γ + 2π²).
_LOWEST, _HIGHEST = (-np.inf, 0.005, -25.0, 0.0), (np.inf, 0.995, 2.0, 12.0)
_FEWEST_INTERVALS = 4
#: The mean of n squared increments has a relative variance of at most about this over n.
_SPREAD = 4.0
_OVERLAP = 4
#: The step of numerical derivatives.
_NUDGE = 1e-5


@dataclass(frozen=True)
class SquareEstimate:
    """The result of `estimate_square`.

    Attributes:
        smoothing: The estimate of α.
        volatility: That of σ²/θ₂.
        kappa: That of κ = θ₁/θ₂, along each axis.
        stderr: The standard errors of "smoothing", "volatility", "kappa1" and "kappa2". They hold only if there are
            no `warnings`.
        warnings: A sentence for each assumption that the grid or the data break.
    """

    smoothing: float
    volatility: float
    kappa: tuple[float, float]
    stderr: dict[str, float]
    warnings: tuple[str, ...] = ()

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% interval of each estimate, by the names in `stderr`. It is empty if there are `warnings`."""
        if self.warnings:
            return {}
        values = zip(self.stderr, (self.smoothing, self.volatility, *self.kappa), strict=True)
        return {name: normal_interval(value, self.stderr[name]) for name, value in values}


def estimate_square(field: Field) -> SquareEstimate:
    """Estimate α, σ²/θ₂ and κ of a `SquareHeatEquation`, from any start.

    κ is the slope of the logarithm of the mean squared increments. α and σ²/θ₂ come from the increments over one step
    and over two.

    Args:
        field: At least 50 evenly spaced times, at the positions j/M along both axes, with M of at least 4. The first
            tenth of the times is left out.

    Returns:
        The estimates with their standard errors, and a warning for each assumption that the data break.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.SquareHeatEquation(smoothing=0.8), sc.Grid(M=10, N=2000), seed=1)
        >>> estimate = estimate_square(field)
        >>> abs(estimate.smoothing - 0.8) < 4 * estimate.stderr["smoothing"] < 0.1
        True
    """
    step = point_time_step(field, dimensions=2)
    rows = _inner_sites(field)
    unit, M = scale_of(rows), rows.shape[1] + 1
    rows = rows / unit
    centred = np.arange(1, M) / M - 0.5
    kappa, on_kappa = _tilt(rows, centred)
    rows *= np.exp(np.add.outer(kappa[0] * centred, kappa[1] * centred) / 2)
    classes = fft.idstn(2 * rows, type=1, axes=(1, 2)).reshape(len(rows), -1)

    count = len(classes) - _OVERLAP
    increments = (second_differences(classes, 1), classes[2:] - classes[:-2], second_differences(classes, 2))
    squares = np.stack([centred_to(each, count) ** 2 for each in increments], axis=1)
    noise = math.sqrt(_SPREAD / count)
    fitted = _fit(squares.mean(axis=0)[:2], M, math.log(2 * math.pi**2 + kappa @ kappa / 4), noise)
    variances = _variances(fitted, M)
    misfit = squares / variances - 1
    nudged = np.stack([_variances(fitted + _NUDGE * axis, M) for axis in np.eye(fitted.size)], axis=-1)
    slopes = np.log(nudged / variances[..., None]) / _NUDGE
    inverse = _left_inverse(np.vstack([*slopes[:2], [0, 0, 0, noise]]))
    influence, of_prior = misfit[:, :2].reshape(count, -1) @ inverse[:, :-1].T, noise * inverse[:, -1]

    alpha, on_kappa = float(fitted[1]), centred_to(on_kappa, count)
    log_volatility = fitted[0] - alpha * math.log(step) + kappa.sum() / 2 + 2 * math.log(unit)
    if abs(log_volatility) > 600:
        raise DataError("σ²/θ₂ is beyond double precision. Rescale the values.")
    gradient = np.array([1, -math.log(step), 0, 0])
    on_volatility = influence @ gradient + on_kappa.sum(axis=1) / 2
    volatility = math.exp(log_volatility)
    stderr = {
        "smoothing": math.hypot(standard_error(influence[:, 1], _OVERLAP), of_prior[1]),
        "volatility": volatility * math.hypot(standard_error(on_volatility, _OVERLAP), of_prior @ gradient),
        "kappa1": standard_error(on_kappa[:, 0], _OVERLAP),
        "kappa2": standard_error(on_kappa[:, 1], _OVERLAP),
    }
    unexplained = misfit[:, 2].mean(axis=1) - influence @ slopes[2].mean(axis=0)
    warnings = _check_fit(misfit, unexplained) or _check_precision(alpha, stderr["volatility"] / volatility)
    return SquareEstimate(alpha, volatility, (float(kappa[0]), float(kappa[1])), stderr, tuple(warnings))


def _inner_sites(field: Field) -> Array:
    inside = np.flatnonzero((field.x > 1e-9) & (field.x < 1 - 1e-9))
    M = inside.size + 1
    if M < _FEWEST_INTERVALS or np.abs(M * field.x[inside] - np.arange(1, M)).max() > 1e-3:
        raise DataError(
            f"The positions must divide [0, 1] evenly into at least {_FEWEST_INTERVALS} parts, but {field.x.size} of "
            f"them run from {field.x[0]:g} to {field.x[-1]:g}."
        )
    part = slice(inside[0], inside[-1] + 1)
    return settled_rows(field)[:, part, part]


def _tilt(rows: Array, centred: Array) -> tuple[Array, Array]:
    """κ, and each time's influence on it. What the boundary does is symmetric, and so adds nothing to a slope."""
    squares = second_differences(rows, 1) ** 2
    means = squares.mean(axis=0)
    if not means.min() > 1e-200:
        raise DataError("The field has no noise in time at some position inside the square.")
    lever = -centred / (centred @ centred) / centred.size
    weights = np.array(np.broadcast_arrays(lever[:, None], lever[None, :]))
    return np.tensordot(weights, np.log(means), 2), np.tensordot(squares / means, weights, ((1, 2), (1, 2)))


def _variances(parameters: Array, M: int) -> Array:
    """For each class (across): those of a second difference, an increment over two steps, and a wide second one."""
    log_size, alpha, log_speed, log_gap = parameters
    model = SquareHeatEquation(theta0=2 * math.pi**2 - math.exp(log_gap), smoothing=alpha)
    axis = AliasClasses(np.arange(1, M), 2 * M, math.pi, model.Gamma / 2, 1.0, 1.0)
    now, *later = (class_variances(model, axis, None, lag * math.exp(log_speed)).ravel() for lag in (0, 1, 2, 4))
    one, two, four = (2 * (now - each) for each in later)
    return math.exp(log_size - alpha * log_speed) * np.array([4 * one - two, two, 4 * two - four])


def _fit(observed: Array, M: int, usual_gap: float, noise: float) -> Array:
    """The parameters at which the two first rows of `_variances` are likeliest to give these mean squares.

    Each has about the relative error `noise`. The last parameter has the prior N(`usual_gap`, 1).
    """
    if not observed.min() > 0:
        raise DataError("Some of the field's sine modes hold no noise, so it is no solution on the square.")

    def deviance(parameters: Array) -> Array:
        ratios = (observed / _variances(parameters, M)[:2]).ravel()
        residuals = np.sign(ratios - 1) * np.sqrt(2 * np.abs(ratios - 1 - np.log(ratios)))
        return np.append(residuals, noise * (parameters[-1] - usual_gap))

    def scaled(alpha: float, speed: float) -> Array:
        start = np.array([0.0, alpha, math.log(speed), min(usual_gap, _HIGHEST[-1])])
        start[0] = math.log(np.mean(observed / _variances(start, M)[:2]))
        return start

    starts = [scaled(alpha, speed) for alpha in (0.2, 0.5, 0.8) for speed in (1e-6, 1e-4, 1e-2)]
    start = min(starts, key=lambda each: float(np.sum(deviance(each) ** 2)))
    return np.asarray(
        least_squares(deviance, start, bounds=(_LOWEST, _HIGHEST), diff_step=np.full(start.size, _NUDGE), max_nfev=60).x
    )


def _left_inverse(slopes: Array) -> Array:
    sizes = np.linalg.norm(slopes, axis=0) + 1e-300
    return np.asarray(np.linalg.pinv(slopes / sizes) / sizes[:, None])


def _check_fit(misfit: Array, unexplained: Array) -> list[str]:
    """A warning if the increments at a longer lag, or those of single classes, are not what the fit implies."""
    spread = np.mean(misfit.mean(axis=0) ** 2) * len(misfit) / _SPREAD
    too_spread = spread > 1.2 + 2 * CRITICAL / math.sqrt(misfit.shape[2])
    if not too_spread and abs(misfit[:, 2].mean()) <= CRITICAL * standard_error(unexplained, _OVERLAP):
        return []
    return [
        "The increments do not depend on their lag and their mode as this equation's do, so no interval holds. "
        "A truncated series, a measurement error or another boundary would cause that."
    ]


def _check_precision(alpha: float, relative_error: float) -> list[str]:
    if _LOWEST[1] + 1e-3 < alpha < _HIGHEST[1] - 1e-3 and relative_error < 0.25:
        return []
    return ["These data do not pin α and σ²/θ₂ down, so no interval holds. Use more times, or a shorter step."]
