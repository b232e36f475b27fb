"""The diffusivity of a heat equation, from the roughness of one field when σ² is known."""

import math
from dataclasses import dataclass

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array, blocks
from spdecore.core.errors import DataError
from spdecore.core.field import Field, time_step
from spdecore.core.limits import MAX_KAPPA
from spdecore.inference.increments import END_MARGIN, quartic_error, spatial_error

METHODS = ("quartic", "spatial")

#: The spatial estimator stops adding times before its bias could pass this share of its standard error,
#: once that error is below `_ROUGH`.
_BIAS_SHARE = 1 / 3
_ROUGH = 0.1


@dataclass(frozen=True)
class DiffusivityEstimate:
    """An estimate of θ₂, its standard error, and a sentence for each reason to distrust that error."""

    value: float
    stderr: float
    method: str
    warnings: tuple[str, ...] = ()


def estimate_diffusivity(
    field: Field, sigma2: float = 1.0, method: str = "quartic", *, kappa: float = 0.0
) -> DiffusivityEstimate:
    """Estimate θ₂ of a heat equation with white noise of known intensity σ², on any stretch of space.

    Args:
        field: Evenly spaced in time and in space.
        sigma2: The noise intensity σ².
        method: "quartic" solves Σ (Δ_t X)⁴ = 3σ⁴T/(πθ₂), averaged over the positions away from
            a fixed end. "spatial" solves Σ (Δ_x X)² = σ²ℓ/(2θ₂), averaged over some late times.
        kappa: κ = θ₁/θ₂, if the equation has transport.

    The standard error allows for the correlation between increments, and for the small upward bias
    of the spatial method.

    >>> import spdecore as sc
    >>> field = sc.simulate(sc.HeatEquation(sigma2=0.1, theta2=0.5), sc.Grid(M=50, N=5000), seed=1)
    >>> estimate = estimate_diffusivity(field, sigma2=0.1)
    >>> abs(estimate.value - 0.5) < 4 * estimate.stderr < 0.03
    True
    """
    estimator = _quartic if checks.choice("method", method, METHODS) == "quartic" else _spatial
    sigma = math.sqrt(checks.positive("sigma2", sigma2))
    kappa = checks.real("kappa", kappa, -MAX_KAPPA, MAX_KAPPA)
    dt, dx = time_step(field), _space_step(field)
    with np.errstate(over="ignore", invalid="ignore"):
        value, error, warnings = estimator(field.values, np.exp(kappa * field.x / 2) / sigma, dt, dx)
    return DiffusivityEstimate(value, value * error, method, warnings)


def _quartic(values: Array, scale: Array, dt: float, dx: float) -> tuple[float, float, tuple[str, ...]]:
    """The estimate, its relative standard error and the warnings. `scale` turns a row into one with σ = 1, κ = 0."""
    # The first steps after a smooth start are too small, and those after a rough one too large.
    rows = values[(len(values) + 7) // 10 :]
    steps, count = len(rows) - 1, values.shape[1]
    powers = np.zeros(count)
    for part in blocks(steps, count):
        squares = ((rows[1:][part] - rows[:-1][part]) * scale) ** 2
        powers += np.einsum("ik,ik->k", squares, squares)

    def solve(sites: Array) -> float:
        return _quotient(3 * steps * dt / math.pi, float(sites.mean()), "time")

    moving = powers[int(powers[0] == 0) : count - int(powers[-1] == 0)]
    reach = math.sqrt(solve(moving if moving.size else powers) * dt)
    margin = math.ceil(min(END_MARGIN * reach / dx, count))
    sites = powers[margin * int(powers[0] == 0) : count - margin * int(powers[-1] == 0)]
    warnings: tuple[str, ...] = ()
    if sites.size == 0:
        sites = powers[count // 2, None]
        warnings = (
            f"Heat spreads about {reach:.2g} in one time step, so every position feels the fixed ends and the "
            "estimate is too large. Use shorter time steps, or the spatial method.",
        )
    value = solve(sites)
    return value, quartic_error(value * dt / dx / dx, steps, sites.size), warnings


def _spatial(values: Array, scale: Array, dt: float, dx: float) -> tuple[float, float, tuple[str, ...]]:
    """As `_quartic`. More times shrink the error but not the bias, so only so many are used."""
    N, M = len(values) - 1, values.shape[1] - 1
    if M == 0:
        raise DataError("The spatial method needs at least 2 positions, not 1. Use the quartic method.")

    def solve(rows: Array) -> float:
        total = sum(float((np.diff(rows[part] * scale) ** 2).sum()) for part in blocks(*rows.shape))
        return _quotient(len(rows) * M * dx / 2, total, "space")

    later = values[: (N - 1) // 2 : -1]
    c = solve(later) * dt / dx / dx
    # The ends take the share 1/M of an increment's variance, and a smooth start δ/√(8πθ₂t).
    bias = 1 / M + 1 / math.sqrt(8 * math.pi * max(c, 1e-300) * 0.75 * N)
    rows, error, times = later[:1], spatial_error(c, 1, M), 2
    while times <= len(later):
        stride = (len(later) - 1) // (times - 1)
        smaller = spatial_error(c * stride, times, M)
        if bias > _BIAS_SHARE * smaller and error < _ROUGH:
            break
        rows, error, times = later[::stride][:times], smaller, math.ceil(1.5 * times)
    warning = (
        "The positions are too far apart beside the length of the field, or beside how far heat spreads in the whole "
        "run, so the estimate is likely too large. Use more positions or a longer run, or the quartic method."
    )
    return solve(rows), math.hypot(error, min(bias, 1.0)), (warning,) * (bias > error)


def _quotient(limit: float, variation: float, along: str) -> float:
    if variation == 0:
        raise DataError(f"The field does not vary in {along}, so it holds no noise to estimate a diffusivity from.")
    if not 0 < limit / variation < math.inf:
        raise DataError("The variation is beyond double precision. Check sigma2 and kappa, or rescale the field.")
    return limit / variation


def _space_step(field: Field) -> float:
    if field.x.size < 2:
        return 1.0  # any step will do: there are no neighbours to be correlated with
    steps = np.diff(field.x)
    if np.ptp(steps) > 2e-3 * steps.mean():
        raise DataError(
            f"The positions must be evenly spaced, but their steps run from {steps.min():g} to {steps.max():g}."
        )
    return float(steps.mean())
