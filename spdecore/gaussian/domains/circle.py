"""The heat equation with periodic ends, as M alias classes under a real Fourier transform."""

import math

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array
from spdecore.core.grid import Grid
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.domains.aliased import AliasedDomain
from spdecore.gaussian.limit_laws import Variation, temporal_limit
from spdecore.models.periodic_heat import PeriodicHeatEquation


class Circle(AliasedDomain):
    """A circle of any `length`, on which the wave number k decays at the rate θ₂((2πk/length)² + Γ).

    In the angle x, the classes multiply 1/√2, cos x, −sin x, cos 2x, −sin 2x, … and, for even M, cos(Mx/2)/√2
    last. So Σ_k u(x_k)² = M/2 · Σ_c U_c². The two with a √2 hold each mode twice, which makes up for it.
    """

    ends = "periodic"

    def __init__(self, grid: Grid, length: float, sigma2: float, theta2: float, Gamma: float) -> None:
        M, N = grid.M, grid.N
        self.grid, self.shape = grid, (M + 1,)
        self.x = np.linspace(0.0, length, M + 1)
        k = np.arange(1, M + 1) // 2
        self.classes = AliasClasses(k, M, math.tau / length, Gamma, theta2 * grid.dt, sigma2 / (theta2 * length))
        self.brownian = 0.0 if Gamma else 2 * sigma2 * grid.dt / length
        in_time = np.full(M, 1 / (2 * N * math.sqrt(grid.dt)))
        self.temporal = Variation.in_time(in_time, temporal_limit(sigma2, theta2), M * N, 0.5)
        in_space = 2 * M / (length * N) * np.sin(math.pi * k / M) ** 2
        self.spatial = Variation.in_space(in_space, sigma2, theta2, M * N)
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


def circle_domain(model: PeriodicHeatEquation, grid: Grid) -> Circle:
    """The domain of `PeriodicHeatEquation`."""
    circle = Circle(grid, math.tau, math.tau * model.alpha**2, model.nu, 0.0)
    circle.default_start = "zero"
    return circle
