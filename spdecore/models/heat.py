"""The stochastic heat equation on [0, 1]."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.limits import MAX_KAPPA
from spdecore.core.settings import Description, GaussianModel, Parameter
from spdecore.core.start import Initial, start_kind
from spdecore.models.heat_kernel import kernel_after, kernel_until


@dataclass(frozen=True)
class HeatEquation(GaussianModel):
    """dX = (θ₂ X_xx + θ₁ X_x + θ₀ X) dt + σ dW on [0, 1], with X = 0 at both ends.

    `sigma2` is the noise intensity σ², `theta2` the diffusivity, `theta1` the transport and
    `theta0` the growth rate. W is white for the inner product weighted by e^(κx), κ = θ₁/θ₂.
    The model is valid when σ² > 0, θ₂ > 0 and Γ = κ²/4 − θ₀/θ₂ > −π², so that every mode decays.

    >>> HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3).kappa
    -0.8
    """

    sigma2: float = 1.0
    theta2: float = 1.0
    theta1: float = 0.0
    theta0: float = 0.0

    _description = Description(
        "Heat equation",
        "dX = (theta2 X_xx + theta1 X_x + theta0 X) dt + sqrt(sigma2) dW on [0, 1].",
        {
            "sigma2": Parameter("Noise intensity."),
            "theta2": Parameter("Diffusivity."),
            "theta1": Parameter("Transport."),
            "theta0": Parameter("Growth rate."),
        },
    )

    def __post_init__(self) -> None:
        checks.store(
            self,
            sigma2=checks.positive("sigma2", self.sigma2),
            theta2=checks.positive("theta2", self.theta2),
            theta1=checks.real("theta1", self.theta1),
            theta0=checks.real("theta0", self.theta0),
        )
        if abs(self.kappa) > MAX_KAPPA:
            raise LimitError(
                f"κ = theta1/theta2 = {self.kappa:g} is beyond the limit of ±{MAX_KAPPA:g}. "
                f"Use |theta1| ≤ {MAX_KAPPA * self.theta2:g}, or a larger theta2."
            )
        if self.Gamma <= -(math.pi**2):
            bound = self.theta2 * (math.pi**2 + self.kappa**2 / 4)
            raise ParameterError(
                f"theta0 = {self.theta0:g} makes the slowest mode grow: Γ = {self.Gamma:g} must be above −π². "
                f"Use theta0 < {bound:.6g}, or a larger theta2."
            )

    @property
    def kappa(self) -> float:
        """κ = θ₁/θ₂. The field is tilted by e^(−κx/2)."""
        return self.theta1 / self.theta2

    @property
    def Gamma(self) -> float:
        """Γ = κ²/4 − θ₀/θ₂. Mode l decays at the rate θ₂(π²l² + Γ)."""
        return self.kappa**2 / 4 - self.theta0 / self.theta2

    def covariance(
        self, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, initial: Initial = "stationary"
    ) -> Array:
        """Cov(X(t, x), X(s, y)) of the true solution. The arguments broadcast.

        A profile only moves the mean, so it has the covariance of the zero start.
        """
        stationary = start_kind(initial, "stationary") == "stationary"
        earliest = -math.inf if stationary else 0.0
        t, x, s, y = checks.broadcast(
            t=checks.array("t", t, earliest),
            x=checks.array("x", x, 0, 1),
            s=checks.array("s", s, earliest),
            y=checks.array("y", y, 0, 1),
        )
        lag = self.theta2 * np.abs(t - s)
        if stationary:
            integral = kernel_after(self.Gamma, lag, x, y)
        else:
            integral = kernel_until(self.Gamma, self.theta2 * (t + s), x, y) - kernel_until(self.Gamma, lag, x, y)
        inside = (np.minimum(x, y) > 0) & (np.maximum(x, y) < 1)
        covariance: Array = self.sigma2 / (2 * self.theta2) * np.exp(-self.kappa * (x + y) / 2) * integral * inside
        return covariance
