"""The heat equation on [0, 1] as M − 1 alias classes under a sine transform."""

import math

import numpy as np
from scipy import fft

from spdecore.core.arrays import ONE_BLAS_THREAD, Array, slices
from spdecore.core.errors import LimitError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_PROFILE_KAPPA
from spdecore.core.start import Start
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.domains.aliased import AliasedDomain
from spdecore.gaussian.fractional.law import FractionalLaw
from spdecore.gaussian.fractional.modes import FractionalModes
from spdecore.gaussian.law import Law
from spdecore.gaussian.limit_laws import Variation, temporal_limit
from spdecore.models.fractional_noise import increment_exponent
from spdecore.models.heat import HeatEquation

#: Up to this M, a matrix is quicker than the fast transform.
_MOST_FOR_MATRIX = 32


class SineBasis:
    """X(y_k) = Σ_m U_m · √2 sin(πm y_k) e^(−κ y_k/2), for y_k = k/M and 0 < m < M."""

    def __init__(self, M: int, kappa: float) -> None:
        self.kappa = kappa
        self.x: Array = np.arange(M + 1) / M
        self.shape: tuple[int, ...] = (M + 1,)
        self._tilt = np.exp(-kappa * self.x[1:-1] / 2) / math.sqrt(2)
        self._matrix = fft.dst(np.eye(M - 1), type=1) * self._tilt if M <= _MOST_FOR_MATRIX else None

    def slots(self, values: Array) -> Array:
        return values[:, 1:-1]

    def synthesize(self, values: Array) -> None:
        slots = self.slots(values)
        if self._matrix is None:
            np.multiply(fft.dst(slots, type=1), self._tilt, out=slots)
        else:
            for rows in slices(len(slots), ONE_BLAS_THREAD // self._matrix.size):
                slots[rows] = slots[rows] @ self._matrix
        values[:, 0] = values[:, -1] = 0.0


class Interval(SineBasis, AliasedDomain):
    """The domain of `HeatEquation` with both ends held at zero."""

    ends = "dirichlet"

    def __init__(self, model: HeatEquation, grid: Grid) -> None:
        M, N = grid.M, grid.N
        super().__init__(M, model.kappa)
        self.grid = grid
        m = np.arange(1, M)
        amplitude = model.sigma2 / (2 * model.theta2)
        self.classes = AliasClasses(m, 2 * M, math.pi, model.Gamma, model.theta2 * grid.dt, amplitude)
        weights = np.full(M - 1, M / ((M - 1) * N * math.sqrt(grid.dt)))
        self.temporal = Variation.in_time(weights, temporal_limit(model.sigma2, model.theta2), (M - 1) * N, 0.5)
        # 1 + e^(−κδ) − 2e^(−κδ/2) cos(πm/M), without its cancellation on fine grids.
        half = -model.kappa / (2 * M)
        omega = math.expm1(half) ** 2 + 4 * math.exp(half) * np.sin(math.pi * m / (2 * M)) ** 2
        self.spatial = Variation.in_space(M / N * omega, model.sigma2, model.theta2, M * N)

    def expand(self, profile: Array) -> Array:
        check_tilt(self.kappa)
        fine = profile.size - 1
        tilted = profile * np.exp(self.kappa * np.linspace(0, 1, fine + 1) / 2)
        coefficients = fft.dst(tilted[1:-1], type=1) / (math.sqrt(2) * fine)
        modes = self.classes.modes(len(self.classes), fine - 1)
        # On the grid, mode 2M − m looks like minus mode m.
        return np.asarray(coefficients[modes - 1] * (-1.0) ** np.arange(modes.shape[1]))


class FractionalInterval(Interval):
    """The same classes under noise that is fractional in time. The variations are scaled by other powers."""

    def __init__(self, model: HeatEquation, grid: Grid) -> None:
        super().__init__(model, grid)
        H, beta = model.hurst, increment_exponent(model.hurst)
        self.hurst = H
        weights, limit = self.temporal.weights * grid.dt ** (0.5 - beta), temporal_limit(model.sigma2, model.theta2, H)
        self.temporal = Variation.in_time(weights, limit, (grid.M - 1) * grid.N, beta)
        # From H = ¾ on the field is smooth in space, and its increments have no such limit.
        noise = model.sigma2 * H * math.gamma(2 * H) / model.theta2 ** (2 * H)
        in_space = noise / (math.gamma(4 * H) * math.sin(math.pi * beta)) if beta < 1 else None
        self.spatial = Variation(self.variations["spatial"].weights * grid.M ** (2 * min(beta, 1) - 1), in_space, None)

    def law(self, start: Start, remembered: int | None, kept: int | None) -> Law:
        modes = FractionalModes.of_classes(self.classes, self.hurst, self.grid.dt, 1, remembered, kept)
        return FractionalLaw(
            self.grid.N, start.stationary, modes, self.classes.circles(self.grid.N), self.profile_decay(start, kept)
        )


def check_tilt(kappa: float, what: str = "A starting profile") -> None:
    """Refuse a tilt that would drown `what` in rounding error, since it is weighted by e^(κx/2) and back."""
    if abs(kappa) > MAX_PROFILE_KAPPA:
        raise LimitError(
            f"{what} is lost to rounding at κ = theta1/theta2 = {kappa:g}, beyond the limit of "
            f"±{MAX_PROFILE_KAPPA:g}. Use a smaller |theta1|, or do without it."
        )
