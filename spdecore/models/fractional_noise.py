"""The covariance of a heat equation whose noise is fractional in time, on any domain.

With q = 2H − 1, a stationary mode of rate λ has the autocovariance ∫₀^∞ e^(−λu) k(u, τ) du, where
k(u, τ) = H/2 · ((u + τ)^q + sign(u − τ) |u − τ|^q). Summed over the modes, e^(−λu) becomes the heat kernel. From
zero the integrand vanishes after u = t + s, and what is left falls into five stretches with one singular end each.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.errors import ParameterError
from spdecore.models.quadrature import integral

#: The heat kernel as a function of the time u and two positions.
Kernel: TypeAlias = Callable[[Array, Array, Array], Array]


def checked_hurst(hurst: float, riesz: float = 0.0) -> float:
    """Check that the equation has a solution: 4H + riesz > 1 and H < 1."""
    hurst, least = checks.real("hurst", hurst), (1 - riesz) / 4
    if not least < hurst < 1:
        reason = "the noise is too rough for the equation to have a solution" if hurst < 1 else "there is no such noise"
        raise ParameterError(f"With hurst = {hurst:g} {reason}. Use {least:g} < hurst < 1; 0.5 is white noise.")
    return hurst


def increment_exponent(hurst: float, riesz: float = 0.0) -> float:
    """β = 2H − ½ + riesz/2. An increment over the time Δ has a variance of the order Δ^β."""
    return 2 * hurst - 0.5 + riesz / 2


def fractional_covariance(
    kernel: Kernel, hurst: float, t: Array, x: Array, s: Array, y: Array, memory: float | None = None
) -> Array:
    """The covariance for σ = 1, from zero. It is the stationary one if the kernel is gone after a `memory`."""
    q, lag = 2 * hurst - 1, np.abs(t - s)

    def shifted(left: Array, right: Array, lag: Array, x: Array, y: Array) -> Array:
        return kernel(left, x, y) * (left + lag) ** q

    def singular_at_left(left: Array, right: Array, begin: Array, x: Array, y: Array) -> Array:
        return kernel(begin + left, x, y) * left**q

    def singular_at_right(left: Array, right: Array, begin: Array, x: Array, y: Array) -> Array:
        return kernel(begin + left, x, y) * right**q

    earlier, later = np.minimum(t, s), np.maximum(t, s)
    length = earlier if memory is None else np.full(lag.shape, memory)
    total = integral(shifted, length, lag, x, y) + integral(singular_at_left, length, lag, x, y)
    total -= integral(singular_at_right, lag, np.zeros(lag.shape), x, y)
    if memory is None:
        total += integral(singular_at_right, earlier, later, x, y) + integral(singular_at_right, later, earlier, x, y)
    return np.asarray(hurst / 2 * total)
