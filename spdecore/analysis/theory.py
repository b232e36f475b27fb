"""The exact mean and variance of both quadratic variations, for any scheme on the grid at hand."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spdecore.analysis.squares import Covariances
from spdecore.core.arrays import Array, blocks
from spdecore.core.cache import cached
from spdecore.core.grid import Grid
from spdecore.core.settings import Model, Scheme
from spdecore.core.start import Initial
from spdecore.gaussian.law import Law
from spdecore.gaussian.problem import Problem
from spdecore.simulation import gaussian_problem


@dataclass(frozen=True)
class Moments:
    """One variation: its exact `mean` and `variance` under a scheme, and those of its normal limit."""

    mean: float
    variance: float
    limit: float
    limit_variance: float

    @property
    def z(self) -> float:
        """How far the mean is from the limit, in standard deviations of the limit."""
        return (self.mean - self.limit) / math.sqrt(self.limit_variance)

    @property
    def spread(self) -> float:
        """The standard deviation, in standard deviations of the limit."""
        return math.sqrt(self.variance / self.limit_variance)

    def normalise(self, values: ArrayLike) -> Array:
        """Centre and scale values of the variation so that the limit is N(0, 1)."""
        return np.asarray((np.asarray(values, dtype=float) - self.limit) / math.sqrt(self.limit_variance))


@dataclass(frozen=True)
class QVTheory:
    """The moments of the temporal and the spatial variation."""

    temporal: Moments
    spatial: Moments


def qv_theory(model: Model, grid: Grid, scheme: Scheme | None = None, initial: Initial = None) -> QVTheory:
    """The exact moments of `temporal_qv` and `spatial_qv` of a sample, with no Monte Carlo.

    The arguments are those of `simulate`. The cost is O(MN), whatever K or L.

    >>> import spdecore as sc
    >>> model = sc.HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3)
    >>> round(qv_theory(model, sc.Grid(M=10, N=5000), sc.Truncation(K=1000)).temporal.z, 2)
    -2.48
    """
    return theory_of(gaussian_problem(model, grid, scheme, initial))


@cached
def theory_of(problem: Problem) -> QVTheory:
    """`qv_theory` of a checked problem."""
    law, N = problem.law, problem.grid.N
    variations = (problem.domain.temporal, problem.domain.spatial)
    means, variances = np.zeros(2), np.zeros(2)
    for classes, scale, covariances in _covariances(law, N):
        for which, covariance in enumerate(covariances):
            weights = variations[which].weights[classes]
            means[which] += np.sum(weights * scale * covariance.trace())
            variances[which] += 2 * np.sum((weights * scale) ** 2 * covariance.squared_norm())
        if law.mean is not None:
            # A mean μ adds ‖μ‖² to the mean of the sum of squares, and 4μᵀCμ to its variance.
            path = law.mean[classes].remaining(N + 1)
            steps = _neighbour_sums(path) if classes.start >= law.white.size - law.alternating else np.diff(path)
            for which, drift in enumerate((steps, path[:, :-1])):
                weights = variations[which].weights[classes]
                means[which] += np.sum(weights * (drift**2).sum(axis=1))
                variances[which] += 4 * np.sum(weights**2 * scale * covariances[which].quadratic_form(drift))
    temporal, spatial = (
        Moments(float(mean), max(float(variance), 0.0), variation.limit, variation.limit_variance)
        for mean, variance, variation in zip(means, variances, variations, strict=True)
    )
    return QVTheory(temporal, spatial)


def _covariances(law: Law, N: int) -> Iterator[tuple[slice, Array | float, tuple[Covariances, Covariances]]]:
    """Slices of classes, each with a scale and the covariances of its N increments and its first N values."""
    count = N + 1 if law.stationary else 2 * N + 1
    steady = law.coloured - law.alternating
    for classes in blocks(steady, count):
        increments, values = _from_variogram(law.variogram(classes, count), law.variance(classes), N, law.stationary)
        if classes.start == 0:
            # A Brownian term is flat in space, so only the increments in time feel it.
            increments.toeplitz[0, 0] += law.brownian
        yield classes, 1.0, (increments, values)
    for part in blocks(law.alternating, count):
        classes = slice(steady + part.start, steady + part.stop)
        yield classes, 1.0, _alternating(law.variogram(classes, count), law.variance(classes), N, law.stationary)
    if law.coloured < law.white.size:
        # White classes differ only in scale, so one matrix serves them all.
        unit = _from_variogram(np.minimum(np.arange(count), 1.0)[None], np.ones(1), N, law.stationary)
        for part in blocks(law.white.size - law.coloured, 1 if law.mean is None else count):
            classes = slice(law.coloured + part.start, law.coloured + part.stop)
            yield classes, law.white[classes], unit


def _from_variogram(variogram: Array, variance: Array, N: int, stationary: bool) -> tuple[Covariances, Covariances]:
    # Increments h steps apart have the second difference of the variogram as their covariance.
    curvature = np.concatenate([2 * variogram[:, 1:2], np.diff(variogram, 2)], axis=1)
    if stationary:
        return Covariances(curvature), Covariances(variance[:, None] - variogram[:, :N])
    excess = variogram[:, -1:] - variogram
    return Covariances(curvature[:, :N], curvature[:, 1:]), Covariances(excess[:, :N], -excess[:, : 2 * N - 1])


def _alternating(variogram: Array, variance: Array, N: int, stationary: bool) -> tuple[Covariances, Covariances]:
    """Up to signs, which no square sees, (−1)^i V_i has the values V_i and the increments V_i + V_{i+1}."""
    gamma = (variance[:, None] if stationary else variogram[:, -1:]) - variogram
    sums = _neighbour_sums(_neighbour_sums(np.concatenate([gamma[:, 1:2], gamma], axis=1)))
    if stationary:
        return Covariances(sums), Covariances(gamma[:, :N])
    return Covariances(sums[:, :N], -sums[:, 1:]), Covariances(gamma[:, :N], -gamma[:, : 2 * N - 1])


def _neighbour_sums(rows: Array) -> Array:
    return rows[:, 1:] + rows[:, :-1]
