"""One mode under fractional noise: dS = −zS dt + dB, for a fractional Brownian motion B.

Time is counted in steps. The stationary mode has the autocovariance r(h) = z^(−2H) ρ(zh).
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.special import binom, factorial, gamma, gammaincc, hyp1f1

from spdecore.core.arrays import Array
from spdecore.core.cache import cached

#: ρ is a power series below the first of these, and an asymptotic series from the second on.
_NEAR, _FAR = 3.0, 40.0
_NEAR_TERMS = 16
FAR_TERMS = 10
#: From this lag on, so many terms of a series in 1/h² give the covariance of the innovations to rounding.
_LONG_LAG, _LONG_LAG_TERMS = 8, 10
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)


def variance(hurst: float, rates: Array) -> Array:
    """r(0) = HΓ(2H) z^(−2H)."""
    return np.asarray(hurst * math.gamma(2 * hurst) * rates ** (-2 * hurst))


def far_coefficients(hurst: float) -> Array:
    """The b_n of r(h) ≈ Σ_{n≥1} b_n z^(−2n) h^(2H − 2n), which holds to rounding for zh ≥ 40."""
    orders = 2 * np.arange(1, FAR_TERMS + 1)
    return np.asarray(binom(2 * hurst, orders) * factorial(orders) / 2)


def variogram(hurst: float, rates: Array, lags: Array, without_cosh: NDArray[np.bool_] | None = None) -> Array:
    """r(0) − r(h), with the `lags` along a new last axis.

    ρ holds a multiple of cosh z, which cancels exactly in any covariance from zero and in that of the innovations.
    For the modes marked `without_cosh`, whose zh must stay below 3, it is left out, and r(0) is then 0.
    """
    z = rates[..., None] * lags
    at_zero, lost = hurst * math.gamma(2 * hurst), np.empty(z.shape)
    near, far = z < _NEAR, z >= _FAR
    between = ~(near | far)
    lost[near] = _series(hurst, z[near])
    with_cosh = near if without_cosh is None else near & ~without_cosh[..., None]
    lost[with_cosh] -= 2 * at_zero * np.sinh(z[with_cosh] / 2) ** 2
    lost[between] = at_zero - _closed_form(hurst, z[between])
    lost[far] = at_zero - z[far] ** (2 * hurst) * _polynomial(far_coefficients(hurst), z[far] ** -2.0)
    return np.asarray(lost * rates[..., None] ** (-2 * hurst))


def innovation_covariance(hurst: float, rates: Array, count: int) -> Array:
    """The autocovariance of η_i = S(i + 1) − e^(−z) S(i) at the lags 0..count − 1, one row a mode."""
    short, moments = _innovation_terms(hurst, rates)
    long = np.einsum("mn,nh->mh", moments, _falling_powers(hurst, count))
    return np.hstack([short, long])[:, :count]


def innovation_spectra(hurst: float, rates: Array, span: int) -> tuple[Array, Array]:
    """The eigenvalues of that autocovariance on a circle of 2·`span` times, and the innovations' variances.

    Every mode's autocovariance combines the same few sequences, so those are transformed once for all modes.
    """
    short, moments = _innovation_terms(hurst, rates)
    return np.hstack([short, moments]) @ _term_spectra(hurst, span), short[:, 0]


def _innovation_terms(hurst: float, rates: Array) -> tuple[Array, Array]:
    """For each mode, the autocovariance at the lags below `_LONG_LAG`, and the weights of `_falling_powers` beyond."""
    slow, a = rates < 1 - 1e-9, np.exp(-rates)[:, None]
    at_zero = np.where(slow, 0.0, variance(hurst, rates))[:, None]
    r = at_zero - variogram(hurst, rates, np.array([1.0, 0, 1, 2, 3]), slow)
    out = np.empty((rates.size, _LONG_LAG))
    out[:, :3] = (1 + a**2) * r[:, 1:4] - a * (r[:, 2:] + r[:, :3])
    # That difference cancels at long lags. It equals H(2H − 1) ∫₋₁¹ e^(−z) sinh(z(1 − |w|))/z · |h + w|^(2H − 2) dw.
    w, z = (_NODES + 1) / 2, rates[:, None]
    weights = hurst * (2 * hurst - 1) * _WEIGHTS / 2 * np.exp(-z * w) * -np.expm1(-2 * z * (1 - w)) / (2 * z)
    power, h = 2 * hurst - 2, np.arange(3.0, _LONG_LAG)
    out[:, 3:] = np.einsum("mw,wh->mh", weights, (h + w[:, None]) ** power + (h - w[:, None]) ** power)
    # Further out, the binomial series of (h ± w)^power leaves only a few moments of w to integrate.
    orders = 2 * np.arange(_LONG_LAG_TERMS)
    moments = 2 * binom(power, orders) * np.einsum("mw,nw->mn", weights, w ** orders[:, None])
    return out, moments


@cached
def _falling_powers(hurst: float, count: int) -> Array:
    """h^(2H − 2 − 2n), with n down and the lags h from `_LONG_LAG` up to `count` across."""
    h = np.arange(float(_LONG_LAG), count)
    return np.asarray(h ** (2 * hurst - 2) * np.vander(h**-2, _LONG_LAG_TERMS, increasing=True).T.copy())


@cached
def _term_spectra(hurst: float, span: int) -> Array:
    """The cosine transforms of a 1 at each short lag, and then of each of the `_falling_powers`."""
    terms = np.zeros((_LONG_LAG + _LONG_LAG_TERMS, span + 1))
    terms[:_LONG_LAG] = np.eye(_LONG_LAG, span + 1)
    terms[_LONG_LAG:, _LONG_LAG:] = _falling_powers(hurst, span + 1)
    return np.asarray(fft.dct(terms, type=1, overwrite_x=True))


def _series(hurst: float, z: Array) -> Array:
    """½Γ(2H + 1) Σ_{n≥0} z^(2H + 2n)/Γ(2H + 2n + 1)."""
    coefficients = math.gamma(2 * hurst + 1) / (2 * gamma(2 * hurst + 1 + 2 * np.arange(1, _NEAR_TERMS)))
    return np.asarray(z ** (2 * hurst) * (0.5 + _polynomial(coefficients, z * z)))


def _closed_form(hurst: float, z: Array) -> Array:
    incomplete = math.gamma(2 * hurst) * (np.exp(-z) + np.exp(z) * gammaincc(2 * hurst, z))
    return np.asarray(hurst / 2 * incomplete - z ** (2 * hurst) / 4 * hyp1f1(1, 2 * hurst + 1, -z))


def _polynomial(coefficients: Array, x: Array) -> Array:
    """Σ_{n≥1} coefficients[n − 1] · xⁿ."""
    total = np.zeros(x.shape)
    for coefficient in coefficients[::-1]:
        total += coefficient
        total *= x
    return total
