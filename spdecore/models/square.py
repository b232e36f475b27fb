"""The stochastic heat equation on the unit square."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.box import Box
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.limits import MAX_KAPPA
from spdecore.core.settings import Description, Parameter
from spdecore.core.start import Initial, start_kind
from spdecore.models.heat_kernel import GONE, kernel
from spdecore.models.mode_sum import coordinates
from spdecore.models.on_box import BoxModel, PowerLaw, heat_power_law
from spdecore.models.quadrature import integral

_SQUARE = Box(dim=2)


@dataclass(frozen=True)
class SquareHeatEquation(BoxModel):
    """dX = (θ₂ ΔX + θ₁·∇X + θ₀X) dt + σ dB on [0, 1]², with X = 0 on the boundary.

    White noise has no solution in two dimensions, so the noise of the mode with the rate λ is damped by λ^(−α/2).
    With κ = θ₁/θ₂, the model is valid when Γ = |κ|²/4 − θ₀/θ₂ > −2π². It is the model of Bossert, "Parameter
    estimation for second-order SPDEs in multiple space dimensions".
    A sample has `values[i, j, k]` = X(t[i], x[j], x[k]).

    Args:
        sigma2: The noise intensity σ² > 0.
        theta2: The diffusivity θ₂ > 0.
        theta1: The transport along each of the two axes.
        theta0: The growth rate θ₀.
        smoothing: α, strictly between 0 and 1. The Hölder exponents are α/2 in time and α in space.

    Examples:
        >>> import spdecore as sc
        >>> sc.simulate(sc.SquareHeatEquation(smoothing=0.3), sc.Grid(M=8, N=20), seed=1).values.shape
        (21, 9, 9)
    """

    sigma2: float = 1.0
    theta2: float = 1.0
    theta1: tuple[float, float] = (0.0, 0.0)
    theta0: float = 0.0
    smoothing: float = 0.5

    _description = Description(
        "Square",
        "The heat equation on [0, 1]^2, with smoothed noise. Its field needs an .npz.",
        {
            "sigma2": Parameter("Noise intensity."),
            "theta2": Parameter("Diffusivity."),
            "theta1": Parameter("Transport along each axis, as FIRST,SECOND."),
            "theta0": Parameter("Growth rate."),
            "smoothing": Parameter("How much the noise of fast modes is damped, between 0 and 1."),
        },
    )

    def __post_init__(self) -> None:
        smoothing = checks.real("smoothing", self.smoothing)
        if not 0 < smoothing < 1:
            raise ParameterError(
                f"smoothing must lie strictly between 0 and 1, not {smoothing:g}. At 0 the noise is white, and the "
                "equation has no solution on the square."
            )
        checks.store(
            self,
            sigma2=checks.positive("sigma2", self.sigma2),
            theta2=checks.positive("theta2", self.theta2),
            theta1=checks.pair("theta1", self.theta1),
            theta0=checks.real("theta0", self.theta0),
            smoothing=checks.real("smoothing", smoothing, 1e-6),
        )
        if (tilt := sum(map(abs, self.kappa))) > MAX_KAPPA:
            raise LimitError(
                f"|κ₁| + |κ₂| = {tilt:g}, for κ = theta1/theta2, is beyond the limit of {MAX_KAPPA:g}. "
                "Use a smaller theta1, or a larger theta2."
            )
        if self.Gamma <= -2 * math.pi**2:
            bound = self.theta0 + self.theta2 * (2 * math.pi**2 + self.Gamma)
            raise ParameterError(
                f"theta0 = {self.theta0:g} makes the slowest mode grow: Γ = {self.Gamma:g} must be above −2π². "
                f"Use theta0 < {bound:.6g}, or a larger theta2."
            )

    @property
    def kappa(self) -> tuple[float, float]:
        """κ = θ₁/θ₂. The field is tilted by e^(−κ·x/2)."""
        return self.theta1[0] / self.theta2, self.theta1[1] / self.theta2

    @property
    def Gamma(self) -> float:
        """Γ = |κ|²/4 − θ₀/θ₂. Mode (l₁, l₂) decays at the rate θ₂(π²(l₁² + l₂²) + Γ)."""
        return (self.kappa[0] ** 2 + self.kappa[1] ** 2) / 4 - self.theta0 / self.theta2

    @property
    def holder_exponents(self) -> tuple[float, float]:
        """The Hölder exponents in time and in space, α/2 and α."""
        return self.smoothing / 2, self.smoothing

    def covariance(
        self, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, initial: Initial = "stationary"
    ) -> Array:
        """Cov(X(t, x), X(s, y)) of the true solution. The arguments broadcast.

        Args:
            t: The first time.
            x: The first position: a tuple (x₁, x₂) of numbers or arrays, or an array with a last axis of length 2.
            s: The second time.
            y: The second position.
            initial: The start, as in `simulate`. A profile only moves the mean, so it counts as "zero".

        Returns:
            The covariances, in the shape that the arguments broadcast to.

        Examples:
            >>> round(float(SquareHeatEquation(smoothing=0.1).covariance(0, (0.25, 0.5), 0, (0.25, 0.5))), 6)
            0.324082
        """
        stationary = start_kind(initial, "stationary") == "stationary"
        earliest = -1e30 if stationary else 0.0
        (x1, x2), (y1, y2) = coordinates("x", x, _SQUARE), coordinates("y", y, _SQUARE)
        t, s, *places = checks.broadcast(
            t=checks.array("t", t, earliest, 1e30), s=checks.array("s", s, earliest, 1e30), x1=x1, y1=y1, x2=x2, y2=y2
        )
        unit = self._lagged(np.abs(t - s), places)
        if not stationary:
            unit -= self._lagged(t + s, places)
        inside = (np.min(places, axis=0) > 0) & (np.max(places, axis=0) < 1)
        tilt = np.exp(-(self.kappa[0] * (x1 + y1) + self.kappa[1] * (x2 + y2)) / 2)
        scale = self.sigma2 / (2 * math.gamma(1 + self.smoothing) * self.theta2 ** (1 + self.smoothing))
        return np.asarray(scale * tilt * unit * inside)

    def _lagged(self, lag: Array, places: list[Array]) -> Array:
        """∫₀^∞ u^α p(x₁, y₁) p(x₂, y₂) du, with the heat kernels of [0, 1] at the time u + θ₂ · lag."""

        def integrand(u: Array, _: Array, lag: Array, x1: Array, y1: Array, x2: Array, y2: Array) -> Array:
            time = u + self.theta2 * lag
            return u**self.smoothing * kernel(self.Gamma / 2, time, x1, y1) * kernel(self.Gamma / 2, time, x2, y2)

        return integral(integrand, np.full(lag.shape, GONE / (2 * math.pi**2 + self.Gamma)), lag, *places)

    @property
    def _box(self) -> Box:
        return _SQUARE

    def _rate(self, k: Array) -> Array:
        return self.theta2 * (k**2 + self.Gamma)

    def _noise(self, k: Array) -> Array:
        return self.sigma2 * self._rate(k) ** -self.smoothing

    @property
    def _power_law(self) -> PowerLaw:
        return heat_power_law(self.sigma2, self.theta2, self.smoothing)

    @property
    def _tilt(self) -> tuple[float, ...]:
        return self.kappa

    @property
    def _diffusivity(self) -> float:
        return self.theta2
