"""The diffusivity of a heat equation, from the roughness of one field when σ² is known."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from spdecore.analysis.bands import normal_interval
from spdecore.core import checks
from spdecore.core.arrays import Array, Integers, blocks
from spdecore.core.errors import DataError
from spdecore.core.field import Field
from spdecore.core.limits import MAX_KAPPA
from spdecore.core.sites import ends_of, point_time_step
from spdecore.inference.assumptions import (
    ErrorShare,
    check_across,
    check_in_space,
    check_in_time,
    check_intensity,
    check_tails,
    share_across,
    share_in_space,
    share_in_time,
)
from spdecore.inference.increments import END_MARGIN, quartic_error, spatial_error

METHODS = ("quartic", "spatial")

#: The spatial estimator stops adding times before its bias could pass this share of its standard error,
#: once that error is below `_ROUGH`.
_BIAS_SHARE = 1 / 3
_ROUGH = 0.1
#: The checks of the assumptions look at about this many values at most.
_CHECKED_VALUES = 4_000_000


@dataclass(frozen=True)
class DiffusivityEstimate:
    """The result of `estimate_diffusivity`.

    Attributes:
        value: The estimate of θ₂.
        stderr: Its standard error, which holds only if there are no `warnings`.
        method: "quartic" or "spatial".
        warnings: A sentence for each assumption that the grid or the data break.
        interval_with_error: A wider 95% interval than `interval`, which assumes exact values. It allows for as much
            measurement error as the data cannot rule out. It is None if there are `warnings`, or if they rule out none.

    Examples:
        >>> DiffusivityEstimate(0.5, 0.01, "quartic", ("The field is too rough.",)).interval is None
        True
    """

    value: float
    stderr: float
    method: str
    warnings: tuple[str, ...] = ()
    interval_with_error: tuple[float, float] | None = dataclasses.field(default=None, kw_only=True)

    @property
    def interval(self) -> tuple[float, float] | None:
        """The ends of the 95% interval, or None if there are `warnings`."""
        return None if self.warnings else normal_interval(self.value, self.stderr)

    @property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """That interval under the name "theta2", as every result gives its own. It is empty if there is none."""
        return {} if self.interval is None else {"theta2": self.interval}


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

    Returns:
        The estimate, with a warning for each assumption that the data break. The standard error allows for the
        correlation between increments, and for the small upward bias of the spatial method.

    Examples:
        >>> import spdecore as sc
        >>> field = sc.simulate(sc.HeatEquation(sigma2=0.1, theta2=0.5), sc.Grid(M=50, N=5000), seed=1)
        >>> estimate = estimate_diffusivity(field, sigma2=0.1)
        >>> abs(estimate.value - 0.5) < 4 * estimate.stderr < 0.03
        True
    """
    estimator = _quartic if checks.choice("method", method, METHODS) == "quartic" else _spatial
    sigma = math.sqrt(checks.positive("sigma2", sigma2))
    kappa = checks.real("kappa", kappa, -MAX_KAPPA, MAX_KAPPA)
    dt, dx = point_time_step(field), _space_step(field)
    with np.errstate(over="ignore", invalid="ignore"):
        return estimator(_Scaled(field, np.exp(kappa * field.x / 2) / sigma, dt, dx))


