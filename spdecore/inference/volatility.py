"""The volatility σ₀² = σ²/√θ₂ and the tilt κ of a heat equation, from squared increments in time."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from spdecore.analysis.bands import normal_interval
from spdecore.core.arrays import Array
from spdecore.core.errors import DataError
from spdecore.core.field import Field, time_step
from spdecore.gaussian.limit_laws import TEMPORAL_VARIANCE_FACTOR
from spdecore.inference.assumptions import check_in_time, share_in_time
from spdecore.inference.domain import Domain, find_domain, loose_ends, on_unit_interval
from spdecore.inference.goodness import require_variation
from spdecore.inference.increments import DISTANCES, END_MARGIN, correlation, covariance_of_sums
from spdecore.inference.observations import sites

#: Sites nearer each other than this tell nothing new.
_CLOSEST = 0.25
#: Neighbours whose increments are more correlated than this are not "far apart".
_CORRELATED = 0.1


@dataclass(frozen=True, eq=False)
class VolatilityEstimate:
    """The result of `estimate_volatility`: a line through the logarithms of the squared increments.

    Attributes:
        sigma0_sq: The estimate of σ₀² = σ²/√θ₂.
        kappa: The estimate of κ = θ₁/θ₂.
        stderr: Their standard errors by those names. They hold only if there are no `warnings`.
        p_value: The two-sided p-value of κ = 0.
        warnings: A sentence for each sign that the grid or the data are outside the estimator's regime.
        x: The sites inside the domain.
        variations: The mean of (Δ_t X)²/√Δ at each.
        used: Which of them the line was fitted to.

    Examples:
        >>> import spdecore as sc
        >>> estimate = estimate_volatility(sc.simulate(sc.HeatEquation(), sc.Grid(M=10, N=4000), seed=1))
        >>> low, high = estimate.intervals["kappa"]
        >>> low < estimate.kappa < high
        True
    """

    sigma0_sq: float
    kappa: float
    stderr: dict[str, float]
    p_value: float
    warnings: tuple[str, ...]
    x: Array
    variations: Array
    used: np.typing.NDArray[np.bool_]

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% interval of each estimate by name. It is empty if there are `warnings`."""
        errors = {} if self.warnings else self.stderr
        return {name: normal_interval(getattr(self, name), error) for name, error in errors.items()}


def estimate_volatility(field: Field, *, domain: Domain | None = None) -> VolatilityEstimate:
    """Estimate σ₀² = σ²/√θ₂ and κ = θ₁/θ₂ of a heat equation on an interval, from any start.

    At a site x, the mean of (Δ_t X)²/√Δ tends to σ₀² e^(−κx)/√π. That needs a time step so short that
    √(θ₂Δ) is small beside the distance between sites. This length is read off the correlation
    between neighbours. Sites too near an end are left out, and the standard errors allow for the rest.

    Args:
        field: At least 20 evenly spaced times, at two or more positions strictly inside the domain.
        domain: As for `fit`. The positions in the formula are counted from its left end.

    Returns:
        Both estimates in the units of the positions, with their standard errors, and a warning for each assumption
        that the data break.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(sigma2=0.1, theta2=0.25), sc.Grid(M=10, N=2000), seed=1)
        >>> estimate = estimate_volatility(field)
        >>> abs(estimate.sigma0_sq - 0.2) < 4 * estimate.stderr["sigma0_sq"] < 0.03
        True
    """
    given, domain = domain, find_domain(field, domain)
    left, span = domain[0], domain[1] - domain[0]
    x, rows = sites(on_unit_interval(field, domain), 2)
    require_variation(x, rows)
    with np.errstate(over="ignore", invalid="ignore"):
        increments = np.diff(rows, axis=0)
        squares = np.einsum("ik,ik->k", increments, increments)
        variations = squares / (len(increments) * math.sqrt(time_step(field)))
    if not (variations.min() > 1e-200 and variations.max() < 1e200):
        raise DataError("The squared increments leave double precision. Rescale the values.")
    increments /= np.sqrt(squares)
    length, between_neighbours = _diffusion_length(x, increments)
    used = _usable(x, length)
    (intercept, kappa), errors = _regression(x[used], np.log(variations[used]), length, len(increments))
    if abs(intercept) > 600:
        raise DataError(f"The sites are too close together to tell σ₀² from κ, which comes out as {kappa:.3g}.")
    sigma0_sq = math.sqrt(math.pi) * math.exp(intercept)
    warnings = _warnings(x[used], increments[:, used], length, between_neighbours, errors[0], span)
    # The estimator is local, and needs no zero ends. But σ₀² is the volatility at the left end, wherever that is.
    if given is None and left != 0 and (loose := loose_ends(field, domain)):
        warnings = (*warnings, loose)
    return VolatilityEstimate(
        sigma0_sq,
        kappa / span,
        {"sigma0_sq": sigma0_sq * errors[0], "kappa": errors[1] / span},
        float(2 * ndtr(-abs(kappa) / errors[1])),
        warnings,
        left + span * x,
        variations,
        used,
    )


