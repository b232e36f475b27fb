"""The heat equation on the square, as (M − 1)² pairs of alias classes under a sine transform along each axis."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.core.grid import Grid
from spdecore.core.limits import MAX_SLOW_MODES, check_values
from spdecore.core.start import Start
from spdecore.gaussian.aliasing import ALWAYS_CORRELATED, AliasClasses
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.decay import FORGOTTEN, Decay
from spdecore.gaussian.domains.interval import check_tilt
from spdecore.gaussian.domains.square_variances import class_variances
from spdecore.gaussian.law import Domain, Law
from spdecore.gaussian.limit_laws import Variation
from spdecore.models.square import SquareHeatEquation


class Square(Domain):
    """The domain of `SquareHeatEquation`. The classes (m₁, m₂) are ordered by m₁² + m₂², so the slow ones lead."""

    ends = "dirichlet"
    spatial = None

    def __init__(self, model: SquareHeatEquation, grid: Grid) -> None:
        M, N, alpha = grid.M, grid.N, model.smoothing
        check_values((N + 1) * (M + 1) ** 2, f"On the square, a grid with M = {M:,} and N = {N:,}")
        self.model, self.grid, self.shape, self.x = model, grid, (M + 1, M + 1), np.arange(M + 1) / M
        m = np.arange(1, M)
        #: The modes along one axis. Each axis takes half of Γ, so that the rates of a pair add up.
        self._axis = AliasClasses(m, 2 * M, math.pi, model.Gamma / 2, model.theta2 * grid.dt, 1.0)
        self._order = np.argsort(np.add.outer(m**2, m**2), axis=None, kind="stable")
        self._place = np.argsort(self._order)
        self._rows, self._columns = np.divmod(self._order, M - 1)
        self._tilt = np.exp(-np.add.outer(model.kappa[0] * self.x, model.kappa[1] * self.x) / 2)
        limit = model.sigma2 * math.gamma(1 - alpha) / (4 * math.pi * model.theta2 * alpha)
        weights = np.full(self._order.size, M**2 / (self._order.size * N * grid.dt**alpha))
        self.temporal = Variation.in_time(weights, limit, self._order.size * N, alpha)

    @property
    def diffusion_length(self) -> float:
        return math.sqrt(self._axis.speed)

    def slots(self, values: Array) -> Array:
        return values.reshape(len(values), -1)[:, : self._order.size]

    def synthesize(self, values: Array) -> None:
        side = self.grid.M - 1
        classes = self.slots(values).take(self._place, axis=1).reshape(-1, side, side)
        inner = fft.dstn(classes, type=1, axes=(1, 2), overwrite_x=True)
        np.multiply(inner, self._tilt[1:-1, 1:-1] / 2, out=values[:, 1:-1, 1:-1])
        values[:, [0, -1]] = values[:, :, [0, -1]] = 0.0

    def first_replaced(self, L: int) -> int:
        return self._axis.first_replaced(L)

    def law(self, start: Start, remembered: int | None, kept: int | None) -> Law:
        memory = self._slow_modes(min((limit for limit in (remembered, kept) if limit is not None), default=None))
        white = class_variances(self.model, self._axis, kept).ravel()[self._order]
        white[: len(memory.weights)] -= memory.weights.sum(axis=1)
        if kept is not None and kept <= (remembered or kept) and 2 * self._axis.rates(np.array(kept)) <= FORGOTTEN:
            white[:] = 0.0  # every kept mode is slow, and the difference was rounding error
        mean = None if start.profile is None else self._profile_decay(start.profile, kept)
        return AutoregressiveLaw(self.grid.N, start.stationary, memory, np.maximum(white, 0.0), mean)

    def _slow_modes(self, last: int | None) -> Decay:
        """The modes that outlive a time step and have neither index above `last`."""
        axis, model = self._axis, self.model
        reach = axis.last_mode_with(FORGOTTEN - float(axis.rates(np.array(1))))
        slowest = axis.rates(axis.first)
        correlated = int(np.count_nonzero(slowest[self._rows] + slowest[self._columns] <= FORGOTTEN))
        correlated = max(correlated, min(self._order.size, ALWAYS_CORRELATED))
        reach = min(reach, last or reach)
        if reach**2 > MAX_SLOW_MODES:
            raise LimitError(
                f"The time step is so short (diffusivity × T/N = {axis.speed:.3g}) that {reach**2:,} modes "
                f"outlive it, above the limit of {MAX_SLOW_MODES:,}. Raise T or the diffusivity, or lower N."
            )
        modes = axis.modes(len(axis), reach)
        rates = self._pairs(axis.rates(modes), np.add, correlated)
        slow = self._pairs(modes <= reach, np.logical_and, correlated) & (rates <= FORGOTTEN)
        variances = model.sigma2 / 2 * (self.grid.dt / rates) ** (1 + model.smoothing) * slow
        # Slow terms first, and at least one.
        columns = np.argsort(rates.min(axis=0), kind="stable")
        columns = columns[: int(np.flatnonzero(slow.any(axis=0)[columns]).max(initial=0)) + 1]
        return Decay(variances[:, columns], rates[:, columns])

    def _profile_decay(self, profile: Array, kept: int | None) -> Decay:
        check_tilt(sum(map(abs, self.model.kappa)))
        fine = math.isqrt(profile.size) - 1
        x, kappa = np.linspace(0, 1, fine + 1), self.model.kappa
        tilted = profile.reshape(fine + 1, -1) * np.exp(np.add.outer(kappa[0] * x, kappa[1] * x) / 2)
        coefficients = fft.dstn(tilted[1:-1, 1:-1], type=1) / (2 * fine**2)
        modes = self._axis.leading_modes(fine // self.grid.M)
        # On the grid, mode 2M − m looks like minus mode m.
        signs = (-1.0) ** np.arange(modes.shape[1]) * (modes <= (kept or math.inf))
        count = self._order.size
        weights = coefficients[modes[self._rows, :, None] - 1, modes[self._columns, None, :] - 1].reshape(count, -1)
        rates = self._pairs(self._axis.rates(modes), np.add, count)
        return Decay(weights * self._pairs(signs, np.multiply, count), rates)

    def _pairs(self, of_axis: NDArray[Any], combine: np.ufunc, count: int) -> NDArray[Any]:
        """From a value for each mode along one axis to one for each mode of the first `count` classes."""
        first, second = of_axis[self._rows[:count], :, None], of_axis[self._columns[:count], None, :]
        return np.asarray(combine(first, second).reshape(count, -1))