@dataclass(frozen=True, eq=False)
class _Scaled:
    """A field with its steps. `scale` turns a row into one with σ = 1 and κ = 0."""

    field: Field
    scale: Array
    dt: float
    dx: float

    @property
    def settled(self) -> Array:
        """The rows after the first tenth. The first steps are too small after a smooth start, or else too large."""
        return self.field.values[(len(self.field.values) + 7) // 10 :]

    def room(self, diffusivity: float) -> Array:
        """Each position's distance from an end that is held or insulated, in units of √(θ₂Δ)."""
        rows, index = self.settled, np.arange(self.field.x.size)
        room = np.full(index.size, np.inf)
        ends = ends_of(self.field)
        for end in (index[0], index[-1]):
            if (ends is not None and ends.insulated) or (rows[:, end] == rows[0, end]).all():
                room = np.minimum(room, abs(index - end))
        return np.asarray(room * self.dx / math.sqrt(diffusivity) / math.sqrt(self.dt))

    def increments(self, sites: Integers) -> Array:
        """The latest increments in time at some positions, as many as the checks need."""
        rows = self.settled[-max(_CHECKED_VALUES // sites.size, 50) :, sites]
        increments = np.diff(rows, axis=0) * self.scale[sites]
        return np.asarray(increments / (abs(increments).max() or 1.0))


def _quartic(data: _Scaled) -> DiffusivityEstimate:
    """The estimate from the fourth powers of the increments in time."""
    rows = data.settled
    steps, count = len(rows) - 1, rows.shape[1]
    powers = np.zeros(count)
    for part in blocks(steps, count):
        squares = ((rows[1:][part] - rows[:-1][part]) * data.scale) ** 2
        powers += np.einsum("ik,ik->k", squares, squares)

    def solve(sites: Array) -> float:
        return _quotient(3 * steps * data.dt / math.pi, float(sites.mean()), "time")

    first_guess = solve(powers[powers != 0] if powers.any() else powers)
    sites = np.flatnonzero(data.room(first_guess) >= END_MARGIN)
    value = solve(powers[sites] if sites.size else powers[count // 2, None])
    c = value * data.dt / data.dx / data.dx
    error = quartic_error(c, steps, max(sites.size, 1))
    if not sites.size:
        warning = (
            f"Heat spreads about {math.sqrt(first_guess * data.dt):.2g} in one time step, so every position feels the "
            "ends, and fixed ones make the estimate too large. Use shorter time steps, or the spatial method."
        )
        return _result("quartic", value, error, [warning], [])
    increments, room = data.increments(sites), data.room(value)[sites]
    # A share s of error in the increments' variance moves the estimate by 2s.
    warnings, shares = _check_increments(increments, sites, c, room, error / 4)
    warnings = (warnings or check_tails(increments, c, error / 2)) + check_intensity(increments, c)
    return _result("quartic", value, error, warnings, shares)


def _check_increments(
    increments: Array, sites: Integers, c: float, room: Array, tolerated: float
) -> tuple[list[str], list[ErrorShare]]:
    """Any warning that the increments in time are too rough or too smooth, and what it was measured by."""
    in_time = share_in_time(increments, sites / math.sqrt(max(c, 1e-300)), room)
    if warnings := check_in_time(in_time, tolerated):
        return warnings, []
    across = share_across(increments, c, room)
    return check_across(across, tolerated), [share for share in (in_time, across) if share is not None]


def _result(
    method: str, value: float, error: float, warnings: list[str], shares: list[ErrorShare]
) -> DiffusivityEstimate:
    """`error` is the relative standard error, and `shares` are measures of the white error in what was summed.

    A share s of error makes the variance of the increments 1/(1 − s) times too large, and the estimate
    (1 − s)^power times too small. So the wider interval keeps the lower end, and raises the upper one by the most
    error that the sharpest of the `shares` allows.
    """
    wider = None
    if shares and not warnings:
        power = 2 if method == "quartic" else 1
        sharpest = min(shares, key=lambda measured: measured.stderr)
        # The estimate's own error counts as a further uncertainty of the share.
        most_share = normal_interval(sharpest.share, math.hypot(sharpest.stderr, error / power))[1]
        if most_share < 1:
            low, high = normal_interval(value, value * error)
            wider = (low, max(high, value / (1 - most_share) ** power))
    return DiffusivityEstimate(value, value * error, method, tuple(warnings), interval_with_error=wider)


def _spatial(data: _Scaled) -> DiffusivityEstimate:
    """The estimate from the squared increments in space.

    More times shrink the error but not the bias, so only so many are used.
    """
    values = data.field.values
    N, M = len(values) - 1, values.shape[1] - 1
    if M == 0:
        raise DataError("The spatial method needs at least 2 positions, not 1. Use the quartic method.")

    def solve(rows: Array) -> float:
        total = sum(float((np.diff(rows[part] * data.scale) ** 2).sum()) for part in blocks(*rows.shape))
        return _quotient(len(rows) * M * data.dx / 2, total, "space")

    later = values[: (N - 1) // 2 : -1]
    c = solve(later) * data.dt / data.dx / data.dx
    # The ends take the share 1/M of an increment's variance, and a smooth start δ/√(8πθ₂t).
    bias = 1 / M + 1 / math.sqrt(8 * math.pi * max(c, 1e-300) * 0.75 * N)
    rows, error, times = later[:1], spatial_error(c, 1, M), 2
    while times <= len(later):
        stride = (len(later) - 1) // (times - 1)
        smaller = spatial_error(c * stride, times, M)
        if bias > _BIAS_SHARE * smaller and error < _ROUGH:
            break
        rows, error, times = later[::stride][:times], smaller, math.ceil(1.5 * times)
    value, total_error = solve(rows), math.hypot(error, min(bias, 1.0))
    if bias > error:
        warning = (
            "The positions are too far apart beside the length of the field, or beside how far heat spreads in the "
            "whole run, so the estimate is likely too large. Use more positions or a longer run, or the quartic method."
        )
        return _result("spatial", value, total_error, [warning], [])
    stride = -(-later.size // _CHECKED_VALUES)
    in_space = share_in_space(np.diff(later[::stride] * data.scale), c * stride)
    warnings = check_in_space(in_space, bias, total_error / 2)
    shares = [] if in_space is None else [in_space]
    room = data.room(value)
    if not warnings and (sites := np.flatnonzero(room >= END_MARGIN)).size:
        # An increment in time has √(4c/π) times the variance of one in space, and the same error.
        ratio = math.sqrt(4 * max(c, 1e-300) / math.pi)
        tolerated = min(total_error / 2 / ratio, 0.5)
        warnings, in_time = _check_increments(data.increments(sites), sites, c, room[sites], tolerated)
        shares += [ErrorShare(ratio * measured.share, ratio * measured.stderr) for measured in in_time]
    return _result("spatial", value, total_error, warnings, shares)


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
