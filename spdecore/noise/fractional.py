"""Fractional and bifractional Brownian motion, both exact at the grid times."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from spdecore.core import checks
from spdecore.core.arrays import Array
from spdecore.core.cache import cached
from spdecore.core.errors import ParameterError
from spdecore.core.seeds import Seed, resolve_seed, stream
from spdecore.noise.embedding import Embedding

MAX_STEPS = 20_000_000
#: The bifractional motion has no stationary increments, so it takes an N × N matrix.
MAX_BIFRACTIONAL_STEPS = 3000


def fractional_motion(H: float, N: int, T: float = 1.0, *, seed: Seed = None) -> Array:
    """Fractional Brownian motion with Hurst index 0 < H < 1, at the N + 1 times iT/N.

    Its covariance is (t^2H + s^2H − |t − s|^2H)/2, and H = ½ is Brownian motion. The increments
    are drawn by circulant embedding, for O(N log N).

    Args:
        H: The Hurst index, which is also the Hölder exponent.
        N: The number of steps.
        T: The last time.
        seed: A non-negative integer or a NumPy `Generator`. By default, a fresh one.

    Returns:
        The N + 1 values. The first is 0.

    Examples:
        >>> fractional_motion(H=0.25, N=1000, seed=1).shape
        (1001,)
    """
    H, N, T = _hurst(H), checks.integer("N", N, 1, MAX_STEPS), checks.positive("T", T)
    embedding = Embedding.shortest(N)
    amplitudes = embedding.stationary_amplitudes(_increment_covariance(H, embedding.span)[None])
    normals = stream(resolve_seed(seed)).standard_normal((1, embedding.normals))
    return _path(embedding.series(amplitudes, normals)[0, :N], (T / N) ** H)


def bifractional_motion(H: float, K: float, N: int, T: float = 1.0, *, seed: Seed = None) -> Array:
    """Bifractional Brownian motion with 0 < H < 1 and 0 < K ≤ 1, at the N + 1 times iT/N.

    Its covariance is `bifractional_covariance` and its Hölder exponent HK. With H = K = ½ it is,
    up to a factor, the heat equation on the line at one position.

    Args:
        H: The first index.
        K: The second. K = 1 gives fractional Brownian motion.
        N: The number of steps, at most 3,000.
        T: The last time.
        seed: A non-negative integer or a NumPy `Generator`. By default, a fresh one.

    Returns:
        The N + 1 values. The first is 0.

    Examples:
        >>> bifractional_motion(H=0.5, K=0.5, N=100, seed=1).shape
        (101,)
    """
    H, K, T = _hurst(H), _second_index(K), checks.positive("T", T)
    N = checks.integer("N", N, 1, MAX_BIFRACTIONAL_STEPS)
    return _path(_increment_factor(H, K, N) @ stream(resolve_seed(seed)).standard_normal(N), (T / N) ** (H * K))


def bifractional_covariance(H: float, K: float, t: ArrayLike, s: ArrayLike) -> Array:
    """The covariance of `bifractional_motion`, 2^(−K) ((t^2H + s^2H)^K − |t − s|^2HK).

    Args:
        H: The first index, with 0 < H < 1.
        K: The second, with 0 < K ≤ 1. K = 1 gives the covariance of `fractional_motion`.
        t: Times, from 0 on.
        s: The other times. They broadcast against `t`.

    Returns:
        The covariance of the values at `t` and at `s`.

    Examples:
        >>> float(bifractional_covariance(H=0.5, K=1.0, t=2.0, s=3.0))  # Brownian motion: min(t, s)
        2.0
    """
    H, K = _hurst(H), _second_index(K)
    t, s = checks.array("t", t, 0, 1e60), checks.array("s", s, 0, 1e60)
    checks.broadcast(t=t, s=s)
    return np.asarray(((t ** (2 * H) + s ** (2 * H)) ** K - np.abs(t - s) ** (2 * H * K)) / 2**K)


def _increment_covariance(H: float, span: int) -> Array:
    """The second difference of h^2H / 2 at h = 0, …, span, without its cancellation at long lags."""
    h = np.arange(2.0, span + 1)
    later = h ** (2 * H) * (np.expm1(2 * H * np.log1p(1 / h)) + np.expm1(2 * H * np.log1p(-1 / h))) / 2
    return np.append([1.0, 2 ** (2 * H - 1) - 1], later)


@cached
def _increment_factor(H: float, K: float, N: int) -> Array:
    """A square root of the covariance of N unit steps, which is far better conditioned than that of the values."""
    t = np.arange(N + 1.0)
    covariance = np.diff(np.diff(bifractional_covariance(H, K, t[:, None], t), axis=0), axis=1)
    try:
        return np.asarray(linalg.cholesky(covariance, lower=True))
    except linalg.LinAlgError:  # HK is so near 1 that the path is a straight line to rounding error
        variances, directions = linalg.eigh(covariance)
        return np.asarray(directions * np.sqrt(np.maximum(variances, 0.0)))


def _path(increments: Array, scale: float) -> Array:
    return np.append(0.0, scale * np.cumsum(increments))


def _hurst(H: float) -> float:
    if not 0 < checks.real("H", H) < 1:
        raise ParameterError(f"H must lie strictly between 0 and 1, not {H}.")
    return checks.positive("H", H)


def _second_index(K: float) -> float:
    if not 0 < checks.real("K", K) <= 1:
        raise ParameterError(f"K must be above 0 and at most 1, not {K}.")
    return checks.positive("K", K)
