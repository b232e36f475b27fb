"""Time integrals of p_u(x, y) = Σ_l 2 sin(πlx) sin(πly) e^(−(π²l² + Γ)u), the heat kernel of [0, 1].

Every covariance of the heat equation on the interval is such an integral. The mode sum converges
fast for long times and the sum over mirror images for short ones, so the cost is the same at any lag.
"""

import math

import numpy as np
from scipy.special import erfc, erfcx

from spdecore.core.arrays import Array

#: Before this time, images further than 1 away weigh under e^(−50). After it, so do modes past `_MODES`.
_SHORT = 0.005
_MODES = 32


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


def kernel_after(Gamma: float, time: Array, x: Array, y: Array) -> Array:
    """The integral of p_u from `time` to infinity."""
    early = green(Gamma, x, y) - _images(Gamma, np.minimum(time, _SHORT), x, y)
    return np.where(time < _SHORT, early, _modes(Gamma, np.maximum(time, _SHORT), math.inf, x, y))


def kernel_until(Gamma: float, time: Array, x: Array, y: Array) -> Array:
    """The integral of p_u from 0 to `time`."""
    early = _images(Gamma, np.minimum(time, _SHORT), x, y)
    return early + _modes(Gamma, _SHORT, np.maximum(time - _SHORT, 0), x, y)


def _modes(Gamma: float, begin: Array | float, duration: Array | float, x: Array, y: Array) -> Array:
    total = np.zeros(x.shape)
    for l in range(1, _MODES + 1):
        rate = (math.pi * l) ** 2 + Gamma
        integral = -np.exp(-rate * begin) * np.expm1(-rate * duration) / rate
        total += 2 * np.sin(math.pi * l * x) * np.sin(math.pi * l * y) * integral
    return total


def _images(Gamma: float, time: Array, x: Array, y: Array) -> Array:
    return _free(Gamma, time, np.abs(x - y)) - _free(Gamma, time, x + y) - _free(Gamma, time, 2 - x - y)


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
