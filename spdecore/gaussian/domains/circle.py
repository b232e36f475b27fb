"""The heat equation on the circle as M alias classes under a real Fourier transform."""

import math

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array
from spdecore.core.grid import Grid
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.domain import Variation
from spdecore.models.periodic_heat import PeriodicHeatEquation


class Circle:
    """The domain of `PeriodicHeatEquation`.

    The classes multiply 1/√2, cos x, −sin x, cos 2x, −sin 2x, … and, for even M, cos(Mx/2)/√2 last.
    So Σ_k u(x_k)² = M/2 · Σ_c U_c². The two with a √2 hold each mode twice, which makes up for it.
    """

    ends = "periodic"
    default_start = "zero"

    def __init__(self, model: PeriodicHeatEquation, grid: Grid) -> None:
        M, N = grid.M, grid.N
        self.grid = grid
        self.x: Array = np.linspace(0.0, math.tau, M + 1)
        k = np.arange(1, M + 1) // 2
        self.classes = AliasClasses(k, M, 1.0, 0.0, model.nu * grid.dt, model.alpha**2 / model.nu)
        self.brownian = 2 * model.alpha**2 * grid.dt
        sigma2 = math.tau * model.alpha**2
        self.temporal = Variation.in_time(np.full(M, 1 / (2 * N * math.sqrt(grid.dt))), sigma2, model.nu, M * N)
        self.spatial = Variation.in_space(M / (math.pi * N) * np.sin(math.pi * k / M) ** 2, sigma2, model.nu, M * N)
        # What a class puts in the real or the imaginary part of its Fourier coefficient.
        self._scale = np.where(2 * k % M == 0, math.sqrt(0.5), 0.5)

    def slots(self, values: Array) -> Array:
        return values[:, :-1]

    def synthesize(self, values: Array) -> None:
        M = self.grid.M
        parts = np.zeros((len(values), 2 * (M // 2 + 1)))
        np.multiply(self.slots(values), self._scale, out=parts[:, 1 : M + 1])
        parts[:, 0], parts[:, 1] = parts[:, 1], 0.0
        values[:, :-1] = fft.irfft(parts.view(np.complex128), M, norm="forward", overwrite_x=True)
        values[:, -1] = values[:, 0]

    def expand(self, profile: Array) -> Array:
        M, fine = self.grid.M, profile.size - 1
        column = np.arange(fine // M)
        # Class k gathers the wave numbers k, k − M, k + M, k − 2M, …
        signed = self.classes.modes(M, fine // 2)[:, column] * (-1) ** column
        coefficients = fft.fft(profile[:-1], norm="forward")[signed]
        parts = coefficients.real.copy()
        parts[2::2] = coefficients[2::2].imag
        return np.asarray(parts / self._scale[:, None])
