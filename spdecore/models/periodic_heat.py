"""The stochastic heat equation on the circle."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.box import Box
from spdecore.core.settings import Description, Parameter
from spdecore.core.start import Initial, start_kind
from spdecore.models.heat_kernel import covariance_integral
from spdecore.models.on_box import BoxModel, PowerLaw, heat_power_law

_CIRCLE = Box(math.tau, "periodic")


@dataclass(frozen=True)
class PeriodicHeatEquation(BoxModel):
    """du = ν u_xx dt + α dZ on the circle [0, 2π].

    Z is Ewald's white noise, with the covariance 2π·δ(x − y) in space, so σ² = 2πα². The mean of u round the
    circle is α times a Brownian motion, and only the rest has a stationary law: "stationary" starts the rest in
    that law and the mean at 0. A sample has x[k] = 2πk/M, and its last column repeats the first.

    Args:
        nu: The diffusivity ν > 0.
        alpha: The size α > 0 of the noise.

    Examples:
        >>> import spdecore as sc
        >>> sc.simulate(PeriodicHeatEquation(nu=0.7, alpha=1.3), sc.Grid(M=8, N=10), seed=1).ends
        'periodic'
    """

    nu: float = 1.0
    alpha: float = 1.0

    _default_start = "zero"
    _description = Description(
        "Circle",
        "du = nu u_xx dt + alpha dZ on the circle [0, 2 pi].",
        {"nu": Parameter("Diffusivity."), "alpha": Parameter("Size of the noise.")},
    )

    def __post_init__(self) -> None:
        checks.store(self, nu=checks.positive("nu", self.nu), alpha=checks.positive("alpha", self.alpha))

    def covariance(self, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, initial: Initial = "zero") -> Array:
        """Cov(u(t, x), u(s, y)) of the true solution. The arguments broadcast.

        Args:
            t: The first time.
            x: The first position, as any angle.
            s: The second time.
            y: The second position.
            initial: The start, as in `simulate`. A profile only moves the mean, so it counts as "zero".

        Returns:
            The covariances, in the shape that the arguments broadcast to.

        Examples:
            >>> round(float(PeriodicHeatEquation(nu=0.7, alpha=1.3).covariance(1, 0, 1, 0)), 4)
            5.0638
        """
        stationary = start_kind(initial, "zero") == "stationary"
        t, x, s, y = checks.broadcast(
            t=checks.array("t", t, 0, 1e30),
            x=checks.array("x", x, -1e30, 1e30),
            s=checks.array("s", s, 0, 1e30),
            y=checks.array("y", y, -1e30, 1e30),
        )
        # It is the equation on [0, 1] with periodic ends, σ² = α² and θ₂ = ν/(2π)².
        theta2, distance = self.nu / math.tau**2, np.abs(x - y) % math.tau / math.tau
        unit = covariance_integral(_CIRCLE._ends, 0.0, theta2 * t, distance, theta2 * s, 0 * distance, stationary)
        return np.asarray(self.alpha**2 / (2 * theta2) * unit)

    @property
    def _box(self) -> Box:
        return _CIRCLE

    def _rate(self, k: Array) -> Array:
        return self.nu * k**2

    def _noise(self, k: Array) -> Array:
        return np.full(k.shape, math.tau * self.alpha**2)

    @property
    def _power_law(self) -> PowerLaw:
        return heat_power_law(math.tau * self.alpha**2, self.nu)

    @property
    def _noise_is_white(self) -> bool:
        return True

    @property
    def _diffusivity(self) -> float:
        return self.nu
