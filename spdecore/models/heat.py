"""The stochastic heat equation on an interval."""

import functools
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.box import BOUNDARY, LENGTH, Box
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.limits import MAX_KAPPA
from spdecore.core.settings import Description, Parameter
from spdecore.core.start import Initial, start_kind
from spdecore.models.fractional_noise import checked_hurst, fractional_covariance, increment_exponent
from spdecore.models.heat_kernel import GONE, covariance_integral, kernel
from spdecore.models.on_box import BoxModel, PowerLaw, heat_power_law

HURST = Parameter("Hurst index of the noise in time: 0.5 is white, and more is smoother.")


@dataclass(frozen=True, repr=False)
class HeatEquation(BoxModel):
    """dX = (θ₂ X_xx + θ₁ X_x + θ₀ X) dt + σ dW on [0, ℓ].

    In space, W is white for the inner product weighted by e^(κx), κ = θ₁/θ₂. With zero ends the model is valid
    when Γ = κ²/4 − θ₀/θ₂ > −π²/ℓ², so that every mode decays.

    Args:
        sigma2: The noise intensity σ² > 0.
        theta2: The diffusivity θ₂ > 0.
        theta1: The transport θ₁.
        theta0: The growth rate θ₀.
        hurst: In time, W is a fractional Brownian motion with this index, between ¼ and 1. ½ gives white noise.
        boundary: "dirichlet" holds both ends at zero. "neumann" insulates them, and "periodic" joins them, so
            that the last column of a sample repeats the first. Those two need θ₁ = 0, θ₀ ≤ 0 and white noise.
            With θ₀ = 0 the mean over x is then a Brownian motion, which the stationary start puts at 0.
        length: The length ℓ of the interval. The coefficients are in the units of x.

    Examples:
        >>> HeatEquation(sigma2=0.1, theta2=0.5, theta1=-0.4, theta0=0.3).kappa
        -0.8
        >>> HeatEquation(hurst=0.75).holder_exponents
        (0.5, 1.0)
    """

    sigma2: float = 1.0
    theta2: float = 1.0
    theta1: float = 0.0
    theta0: float = 0.0
    hurst: float = field(default=0.5, kw_only=True)
    boundary: str = field(default="dirichlet", kw_only=True)
    length: float = field(default=1.0, kw_only=True)

    _description = Description(
        "Heat equation",
        "dX = (theta2 X_xx + theta1 X_x + theta0 X) dt + sqrt(sigma2) dW on [0, length].",
        {
            "sigma2": Parameter("Noise intensity."),
            "theta2": Parameter("Diffusivity."),
            "theta1": Parameter("Transport."),
            "theta0": Parameter("Growth rate."),
            "hurst": HURST,
            "boundary": BOUNDARY,
            "length": LENGTH,
        },
    )

    def __post_init__(self) -> None:
        checks.store(
            self,
            sigma2=checks.positive("sigma2", self.sigma2),
            theta2=checks.positive("theta2", self.theta2),
            theta1=checks.real("theta1", self.theta1),
            theta0=checks.real("theta0", self.theta0),
            hurst=checked_hurst(self.hurst),
            length=checks.positive("length", self.length),
        )
        if not self._box._ends.held:
            self._check_free_ends()
        check_modes("theta", self.theta2, self.theta0, self.kappa, self.Gamma, self.length)

    def _check_free_ends(self) -> None:
        ends = f"With boundary = {self.boundary!r}"
        if self.theta1:
            raise ParameterError(f"{ends}, theta1 must be 0, not {self.theta1:g}. Transport needs zero ends.")
        if self.theta0 > 0:
            raise ParameterError(
                f"{ends}, theta0 = {self.theta0:g} makes the mean grow without end. Use theta0 ≤ 0, and put any "
                "growth in the reaction of a ReactionDiffusionEquation."
            )
        if self.theta0 < 0:
            checks.positive("−theta0", -self.theta0)
        if self.hurst != 0.5:
            raise ParameterError(f"{ends}, hurst must be 0.5, not {self.hurst:g}. Fractional noise needs zero ends.")

    @property
    def kappa(self) -> float:
        """κ = θ₁/θ₂. The field is tilted by e^(−κx/2)."""
        return self.theta1 / self.theta2

    @property
    def Gamma(self) -> float:
        """Γ = κ²/4 − θ₀/θ₂. With zero ends, mode l decays at the rate θ₂(π²l²/ℓ² + Γ)."""
        return self.kappa**2 / 4 - self.theta0 / self.theta2

    @property
    def holder_exponents(self) -> tuple[float, float]:
        """The Hölder exponents in time and in space, β/2 and min(β, 1) for β = 2H − ½."""
        beta = increment_exponent(self.hurst)
        return beta / 2, min(beta, 1.0)

    def covariance(
        self, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, initial: Initial = "stationary"
    ) -> Array:
        """Cov(X(t, x), X(s, y)) of the true solution. The arguments broadcast.

        Args:
            t: The first time.
            x: The first position, in [0, ℓ].
            s: The second time.
            y: The second position.
            initial: The start, as in `simulate`. A profile only moves the mean, so it counts as "zero".

        Returns:
            The covariances, in the shape that the arguments broadcast to.

        Examples:
            >>> round(float(HeatEquation().covariance(0.0, 0.5, 0.0, 0.5)), 6)
            0.125
        """
        stationary, ends, length = start_kind(initial, "stationary") == "stationary", self._box._ends, self.length
        wanders = not ends.held and not self.theta0
        earliest = -math.inf if stationary and not wanders else 0.0
        t, x, s, y = checks.broadcast(
            t=checks.array("t", t, earliest),
            x=checks.array("x", x, 0, length),
            s=checks.array("s", s, earliest),
            y=checks.array("y", y, 0, length),
        )
        tilt = np.exp(-self.kappa * (x + y) / 2)
        # With lengths counted in ℓ and times in ℓ²/θ₂, the interval and the diffusivity are both 1.
        speed, Gamma = self.theta2 / length**2, self.Gamma * length**2
        t, x, s, y = speed * t, x / length, speed * s, y / length
        if self.hurst == 0.5:
            unit: Array = covariance_integral(ends, Gamma, t, x, s, y, stationary) / 2
        else:
            memory = GONE / (math.pi**2 + Gamma) if stationary else None
            unit = fractional_covariance(functools.partial(kernel, Gamma), self.hurst, t, x, s, y, memory)
        if ends.held:
            unit = unit * ((np.minimum(x, y) > 0) & (np.maximum(x, y) < 1))
        return np.asarray(self.sigma2 / (length * speed ** (2 * self.hurst)) * tilt * unit)

    @property
    def _box(self) -> Box:
        return Box(self.length, self.boundary)

    def _rate(self, k: Array) -> Array:
        return self.theta2 * (k**2 + self.Gamma)

    def _noise(self, k: Array) -> Array:
        return np.full(k.shape, self.sigma2)

    @property
    def _power_law(self) -> PowerLaw:
        return heat_power_law(self.sigma2, self.theta2)

    @property
    def _tilt(self) -> tuple[float, ...]:
        return (self.kappa,)

    @property
    def _hurst(self) -> float:
        return self.hurst

    @property
    def _noise_is_white(self) -> bool:
        return True

    @property
    def _diffusivity(self) -> float:
        return self.theta2


def check_modes(
    letter: str, diffusivity: float, growth: float, kappa: float, Gamma: float, length: float = 1.0
) -> None:
    """Refuse too large a tilt, or a mode that grows, between zero ends. The coefficients are named by a `letter`."""
    most_kappa, lowest = MAX_KAPPA / length, (math.pi / length) ** 2
    if abs(kappa) > most_kappa:
        raise LimitError(
            f"κ = {letter}1/{letter}2 = {kappa:g} is beyond the limit of ±{most_kappa:g}. "
            f"Use |{letter}1| ≤ {most_kappa * diffusivity:g}, or a larger {letter}2."
        )
    if Gamma <= -lowest:
        bound = diffusivity * (lowest + kappa**2 / 4)
        raise ParameterError(
            f"{letter}0 = {growth:g} makes the slowest mode grow: Γ = {Gamma:g} must be above "
            f"−π²{'' if length == 1 else '/length²'}. Use {letter}0 < {bound:.6g}, or a larger {letter}2."
        )
