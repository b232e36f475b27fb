"""Modes that have no stationary law: they wander like a Brownian motion, or they grow."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import exprel

from spdecore.core.arrays import Array, Integers
from spdecore.core.recurrence import recur
from spdecore.gaussian.covariances import Covariances


@dataclass(frozen=True, eq=False)
class Unsettled:
    """Series u[i + 1] = a·u[i] + s·N(0, 1) from u[0] = 0, with |a| = e^(−rate) ≥ 1. Each array has one entry a mode.

    With V(i) for the variance at step i, Cov(u_i, u_j) = ±(V((i + j)/2) − V(|i − j|/2)), where the sign is that of
    a^(i + j). So it is a Toeplitz matrix plus a Hankel one, like the covariance of any other mode.

    Attributes:
        classes: The class that each mode belongs to. They never fall.
        rates: At most 0.
        innovations: The variance s² that a step adds.
        negative: Whether a is negative, as under an unstable scheme.
        flat: Whether there is just a Brownian motion that is constant in space, which no difference in space can see.
    """

    classes: Integers
    rates: Array
    innovations: Array
    negative: NDArray[np.bool_]
    flat: bool = False

    @classmethod
    def brownian(cls, variance: float) -> "Unsettled":
        """A Brownian mean, in class 0, whose steps have this variance."""
        return cls(np.zeros(1, dtype=int), np.zeros(1), np.full(1, variance), np.full(1, False), flat=True)

    def __len__(self) -> int:
        return self.classes.size

    @property
    def coefficients(self) -> Array:
        """The a of each mode."""
        return np.where(self.negative, -1.0, 1.0) * np.exp(-self.rates)

    def within(self, classes: slice) -> "Unsettled":
        """The modes of some classes, which are then counted from the first of those."""
        own = slice(*np.searchsorted(self.classes, [classes.start, classes.stop]))
        parts = self.rates[own], self.innovations[own], self.negative[own]
        return Unsettled(self.classes[own] - classes.start, *parts, self.flat)

    def variances(self, count: int, stride: float = 1.0) -> Array:
        """V at `count` steps that are `stride` apart, one mode a row: s²(1 + a² + … + a^(2i − 2)) at step i."""
        steps, rates = stride * np.arange(count), self.rates[:, None]
        return np.asarray(self.innovations[:, None] * steps * exprel(-2 * rates * steps) / exprel(-2 * rates))

    def mean_squares(self, N: int) -> Array:
        """E Σ_{i<N} of the squared increments in row 0, and of the squared values in row 1."""
        values = self.variances(N).sum(axis=1)
        return np.array([(self.coefficients - 1) ** 2 * values + N * self.innovations, values])

    def paths(self, normals: Array) -> Array:
        """Turn normals of the shape (replications, modes, N) into the modes at the steps 1..N."""
        series = np.ascontiguousarray(np.moveaxis(normals, 2, 0) * np.sqrt(self.innovations))
        recur(self.coefficients, series)
        return np.moveaxis(series, 0, 2)

    def added_to(self, increments: Covariances, values: Covariances) -> tuple[Covariances, Covariances]:
        """The covariances of some classes' N increments and first N values, with these modes in them.

        The values serve for differences in space, so a `flat` mode is left out of them, which saves a Hankel matrix.
        """
        if not len(self):
            return increments, values
        if self.flat:
            increments.toeplitz[self.classes, 0] += self.innovations
            return increments, values
        count, N = values.toeplitz.shape
        signs = np.where(self.negative[:, None], -1.0, 1.0) ** np.arange(2 * N + 1)
        # Cov(u_i, u_j) = halves[i + j] − halves[|i − j|].
        halves = np.zeros((count, 2 * N + 1))
        np.add.at(halves, self.classes, signs * self.variances(2 * N + 1, stride=0.5))
        curvature = np.diff(halves, 2)
        by_lag = np.hstack([2 * halves[:, 1:2], curvature[:, : N - 1]])
        return increments.plus(by_lag, curvature), values.plus(-halves[:, :N], halves[:, : 2 * N - 1])
