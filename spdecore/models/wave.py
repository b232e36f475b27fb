"""The stochastic damped wave equation on [0, 1]."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.box import Box
from spdecore.core.errors import ParameterError
from spdecore.core.settings import Description, GaussianModel, Parameter
from spdecore.core.start import Initial, start_kind
from spdecore.models.heat import HeatEquation, check_modes
from spdecore.models.heat_kernel import green
from spdecore.models.wave_kernel import kernel
from spdecore.models.wave_modes import Oscillators

#: The error of `covariance`, as a share of the variance in the middle.
_TOLERANCE = 1e-11
#: A shorter relaxation time changes no digit of any result, and its damping rate could overflow.
_SHORTEST_RELAXATION = 1e-80


@dataclass(frozen=True)
class DampedWaveEquation(GaussianModel):
    """η₂ V_tt + η₁ V_t = ξ₀ V + ξ₁ V_x + ξ₂ V_xx + e^(−κx/2) W on [0, 1], with V = 0 at both ends.

    W is white noise and κ = ξ₁/ξ₂. The model is valid when Γ = κ²/4 − ξ₀/ξ₂ > −π². It is hyperbolic when η₂ > 0.
    At η₂ = 0 it is parabolic: the heat equation.

    Args:
        eta1: The friction η₁ > 0.
        eta2: The inertia η₂ ≥ 0.
        xi0: The growth ξ₀.
        xi1: The transport ξ₁.
        xi2: The stiffness ξ₂ > 0.

    Examples:
        >>> DampedWaveEquation(eta1=2.0, eta2=0.2, xi1=-0.4, xi2=0.5).kappa
        -0.8
    """

    eta1: float = 1.0
    eta2: float = 1.0
    xi0: float = 0.0
    xi1: float = 0.0
    xi2: float = 1.0

    _description = Description(
        "Damped wave",
        "eta2 V_tt + eta1 V_t = xi0 V + xi1 V_x + xi2 V_xx + noise on [0, 1].",
        {
            "eta1": Parameter("Friction."),
            "eta2": Parameter("Inertia."),
            "xi0": Parameter("Growth rate."),
            "xi1": Parameter("Transport."),
            "xi2": Parameter("Stiffness."),
        },
    )

    def __post_init__(self) -> None:
        checks.store(
            self,
            eta1=checks.positive("eta1", self.eta1),
            eta2=checks.real("eta2", self.eta2, low=0),
            xi0=checks.real("xi0", self.xi0),
            xi1=checks.real("xi1", self.xi1),
            xi2=checks.positive("xi2", self.xi2),
        )
        check_modes("xi", self.xi2, self.xi0, self.kappa, self.Gamma)

    @classmethod
    def from_heat(cls, model: HeatEquation) -> "DampedWaveEquation":
        """The parabolic model with the law of a heat equation.

        Args:
            model: A `HeatEquation` with white noise and zero ends.

        Returns:
            The model with η₁ = 1/σ, η₂ = 0 and ξᵢ = θᵢ/σ.

        Examples:
            >>> DampedWaveEquation.from_heat(HeatEquation(sigma2=0.25))
            DampedWaveEquation(eta1=2.0, eta2=0.0, xi0=0.0, xi1=0.0, xi2=2.0)
        """
        checks.instance("model", model, HeatEquation, "HeatEquation()")
        for name, needed in (("hurst", 0.5), ("boundary", Box().boundary), ("length", 1.0)):
            if getattr(model, name) != needed:
                raise ParameterError(
                    "The damped wave equation and the likelihood assume white noise and zero ends on [0, 1], so they "
                    f"need {name} = {needed!r}, not {getattr(model, name)!r}."
                )
        sigma = math.sqrt(model.sigma2)
        return cls(1 / sigma, 0.0, model.theta0 / sigma, model.theta1 / sigma, model.theta2 / sigma)

    def _plainest(self) -> "DampedWaveEquation | HeatEquation":
        return self if self.eta2 else self.to_heat()

    def to_heat(self) -> HeatEquation:
        """The heat equation with the law of this model, which needs η₂ = 0.

        Returns:
            The model with σ = 1/η₁ and θᵢ = ξᵢ/η₁.

        Examples:
            >>> DampedWaveEquation(eta1=2.0, eta2=0.0, xi0=0.3, xi1=-0.4, xi2=0.5).to_heat()
            HeatEquation(sigma2=0.25, theta2=0.25, theta1=-0.2, theta0=0.15)
        """
        if self.eta2:
            raise ParameterError(f"Only eta2 = 0 gives a heat equation, not eta2 = {self.eta2:g}.")
        return HeatEquation(1 / self.eta1**2, self.xi2 / self.eta1, self.xi1 / self.eta1, self.xi0 / self.eta1)

    @property
    def kappa(self) -> float:
        """κ = ξ₁/ξ₂. The field is tilted by e^(−κx/2)."""
        return self.xi1 / self.xi2

    @property
    def Gamma(self) -> float:
        """Γ = κ²/4 − ξ₀/ξ₂. Mode k has the stiffness ξ₂(π²k² + Γ)."""
        return self.kappa**2 / 4 - self.xi0 / self.xi2

    def covariance(
        self, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, initial: Initial = "stationary"
    ) -> Array:
        """Cov(V(t, x), V(s, y)) of the true solution. The arguments broadcast.

        Args:
            t: The first time.
            x: The first position, in [0, 1].
            s: The second time.
            y: The second position.
            initial: "stationary", or "zero", which is at rest.

        Returns:
            The covariances, in the shape that the arguments broadcast to.

        Examples:
            >>> round(float(DampedWaveEquation().covariance(0.0, 0.5, 0.0, 0.5)), 6)
            0.125
        """
        if not self.eta2:
            return self.to_heat().covariance(t, x, s, y, initial)
        stationary = start_kind(initial, "stationary") == "stationary"
        earliest = -1e30 if stationary else 0.0
        t, x, s, y = checks.broadcast(
            t=checks.array("t", t, earliest, 1e30),
            x=checks.array("x", x, 0, 1),
            s=checks.array("s", s, earliest, 1e30),
            y=checks.array("y", y, 0, 1),
        )
        modes, middle = oscillators(self), np.array(0.5)
        tolerance = _TOLERANCE * min(float(green(self.Gamma, middle, middle)), 1.0)
        moving = (np.minimum(x, y) > 0) & (np.maximum(x, y) < 1) & (stationary | (np.minimum(t, s) > 0))
        total = np.array(green(self.Gamma, x, y) * moving)
        apart = moving & (t != s)
        total[apart] = kernel(modes, np.abs(t - s)[apart], x[apart], y[apart], tolerance)
        if not stationary:
            total[moving] -= kernel(modes, t[moving], x[moving], y[moving], tolerance, s[moving])
        covariance: Array = amplitude(self) * np.exp(-self.kappa * (x + y) / 2) * total
        return covariance


def oscillators(model: DampedWaveEquation) -> Oscillators:
    """The modes of a model, without its tilt and its amplitude."""
    relaxation = max(model.eta2 / model.eta1, _SHORTEST_RELAXATION) if model.eta2 else 0.0
    return Oscillators(model.Gamma, model.xi2 / model.eta1, relaxation)


def amplitude(model: DampedWaveEquation) -> float:
    """1/(2η₁ξ₂), the factor between the covariance of a model and that of its `oscillators`."""
    return 1 / (2 * model.eta1 * model.xi2)
