"""The stochastic heat equation on the circle."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfc

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.settings import Description, GaussianModel, Parameter
from spdecore.core.start import Initial, start_kind

#: Before this νt, images a whole turn away weigh under e^(−39). After it, so do wave numbers past `_MODES`.
_SHORT = 0.25
_MODES = 12


@dataclass(frozen=True)
class PeriodicHeatEquation(GaussianModel):
    """du = ν u_xx dt + α dZ on the circle [0, 2π].

    `nu` is the diffusivity and `alpha` the size of the noise. Z is Ewald's white noise, with the
    covariance 2π·δ(x − y) in space, so σ² = 2πα². The mean of u round the circle is α times a
    Brownian motion, and only the rest has a stationary law: "stationary" starts the rest in that
    law and the mean at 0. A sample has x[k] = 2πk/M, and its last column repeats the first.

    >>> round(float(PeriodicHeatEquation(nu=0.7, alpha=1.3).covariance(1, 0, 1, 0)), 4)
    5.0638
    """

    nu: float = 1.0
    alpha: float = 1.0

    _description = Description(
        "Circle",
        "du = nu u_xx dt + alpha dZ on the circle [0, 2 pi].",
        {"nu": Parameter("Diffusivity."), "alpha": Parameter("Size of the noise.")},
    )

    def __post_init__(self) -> None:
        checks.store(self, nu=checks.positive("nu", self.nu), alpha=checks.positive("alpha", self.alpha))

    def covariance(self, t: ArrayLike, x: ArrayLike, s: ArrayLike, y: ArrayLike, initial: Initial = "zero") -> Array:
        """Cov(u(t, x), u(s, y)) of the true solution. The arguments broadcast, and positions are any angles.

        A profile only moves the mean, so it has the covariance of the zero start.
        """
        stationary = start_kind(initial, "zero") == "stationary"
        t, x, s, y = checks.broadcast(
            t=checks.array("t", t, 0, 1e30),
            x=checks.array("x", x, -1e30, 1e30),
            s=checks.array("s", s, 0, 1e30),
            y=checks.array("y", y, -1e30, 1e30),
        )
        r = np.abs(x - y) % math.tau
        whole = _settled(r) if stationary else _grown(self.nu * (t + s), r)
        centred = (whole - _grown(self.nu * np.abs(t - s), r)) / self.nu
        return np.asarray(self.alpha**2 * (np.minimum(t, s) + centred))


def _settled(r: Array) -> Array:
    """Σ_{k≥1} cos(kr)/k², for r in [0, 2π]."""
    return r**2 / 4 - math.pi * r / 2 + math.pi**2 / 6


def _grown(time: Array, r: Array) -> Array:
    """Σ_{k≥1} cos(kr)/k² · (1 − e^(−k²·time)): by mirror images at short times, and by modes at long ones."""
    early = math.pi * (_on_the_line(time, r) + _on_the_line(time, math.tau - r)) - time / 2
    late = _settled(r) - sum(np.cos(k * r) * np.exp(-(k**2) * time) / k**2 for k in range(1, _MODES + 1))
    return np.where(time < _SHORT, early, late)


def _on_the_line(time: Array, distance: Array) -> Array:
    """∫₀^time (4πu)^(−1/2) e^(−distance²/4u) du."""
    root = np.sqrt(time)
    rho = distance / np.maximum(2 * root, 1e-100)
    return np.asarray(root / math.sqrt(math.pi) * np.exp(-(rho**2)) - distance / 2 * erfc(rho))
