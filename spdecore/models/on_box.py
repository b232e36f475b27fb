"""What every linear equation on a box has in common: a rate and a noise for each wave number.

The mode with the wave vector k has norm 1, and follows du = −λ(|k|) u dt + √q(|k|) dβ. The modes are independent, so
λ and q are all that the schemes, the exact theory and the audit need to know of an equation.
"""

import abc
import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import exprel

from spdecore.core.arrays import Array
from spdecore.core.box import Box
from spdecore.core.errors import ParameterError
from spdecore.core.settings import GaussianModel


@dataclass(frozen=True)
class PowerLaw:
    """How an equation behaves at short lengths: λ ≈ stiffness · k^order, and q/λ ≈ size · k^(−decay).

    `decay` is infinite for a noise that falls faster than any power.
    """

    order: float
    stiffness: float
    decay: float
    size: float

    def holder_exponents(self, dim: int) -> tuple[float, float]:
        """In time and in space. They are 0 or less if the field has no point values."""
        excess = self.decay - dim
        in_time = excess / (2 * self.order) if self.order else 0.5
        return min(in_time, 0.5), min(excess / 2, 1.0)


class BoxModel(GaussianModel):
    """A linear equation whose operator and noise are functions of the Laplacian of a `Box`."""

    _has_averages = True
    _default_start: ClassVar[str] = "stationary"

    @property
    @abc.abstractmethod
    def _box(self) -> Box:
        """Where it lives."""

    @abc.abstractmethod
    def _rate(self, k: Array) -> Array:
        """λ at some wave numbers."""

    @abc.abstractmethod
    def _noise(self, k: Array) -> Array:
        """q at some wave numbers."""

    @property
    @abc.abstractmethod
    def _power_law(self) -> PowerLaw:
        """λ and q for large k."""

    def _variance(self, k: Array, t: Array | float, stationary: bool = False) -> Array:
        """The variance that the noise has given a mode by the time t: q(1 − e^(−2λt))/2λ from zero, or else q/2λ.

        A mode that never settles starts at 0 under the stationary start too.
        """
        return np.asarray(self._noise(k) * gathered(self._rate(k), t, stationary))

    def _noise_on_mesh(self, k: Array, mesh_k: Array) -> Array:
        """q under a scheme whose derivative takes the wave numbers `k` for `mesh_k`."""
        return self._noise(k)

    @property
    def _dim(self) -> int:
        return self._box.dim

    @property
    def _tilt(self) -> tuple[float, ...]:
        """κ along each axis: transport multiplies the modes by e^(−κ·x/2). Empty if there is none."""
        return ()

    @property
    def _hurst(self) -> float:
        """The Hurst index of the noise in time. All but the heat equation's is white."""
        return 0.5

    @property
    def _noise_is_white(self) -> bool:
        """Whether q is the same at every wave number."""
        return False

    @property
    def _diffusivity(self) -> float | None:
        """θ₂, if this is one of the heat equations, none of whose modes may grow."""
        return None

    @property
    def _smooth_beyond(self) -> float:
        """Past this wave number λ is positive, and neither it nor q has a peak, a kink or a jump."""
        return 0.0

    def _check_stationary(self) -> None:
        """Refuse the stationary start, if there is none."""

    def _has_values(self, averages: bool) -> bool:
        """Whether the modes' variances add up to a finite one, at a point or in the mean over a cell."""
        return self._power_law.decay > (-1 if averages else self._dim)

    def _check_values(self, averages: bool) -> None:
        """Refuse a request for values that the true solution does not have."""
        if self._has_values(averages):
            return
        decay, finite = self._power_law.decay, "a scheme with finitely many modes: Truncation, Galerkin, MethodOfLines"
        trend = f"q/λ goes like |k|^{-decay + 0.0:g}"
        if not self._has_values(averages=True):
            raise ParameterError(
                f"This noise is so rough that the solution has neither point values nor cell averages: {trend}, and "
                f"must grow more slowly than |k|. Use a smoother noise, or {finite}."
            )
        space = "one dimension" if self._dim == 1 else "two dimensions"
        raise ParameterError(
            f"The solution has no point values: {trend}, and in {space} it must fall faster than |k|^-{self._dim}. "
            f'Use Grid(..., observe="averages"), or {finite}.'
        )


def gathered(rates: Array, t: Array | float, stationary: bool) -> Array:
    """`BoxModel._variance` for q = 1, in a form that also holds for λ = 0."""
    variances: Array = t * exprel(-2 * rates * t)
    if stationary:
        np.divide(0.5, rates, out=variances, where=rates > 0)
    return variances


def heat_power_law(sigma2: float, theta2: float, smoothing: float = 0.0) -> PowerLaw:
    """Of a heat equation whose noise is σ²λ^(−smoothing)."""
    return PowerLaw(2.0, theta2, 2 + 2 * smoothing, sigma2 / math.pow(theta2, 1 + smoothing))
