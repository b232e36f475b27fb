"""The volatility σ₀² = σ²/√θ₂ and the tilt κ of a heat equation, from squared increments in time."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.core.field import Field, time_step
from spdecore.gaussian.limit_laws import TEMPORAL_VARIANCE_FACTOR
from spdecore.inference.goodness import require_variation
from spdecore.inference.increments import END_MARGIN, heat_spread
from spdecore.inference.observations import sites

#: Distances in units of √(θ₂Δ), the length that heat diffuses in one time step.
_DISTANCES = np.linspace(0, 12, 481)
#: Sites nearer each other than this tell nothing new.
_CLOSEST = 0.25
#: Neighbours whose increments are more correlated than this are not "far apart".
_CORRELATED = 0.1
#: The correlation of successive increments, and √N times the standard error of its estimate at one site.
_LAG_ONE, _LAG_ONE_ERROR = (math.sqrt(2) - 2) / 2, 0.9


@dataclass(frozen=True, eq=False)
class VolatilityEstimate:
    """σ₀² and κ, their standard errors by those names, and the two-sided `p_value` of κ = 0.

    They come from a line through the logarithms of the `variations` at the sites `x` that were `used`.
    `warnings` has a sentence for each sign that the grid or the data are outside the estimator's regime.
    """

    sigma0_sq: float
    kappa: float
    stderr: dict[str, float]
    p_value: float
    warnings: tuple[str, ...]
    x: Array
    variations: Array
    used: np.typing.NDArray[np.bool_]


def estimate_volatility(field: Field) -> VolatilityEstimate:
    """Estimate σ₀² = σ²/√θ₂ and κ = θ₁/θ₂ of a heat equation on [0, 1], from any start.

    At a site x, the mean of (Δ_t X)²/√Δ tends to σ₀² e^(−κx)/√π. That needs a time step so short that
    √(θ₂Δ) is small beside the distance between sites. This length is read off the correlation
    between neighbours. Sites too near an end are left out, and the standard errors allow for the rest.

    >>> import spdecore as sc
    >>> field = sc.simulate(sc.HeatEquation(sigma2=0.1, theta2=0.25), sc.Grid(M=10, N=2000), seed=1)
    >>> estimate = estimate_volatility(field)
    >>> abs(estimate.sigma0_sq - 0.2) < 4 * estimate.stderr["sigma0_sq"] < 0.03
    True
    """
    x, rows = sites(field, 2)
    require_variation(x, rows)
    with np.errstate(over="ignore", invalid="ignore"):
        increments = np.diff(rows, axis=0)
        squares = np.einsum("ik,ik->k", increments, increments)
        variations = squares / (len(increments) * math.sqrt(time_step(field)))
    if not (variations.min() > 1e-200 and variations.max() < 1e200):
        raise DataError("The squared increments leave double precision. Rescale the values.")
    increments /= np.sqrt(squares)
    length, correlation = _diffusion_length(x, increments)
    used = _usable(x, length)
    (intercept, kappa), errors = _regression(x[used], np.log(variations[used]), length, len(increments))
    if abs(intercept) > 600:
        raise DataError(f"The sites are too close together to tell σ₀² from κ, which comes out as {kappa:.3g}.")
    sigma0_sq = math.sqrt(math.pi) * math.exp(intercept)
    return VolatilityEstimate(
        sigma0_sq,
        kappa,
        {"sigma0_sq": sigma0_sq * errors[0], "kappa": errors[1]},
        float(2 * ndtr(-abs(kappa) / errors[1])),
        _warnings(x[used], increments[:, used], length, correlation),
        x,
        variations,
        used,
    )


def _correlations(lags: int) -> Array:
    """Between increments 0..`lags` steps (down) and `_DISTANCES` (across) apart."""
    spread = heat_spread(np.abs(np.arange(-1.0, lags + 2))[:, None], _DISTANCES)
    return np.asarray(math.sqrt(math.pi) * np.diff(spread, 2, axis=0) / 2)


def _diffusion_length(x: Array, increments: Array) -> tuple[float, float]:
    """√(θ₂Δ) as far as the closer neighbours reveal it, and the correlation of their increments."""
    gaps = np.diff(x)
    close = gaps <= np.median(gaps) * 1.001
    correlation = float(np.einsum("ik,ik->k", increments[:, 1:], increments[:, :-1])[close].mean())
    # What chance alone could give is not counted.
    if correlation < 3 / math.sqrt(len(increments) * close.sum()):
        return float(gaps[close].mean() / _DISTANCES[-1]), 0.0
    distance = np.interp(-correlation, -_correlations(0)[0], _DISTANCES)
    return float(gaps[close].mean() / max(distance, 1e-9)), correlation


def _usable(x: Array, length: float) -> np.typing.NDArray[np.bool_]:
    """The sites away from the ends and from each other, or else the most central half."""
    room = np.minimum(x, 1 - x)
    used = np.zeros(x.size, dtype=bool)
    used[np.unique(np.floor(x / (_CLOSEST * length)), return_index=True)[1]] = True
    used &= room >= END_MARGIN * length
    return used if used.sum() >= 2 else room >= min(np.median(room), np.sort(room)[-2]) - 1e-12


def _regression(x: Array, logs: Array, length: float, steps: int) -> tuple[list[float], list[float]]:
    """The intercept and the downward slope of the least-squares line, and their standard errors."""
    lever = (x.mean() - x) / np.sum((x - x.mean()) ** 2)
    weights = np.array([1 / x.size + x.mean() * lever, lever])
    squared = _correlations(200) ** 2
    covariance = 2 * (2 * squared.sum(axis=0) - squared[0])
    variance = TEMPORAL_VARIANCE_FACTOR * np.sum(weights**2, axis=1)
    for offset in range(1, x.size):
        distances = (x[offset:] - x[:-offset]) / length
        if distances.min() >= _DISTANCES[-1]:
            break
        variance += 2 * (weights[:, offset:] * weights[:, :-offset]) @ np.interp(distances, _DISTANCES, covariance)
    # The logarithm of a mean of squares falls short by half its variance.
    estimates = weights @ (logs + TEMPORAL_VARIANCE_FACTOR / (2 * steps))
    return estimates.tolist(), np.sqrt(np.maximum(variance, 1e-12) / steps).tolist()


def _warnings(x: Array, increments: Array, length: float, correlation: float) -> tuple[str, ...]:
    warnings = []
    if correlation > _CORRELATED:
        warnings.append(
            f"The grid is outside the estimator's regime: heat diffuses about {min(length, 1):.2g} in one time step, "
            f"which is not small beside the distance between sites (neighbours' increments have the correlation "
            f"{correlation:.2f}). Use a shorter time step or fewer sites."
        )
    independent = min(x.size, 1 + (x[-1] - x[0]) / (2 * length))
    lag_one = float(np.einsum("ik,ik->", increments[1:], increments[:-1])) / x.size
    if abs(lag_one - _LAG_ONE) > 0.01 + 4 * _LAG_ONE_ERROR / math.sqrt(len(increments) * independent):
        warnings.append(
            f"Successive increments have the correlation {lag_one:z.2f}, where the estimator's regime has "
            f"{_LAG_ONE:.2f}. Either the time step is too long or this is no heat equation, so no interval holds."
        )
    return tuple(warnings)
