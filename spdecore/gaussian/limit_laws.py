"""The normal laws that the quadratic variations tend to on a fine grid."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from scipy.special import zeta

from spdecore.core.arrays import Array
from spdecore.models.on_box import PowerLaw

#: Correlations are added up to this lag, and by their power law beyond.
_DIRECT_LAGS = 2000


@dataclass(frozen=True, eq=False)
class Variation:
    """A quadratic variation as Σ_c weights[c] · (a sum of squares of class c), and its limit law if one is known."""

    weights: Array
    limit: float | None
    limit_variance: float | None

    @classmethod
    def of_increments(cls, weights: Array, limit: float, increments: int, exponent: float) -> "Variation":
        """A mean of so many squared increments, whose variance grows as their length to the power `exponent`.

        From an exponent of 3/2 on, their correlations reach too far for a normal limit.
        """
        return cls(weights, limit, variance_factor(exponent) * limit**2 / increments if exponent < 1.5 else None)


def rough_temporal_limit(law: PowerLaw, dim: int) -> float:
    """The limit of E(X(t + Δ) − X(t))²/Δ^β for β = (decay − dim)/order between 0 and 1.

    A mode adds (q/λ)(1 − e^(−λΔ)), and for a short step the sum over the modes becomes an integral.
    """
    beta = (law.decay - dim) / law.order
    # The length or the area of the unit sphere in k, over (2π)^dim, is 1/(π·dim) in both dimensions.
    return float(law.size * law.stiffness**beta * math.gamma(1 - beta) / (math.pi * dim * law.order * beta))


def rough_spatial_limit(law: PowerLaw) -> float:
    """The limit of E(X(x + δ) − X(x))²/δ^(decay − 1) in one dimension, for a decay between 1 and 3."""
    return law.size / (2 * math.gamma(law.decay) * math.sin(math.pi * (law.decay - 1) / 2))


def temporal_limit(sigma2: float, theta2: float, hurst: float = 0.5) -> float:
    """The limit of the temporal variation in one dimension. Under white noise it is σ²/√(πθ₂)."""
    beta = 2 * hurst - 0.5
    noise = math.gamma(2 * hurst + 1) * math.sin(math.pi * hurst)
    return sigma2 * noise / (2 * math.sqrt(2 * theta2) * math.gamma(1 + beta) * math.sin(math.pi * beta / 2))


def increment_correlation(exponent: float, lag: Array) -> Array:
    """c_j = ½(|j + 1|^β + |j − 1|^β) − |j|^β, between increments whose variance grows as their length^β."""
    return np.asarray((np.abs(lag + 1) ** exponent + np.abs(lag - 1) ** exponent) / 2 - np.abs(lag) ** exponent)


@functools.lru_cache(maxsize=256)
def variance_factor(exponent: float) -> float:
    """2 Σ c_j² over all integers j, for an exponent below 3/2. It exceeds 2 because increments are correlated."""
    near = increment_correlation(exponent, np.arange(1.0, _DIRECT_LAGS))
    far = (exponent * (exponent - 1) / 2) ** 2 * zeta(4 - 2 * exponent, _DIRECT_LAGS)
    return float(2 + 4 * (near @ near + far))


#: B = 2.3574874483…, the factor under white noise.
TEMPORAL_VARIANCE_FACTOR = variance_factor(0.5)
