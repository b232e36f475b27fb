"""The sampling error of power variations, from the correlations between increments of the heat equation.

At small scales these are the same on any domain, and depend only on c = θ₂Δ/δ². In grid units the
covariance h steps and k positions apart is a constant less |k|/2 + H(ch, k), where
H(τ, k) = √τ · ierfc(|k|/√(4τ)).
"""

import math

import numpy as np
from scipy.special import erfc

from spdecore.core.arrays import Array

#: This many √(θ₂Δ) from a fixed end, an increment in time has lost under 0.03% of its variance.
END_MARGIN = 2.5
#: Distances in units of √(θ₂Δ), the length that heat diffuses in one time step. Beyond them nothing is correlated.
DISTANCES = np.linspace(0, 12, 481)
#: Outside this range of c, neighbours are as good as independent, or as good as equal.
_C_RANGE = (1e-12, 1e16)


def correlation(c: float, h: Array, k: Array) -> Array:
    """The correlation of two increments in time that are h steps and k positions apart."""
    c = float(np.clip(c, *_C_RANGE))
    later, now, earlier = (heat_spread(c * np.abs(h + shift), k) for shift in (1, 0, -1))
    return np.asarray((later - 2 * now + earlier) / (2 * math.sqrt(c / math.pi)))


def correlation_means(c: float, steps: int, sites: int) -> tuple[float, float]:
    """The means of ρ² and of ρ⁴ over all pairs of increments in time, at so many steps and adjacent sites."""
    (h, in_time), (k, in_space) = _pairs(steps), _pairs(sites)
    squared = correlation(c, h[:, None], k) ** 2
    return float(in_time @ squared @ in_space), float(in_time @ squared**2 @ in_space)


def quartic_error(c: float, steps: int, sites: int) -> float:
    """The relative standard deviation of the mean of (Δ_t X)⁴ over so many steps at so many adjacent sites."""
    second, fourth = correlation_means(c, steps, sites)
    # For standard normals, Cov(X⁴, Y⁴) = 72ρ² + 24ρ⁴ and E X⁴ = 3.
    return math.sqrt(72 * second + 24 * fourth) / 3


def covariance_of_sums(weights: Array, x: Array, covariance: Array) -> Array:
    """The variance of each weighted sum (down) of statistics at the sites `x`, whose `covariance` is by distance."""
    variance = covariance[0] * np.sum(weights**2, axis=1)
    for offset in range(1, x.size):
        distances = x[offset:] - x[:-offset]
        if distances.min() >= DISTANCES[-1]:
            break
        variance += 2 * (weights[:, offset:] * weights[:, :-offset]) @ np.interp(distances, DISTANCES, covariance)
    return np.asarray(variance)


def spatial_error(c: float, times: int, intervals: int) -> float:
    """The relative standard deviation of the mean of (Δ_x X)² over so many intervals at so many times."""
    (h, in_time), (k, in_space) = _pairs(times), _pairs(intervals)
    tau = float(np.clip(c, *_C_RANGE)) * h[:, None]
    rho = (k == 0) + heat_spread(tau, k + 1) - 2 * heat_spread(tau, k) + heat_spread(tau, np.abs(k - 1))
    return math.sqrt(2 * in_time @ rho**2 @ in_space)


def heat_spread(tau: Array, k: Array) -> Array:
    """H(τ, k)."""
    z = k / np.sqrt(4 * np.maximum(tau, 1e-100))
    return np.asarray(np.sqrt(tau) * (np.exp(-(z**2)) / math.sqrt(math.pi) - z * erfc(z)))


def _pairs(count: int) -> tuple[Array, Array]:
    """Lags, and the share of all pairs among `count` points that each stands for. Long lags are thinned."""
    lags = np.unique(np.append(0.0, np.round(count ** np.linspace(0, 1, math.ceil(6 * math.log(count)) + 2))))
    shares = np.gradient(lags) * 2 * (count - lags)
    shares[0] = count
    return lags[:-1], shares[:-1] / shares.sum()
