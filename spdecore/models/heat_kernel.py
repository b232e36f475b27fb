"""The heat kernel of [0, 1] and its integrals over time.

With zero ends it is p_u(x, y) = Σ_l 2 sin(πlx) sin(πly) e^(−(π²l² + Γ)u), and with insulated or periodic ends
the like sum of cosines. Every covariance of the heat equation on the interval is an integral of it. The mode sum
converges fast for long times and the sum over mirror images for short ones, so the cost is the same at any lag.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import erfc, erfcx

from spdecore.core.arrays import Array
from spdecore.core.box import Ends

#: A mode that has decayed by e^(−GONE) adds nothing to an integral.
GONE = 45.0
#: Before this time, images further than 1 away weigh under e^(−50). After it, so do modes past `_MODES`.
_SHORT = 0.005
_MODES = 32
#: The same for the kernel itself, with images up to 2 away.
_SHORT_KERNEL, _KERNEL_MODES = 0.02, 16


def green(Gamma: float, x: Array, y: Array) -> Array:
    """∫₀^∞ p_u du: sinh(gx) sinh(g(1−y)) / (g sinh g) for x ≤ y and g = √Γ, continued to Γ ≤ 0."""
    left, right = np.minimum(x, y), 1 - np.maximum(x, y)
    g = math.sqrt(abs(Gamma))
    if g < 1e-8:
        return np.asarray(left * right)
    if Gamma < 0:
        return np.asarray(np.sin(g * left) * np.sin(g * right) / (g * math.sin(g)))
    # With decaying exponentials only: sinh itself overflows for g > 710.
    ends = np.expm1(-2 * g * left) * np.expm1(-2 * g * right)
    return np.asarray(np.exp(-g * np.abs(x - y)) * ends / (-2 * g * math.expm1(-2 * g)))


def covariance_integral(ends: Ends, Gamma: float, t: Array, x: Array, s: Array, y: Array, stationary: bool) -> Array:
    """The integral of p_u from |t − s| to t + s, or to infinity if `stationary`: a covariance for σ² = 2 and θ₂ = 1.

    A constant mode that never decays, as for Γ = 0 without zero ends, starts at 0 in either case.
    """
    kernel, lag = _Kernel(ends, Gamma, x, y), np.abs(t - s)
    if stationary and ends.held:
        early = green(Gamma, x, y) - kernel.images(np.minimum(lag, _SHORT))
        return np.where(lag < _SHORT, early, kernel.modes(np.maximum(lag, _SHORT), math.inf))
    end = np.full(lag.shape, math.inf) if stationary else t + s
    early_lag, early_end, late_lag = np.minimum(lag, _SHORT), np.minimum(end, _SHORT), np.maximum(lag, _SHORT)
    duration = np.maximum(end - late_lag, 0)
    total = kernel.images(early_end) - kernel.images(early_lag) + kernel.modes(late_lag, duration)
    if ends.held:
        return total
    if Gamma:
        return np.asarray(total - np.exp(-Gamma * late_lag) * np.expm1(-Gamma * duration) / Gamma)
    return np.asarray(total + 2 * np.minimum(t, s) - (early_end - early_lag))  # the images hold it until `early_end`


def kernel(Gamma: float, time: Array, x: Array, y: Array) -> Array:
    """p_u(x, y) with zero ends, at times u > 0. The arguments broadcast."""
    time, x, y = np.broadcast_arrays(time, x, y)
    values, early = np.empty(time.shape), time < _SHORT_KERNEL
    u, direct, mirrored = time[early], np.abs(x - y)[early], (x + y)[early]
    images = sum(
        sign * np.exp(-(distance**2) / (4 * u) - Gamma * u)
        for sign, distance in ((1, direct), (1, 2 - direct), (-1, mirrored), (-1, 2 - mirrored))
    )
    values[early] = images / np.sqrt(4 * math.pi * u)
    late = _Kernel(Ends(held=True), Gamma, x[~early], y[~early])
    values[~early] = sum(shape * np.exp(-rate * time[~early]) for rate, shape in late.terms(_KERNEL_MODES))
    return values


@dataclass(frozen=True, eq=False)
class _Kernel:
    """The kernel between some pairs of positions."""

    ends: Ends
    Gamma: float
    x: Array
    y: Array

    def terms(self, count: int) -> Iterator[tuple[float, Array]]:
        """The rate and the shape of each of the first modes, without a constant one."""
        for l in range(1, count + 1):
            if self.ends.joined:
                yield (math.tau * l) ** 2 + self.Gamma, 2 * np.cos(math.tau * l * (self.x - self.y))
            else:
                wave = np.sin if self.ends.held else np.cos
                yield (math.pi * l) ** 2 + self.Gamma, 2 * wave(math.pi * l * self.x) * wave(math.pi * l * self.y)

    def modes(self, begin: Array, duration: Array | float) -> Array:
        """The integral of those terms over a stretch of time that begins late."""
        total = np.zeros(self.x.shape)
        for rate, shape in self.terms(_MODES):
            total -= shape * np.exp(-rate * begin) * np.expm1(-rate * duration) / rate
        return total

    def images(self, time: Array) -> Array:
        """The integral of the whole kernel from 0 to a short time."""
        Gamma, distance, mirrored = self.Gamma, np.abs(self.x - self.y), self.x + self.y
        if self.ends.joined:
            return _free(Gamma, time, distance) + _free(Gamma, time, 1 - distance)
        reflected = _free(Gamma, time, mirrored) + _free(Gamma, time, 2 - mirrored)
        return _free(Gamma, time, distance) + self.ends.mirror * reflected


def _free(Gamma: float, time: Array, distance: Array) -> Array:
    """∫₀^time e^(−Γu) (4πu)^(−1/2) e^(−distance²/4u) du, the same integral on the whole line."""
    root = np.sqrt(time)
    rho = np.minimum(distance / np.maximum(2 * root, 1e-200), 1e100)
    gauss = np.exp(-(rho**2))
    damping = np.minimum(Gamma * time, 1.0)
    # Powers of Γ·time, each with an exponential integral E_{n+3/2}(ρ²) that the last one gives.
    integral = 2 * gauss * (1 - math.sqrt(math.pi) * rho * erfcx(rho))
    term, series = np.ones_like(integral), integral
    for n in range(1, 19):
        integral = (gauss - rho**2 * integral) / (n + 0.5)
        term = -term * damping / n
        series = series + term * integral
    weak: Array = root / math.sqrt(4 * math.pi) * series
    if Gamma * _SHORT < 1:
        return weak
    # The closed form, which would cancel where Γ·time is small.
    g = math.sqrt(Gamma)
    strong = np.exp(-g * distance) * erfc(rho - g * root) - gauss * np.exp(-Gamma * time) * erfcx(rho + g * root)
    return np.where(damping < 1, weak, strong / (4 * g))
