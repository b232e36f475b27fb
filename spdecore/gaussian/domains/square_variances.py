"""The variance of each whole class on the square.

Its sum over the modes converges like K^(−2α), so it is not added up. By λ^(−1−α) = ∫₀^∞ u^α e^(−λu) du / Γ(1 + α)
it is an integral of ϑ_{m₁}(u) ϑ_{m₂}(u), where ϑ_m(u) = Σ e^(−(π²l² + Γ/2)u) over the modes l of one axis's class m.
For all classes at once that is one matrix product.
"""

import math

import numpy as np
from scipy.special import erfc

from spdecore.core.arrays import Array
from spdecore.gaussian.aliasing import BERNOULLI, AliasClasses
from spdecore.models.heat_kernel import GONE
from spdecore.models.square import SquareHeatEquation

#: The step of the trapezoid rule in log u, and how far below every scale of the integrand it starts.
_STEP, _DEPTH = 0.25, 30.0
#: Either form of ϑ needs this many terms.
_TERMS = 13
#: A class that is cut off after more modes than this is the whole one less a tail.
_MOST_DIRECT = 48


def class_variances(model: SquareHeatEquation, axis: AliasClasses, kept: int | None, lag: float = 0.0) -> Array:
    """A matrix over (m₁, m₂), of the modes with neither index above `kept`. With a `lag`, their autocovariances."""
    alpha = model.smoothing
    finest = (math.pi * max(axis.period, kept or 0)) ** 2 + abs(model.Gamma)
    u = np.exp(np.arange(-math.log(finest) - _DEPTH, math.log(GONE / (2 * math.pi**2 + model.Gamma)) + 1, _STEP))
    weights = _STEP * u ** (1 + alpha)
    # Below the first node the integrand is a plain power of u, so the other nodes form a geometric series.
    weights[0] /= -math.expm1(-_STEP * (alpha if kept is None and not lag else 1 + alpha))
    sums = _theta_sums(axis, u[:, None] + model.theta2 * lag, kept)
    scale = model.sigma2 / (2 * math.gamma(1 + alpha) * model.theta2 ** (1 + alpha))
    # Not a matrix product, whose last digits would depend on the threads of the BLAS.
    return np.asarray(scale * np.einsum("um,un->mn", weights[:, None] * sums, sums))


def _theta_sums(axis: AliasClasses, u: Array, kept: int | None) -> Array:
    """ϑ_m(u) for each u (down) and each class (across)."""
    M = axis.period // 2
    if kept is not None and kept <= _MOST_DIRECT * M:
        return _direct(axis, u, kept)
    early = u[:, 0] * M**2 < 0.1
    sums = np.empty((u.size, len(axis)))
    sums[~early] = _direct(axis, u[~early], min(_TERMS * M, kept or _TERMS * M))
    # Poisson's summation formula, for short times.
    u, n = u[early], np.arange(_TERMS)
    images = np.where(n > 0, 2.0, 1.0) * np.exp(-(n**2) / (4 * M**2 * u))
    whole = np.einsum("un,nm->um", images, np.cos(math.pi / M * np.outer(n, axis.first))) / (
        2 * M * np.sqrt(math.pi * u)
    )
    if kept is not None:
        whole -= _gaussian_tails(axis, u, kept)
    sums[early] = whole * np.exp(-axis.Gamma * u)
    return sums


def _direct(axis: AliasClasses, u: Array, last: int) -> Array:
    sums = np.zeros((u.size, len(axis)))
    for modes in axis.modes(len(axis), last).T:
        sums += np.exp(-u * axis.eigenvalues(modes)) * (modes <= last)
    return sums


def _gaussian_tails(axis: AliasClasses, u: Array, last: int) -> Array:
    """Σ e^(−π²l²u) over the modes after `last`, by the Euler-Maclaurin formula along each of the two progressions."""
    root = math.pi * np.sqrt(u)
    x, step = root * axis.leading_after(last), root * axis.period
    corrections = np.full(x.shape, 0.5)
    # The derivatives of e^(−x²) are Hermite's polynomials times it.
    even, odd = np.ones(x.shape), 2 * x
    for k, bernoulli in enumerate(BERNOULLI, start=1):
        corrections += bernoulli / math.factorial(2 * k) * step ** (2 * k - 1) * odd
        even = 2 * x * odd - 2 * (2 * k - 1) * even
        odd = 2 * x * even - 4 * k * odd
    tails = math.sqrt(math.pi) / (2 * step) * erfc(x) + corrections * np.exp(-(x**2))
    return np.asarray(tails[:, : len(axis)] + tails[:, len(axis) :])
