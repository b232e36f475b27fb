"""The modes of each class under fractional noise: a few slow ones, and all the fast ones as one series."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import zeta

from spdecore.core.arrays import Array, blocks
from spdecore.core.errors import LimitError
from spdecore.core.limits import MAX_SLOW_MODES
from spdecore.core.parallel import checkpoint
from spdecore.gaussian.aliasing import AliasClasses
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.fractional import one_mode


@dataclass(frozen=True, eq=False)
class FractionalModes:
    """One row a class. Time is counted in steps.

    Attributes:
        hurst: The Hurst index H.
        intensities: The variance that the noise gives each slow mode in one step. It is 0 in an unused place.
        rates: Their rates z = λΔ, at most 42.
        fast_variance: The variance of all later modes, which forget their start within a step. It includes any that
            a scheme has made white.
        fast_moments: The sums of intensity · z^(−2n) over those of them that keep their dynamics, for n = 1, 2, …
    """

    hurst: float
    intensities: Array
    rates: Array
    fast_variance: Array
    fast_moments: Array

    @classmethod
    def of_terms(cls, terms: Decay, hurst: float, step: float) -> "FractionalModes":
        """The same modes as the AR(1) `terms` of white noise, with no fast ones."""
        count = len(terms.weights)
        intensities = 2 * terms.weights * terms.rates * step ** (2 * hurst - 1)
        return cls(hurst, intensities, terms.rates, np.zeros(count), np.zeros((count, one_mode.FAR_TERMS)))

    @classmethod
    def of_classes(
        cls,
        classes: AliasClasses,
        hurst: float,
        step: float,
        first: int,
        remembered: int | None = None,
        kept: int | None = None,
        riesz: float = 0.0,
    ) -> "FractionalModes":
        """The modes from `first` on, under a scheme. The noise of wave number ξ has the factor ξ^(−riesz)."""
        last = min(limit for limit in (max(classes.last_slow_mode, first - 1), remembered, kept) if limit is not None)
        terms = classes.terms(len(classes), first, last)
        slow = cls.of_terms(
            Decay(terms.weights * (terms.rates / classes.speed) ** (-riesz / 2), terms.rates), hurst, step
        )
        intensity = 2 * classes.amplitude * classes.speed ** (1 + riesz / 2) * step ** (2 * hurst - 1)

        def sums(powers: Array, until: int | None) -> Array:
            after_last = _power_sums(classes, last, powers + riesz / 2)
            beyond = 0.0 if until is None else _power_sums(classes, max(until, last), powers + riesz / 2)
            return np.asarray(intensity * np.maximum(after_last - beyond, 0.0))

        dynamic = min((limit for limit in (remembered, kept) if limit is not None), default=None)
        variance = hurst * math.gamma(2 * hurst) * sums(np.array([2 * hurst]), kept)[:, 0]
        moments = sums(2.0 * np.arange(1, one_mode.FAR_TERMS + 1), dynamic)
        return cls(hurst, slow.intensities, slow.rates, variance, moments)

    def __getitem__(self, classes: slice) -> "FractionalModes":
        columns = int(np.flatnonzero(self.intensities[classes].any(axis=0)).max(initial=-1)) + 1
        slow = self.intensities[classes, :columns], self.rates[classes, :columns]
        return FractionalModes(self.hurst, *slow, self.fast_variance[classes], self.fast_moments[classes])

    def fast_autocovariance(self, count: int) -> Array:
        """Of the fast modes together, at the lags 0..count − 1."""
        weights = self.fast_moments * one_mode.far_coefficients(self.hurst)
        exponents = 2 * self.hurst - 2.0 * np.arange(1, one_mode.FAR_TERMS + 1)
        out = np.empty((len(weights), count))
        out[:, 0] = self.fast_variance
        for part in blocks(count - 1, exponents.size):
            lags = np.arange(1.0 + part.start, 1 + part.stop)
            out[:, 1 + part.start : 1 + part.stop] = np.einsum("cn,nh->ch", weights, lags ** exponents[:, None])
        return out

    def stationary_parts(self, count: int, first: int = 0) -> tuple[Array, Array]:
        """γ(0), and γ(0) − γ(h) for h < count, of the fast modes and the slow ones from the column `first` on."""
        fast = self.fast_autocovariance(count)
        variance, variogram = self.fast_variance.copy(), fast[:, :1] - fast
        rows, columns = np.nonzero(self.intensities[:, first:])
        for part in blocks(rows.size, count):
            checkpoint()
            place = rows[part], first + columns[part]
            intensities, rates = self.intensities[place], self.rates[place]
            np.add.at(variance, rows[part], intensities * one_mode.variance(self.hurst, rates))
            each = intensities[:, None] * one_mode.variogram(self.hurst, rates, np.arange(float(count)))
            distinct, starts = np.unique(rows[part], return_index=True)
            variogram[distinct] += np.add.reduceat(each, starts)
        return variance, variogram


def _power_sums(classes: AliasClasses, last: int, powers: Array) -> Array:
    """Σ z^(−p) over the modes after `last`, for each class (down) and each power p > ½ (across).

    Each of a class's two progressions is Σ_j ((q + j)² + c)^(−p). Once (q + j)² is far above |c|, the binomial series
    in c turns the rest into values of Hurwitz's zeta function.
    """
    scale = (classes.wavenumber * classes.period) ** 2
    q, c = (classes.leading_after(last) / classes.period)[:, None], classes.Gamma / scale
    direct = max(0, math.ceil(30 * math.sqrt(abs(c)) - q.min()))
    if direct * q.size > MAX_SLOW_MODES:
        raise LimitError(f"Γ = {classes.Gamma:.3g} is too large for fractional noise. Use a smaller |theta0|.")
    total = np.zeros((q.size, powers.size))
    for part in blocks(direct, total.size):
        total += (((q + np.arange(part.start, part.stop)) ** 2 + c)[..., None] ** -powers).sum(axis=1)
    ratio = abs(c) / (q.min() + direct) ** 2
    coefficients = np.ones(powers.size)
    for order in range(1 + (math.ceil(-36 / math.log(ratio)) if ratio else 0)):
        total += coefficients * zeta(2 * (powers + order), q + direct)
        coefficients *= -c * (powers + order) / (order + 1)
    return np.asarray((total[: len(classes)] + total[len(classes) :]) * (classes.speed * scale) ** -powers)