def _diffusion_length(x: Array, increments: Array) -> tuple[float, float]:
    """√(θ₂Δ) as far as the closer neighbours reveal it, and the correlation of their increments."""
    gaps = np.diff(x)
    close = gaps <= np.median(gaps) * 1.001
    observed = float(np.einsum("ik,ik->k", increments[:, 1:], increments[:, :-1])[close].mean())
    # What chance alone could give is not counted.
    if observed < 3 / math.sqrt(len(increments) * close.sum()):
        return float(gaps[close].mean() / DISTANCES[-1]), 0.0
    distance = np.interp(-observed, -correlation(1.0, np.zeros(1), DISTANCES), DISTANCES)
    return float(gaps[close].mean() / max(distance, 1e-9)), observed


def _usable(x: Array, length: float) -> np.typing.NDArray[np.bool_]:
    """The sites away from the ends and from each other, or else the most central half."""
    room = np.minimum(x, 1 - x)
    used = np.zeros(x.size, dtype=bool)
    used[np.unique(np.floor(x / (_CLOSEST * length)), return_index=True)[1]] = True
    used &= room >= END_MARGIN * length
    return used if used.sum() >= 2 else room >= min(np.median(room), np.sort(room)[-2]) - 1e-12


def _regression(x: Array, logs: Array, length: float, steps: int) -> tuple[list[float], list[float]]:
    """The intercept and the downward slope of the least-squares line, and their standard errors."""
    # Both are weighted sums of the logarithms. The first row of `weights` gives the intercept.
    lever = (x.mean() - x) / np.sum((x - x.mean()) ** 2)
    weights = np.array([1 / x.size + x.mean() * lever, lever])
    # Squares of normals have twice their correlation squared as a relative covariance. Sum that over all lags,
    # for each distance between two sites.
    squared = correlation(1.0, np.arange(201.0)[:, None], DISTANCES) ** 2
    covariance = 2 * (2 * squared.sum(axis=0) - squared[0])
    variance = covariance_of_sums(weights, x / length, covariance)
    # The logarithm of a mean of squares falls short by half its variance.
    estimates = weights @ (logs + TEMPORAL_VARIANCE_FACTOR / (2 * steps))
    return estimates.tolist(), np.sqrt(np.maximum(variance, 1e-12) / steps).tolist()


def _warnings(
    x: Array, increments: Array, length: float, between_neighbours: float, error: float, span: float
) -> tuple[str, ...]:
    """`error` is the relative standard error of σ₀², and `span` the length of the domain in the user's units."""
    warnings = []
    if between_neighbours > _CORRELATED:
        warnings.append(
            f"The grid is outside the estimator's regime: heat diffuses about {span * min(length, 1):.2g} in one time "
            "step, which is not small beside the distance between sites (neighbours' increments have the correlation "
            f"{between_neighbours:.2f}). Use a shorter time step or fewer sites."
        )
    warnings += check_in_time(share_in_time(increments, x / length, np.minimum(x, 1 - x) / length), error / 2)
    return tuple(warnings)
