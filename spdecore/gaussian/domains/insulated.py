"""The heat equation on [0, 1] with insulated ends, as M + 1 alias classes under a cosine transform."""

import math

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array
from spdecore.core.grid import Grid
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.domains.aliased import AliasedDomain
from spdecore.gaussian.limit_laws import Variation, temporal_limit
from spdecore.models.heat import HeatEquation


class Insulated(AliasedDomain):
    """The classes m = 0..M multiply 1, √2 cos πx, √2 cos 2πx, …, and cos πMx last.

    Those are orthonormal under the trapezoid rule, so the temporal variation gives the two ends half the weight.
    """

    ends = "neumann"

    def __init__(self, model: HeatEquation, grid: Grid) -> None:
        M, N = grid.M, grid.N
        self.grid, self.shape, self.x = grid, (M + 1,), np.arange(M + 1) / M
        m, amplitude = np.arange(M + 1), model.sigma2 / (2 * model.theta2)
        self.classes = AliasClasses(m, 2 * M, math.pi, model.Gamma, model.theta2 * grid.dt, amplitude)
        self.brownian = 0.0 if model.Gamma else model.sigma2 * grid.dt
        in_time = np.full(M + 1, M / ((M + 1) * N * math.sqrt(grid.dt)))
        self.temporal = Variation.in_time(in_time, temporal_limit(model.sigma2, model.theta2), (M + 1) * N, 0.5)
        in_space = 4 * M / N * np.sin(math.pi * m / (2 * M)) ** 2
        self.spatial = Variation.in_space(in_space, model.sigma2, model.theta2, M * N)
        # The type-I transform doubles every cosine but the first and the last.
        self._scale = np.where(m % M == 0, 1.0, math.sqrt(0.5))

    def slots(self, values: Array) -> Array:
        return values

    def synthesize(self, values: Array) -> None:
        values[:] = fft.dct(values * self._scale, type=1, overwrite_x=True)

    def expand(self, profile: Array) -> Array:
        fine = profile.size - 1
        coefficients = fft.dct(profile, type=1) / (2 * fine)
        return np.asarray(coefficients[self.classes.leading_modes(fine // self.grid.M)] / self._scale[:, None])
