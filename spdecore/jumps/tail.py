"""The tail Γ(−β, u) = ∫_u^∞ v^(−1−β) e^(−v) dv and its inverse. SciPy's incomplete gamma function needs β < 0.

Both work with w = log u, because the sizes in a gamma series fall exponentially.
"""

import math

import numpy as np
from scipy.special import exprel, factorial

from spdecore.core.arrays import Array, blocks
from spdecore.core.cache import cached

#: Quadrature serves above u = 2 and a power series below. Each is then good to about 10⁻¹³.
_SPLIT = math.log(2)
_NODES, _TERMS = 48, 24


def tail(beta: float, w: Array) -> Array:
    """Γ(−β, e^w) for a vector w. It is infinite where it overflows."""
    values = np.empty(w.shape)
    for block in blocks(w.size, _NODES):
        part, large = w[block], w[block] >= _SPLIT
        values[block][large] = _quadrature(beta, part[large])
        values[block][~large] = _series(beta, part[~large])
    return values


def inverse_tail(beta: float, y: Array) -> Array:
    """The w at which `tail` is y. Where e^w would underflow, or the tail never gets to y, it is −800."""
    target = np.log(np.maximum(y, 1e-280))
    if beta < 0:
        return np.log(-target, out=np.full(y.shape, -800.0), where=target < 0)
    logs, table = _table(beta)
    w: Array = np.interp(target, logs, table)
    for _ in range(2):  # Newton's method on log Γ, which is concave in w
        value = tail(beta, w)
        w = np.maximum(w + (np.log(value) - target) * value * np.exp(beta * w + np.exp(w)), table[-1])
    return w


@cached
def _table(beta: float) -> tuple[Array, Array]:
    """Increasing values of log Γ, and their w."""
    w = np.concatenate([np.linspace(6.5, -1, 400, endpoint=False), -np.geomspace(1, 600 / max(beta, 0.75), 400)])
    return np.log(tail(beta, w)), w


@cached
def _laguerre() -> tuple[Array, Array]:
    return np.polynomial.laguerre.laggauss(_NODES)


def _quadrature(beta: float, w: Array) -> Array:
    # Sums along rows, not matrix products: a jump's size must not depend on which others are computed with it.
    nodes, weights = _laguerre()
    u = np.exp(w)
    return np.asarray(np.exp(-u) * (weights * (u[:, None] + nodes) ** (-1 - beta)).sum(axis=1))


def _series(beta: float, w: Array) -> Array:
    """The tail at 2, plus the integral from u to 2 term by term. `exprel` carries it through whole β."""
    k = np.arange(_TERMS)
    length = _SPLIT - w
    coefficients = (-1.0) ** k / factorial(k) * 2.0 ** (k - beta)
    with np.errstate(over="ignore", invalid="ignore"):
        inner = length * (coefficients * exprel((beta - k) * length[:, None])).sum(axis=1)
    return np.where(np.isnan(inner), np.inf, inner + _quadrature(beta, np.array([_SPLIT])))
