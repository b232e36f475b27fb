"""The alias classes of a heat equation, whose variances have closed forms.

This is the quick way for λ = θ₂(k² + Γ) under white noise. A class's slow modes are listed, and the variance of all
later ones is a sum of 1/(x² + c), which the Euler-Maclaurin formula gives. `modal_terms` does the same for any
equation.
"""

import math
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import LimitError
from spdecore.core.limits import MAX_SLOW_MODES
from spdecore.gaussian.circles import Circles
from spdecore.gaussian.decay import FORGOTTEN, Decay

#: These classes carry the look of a sample. They keep one sampler even when they are white, so
#: that no move of a parameter can draw them anew.
ALWAYS_CORRELATED = 16
#: A tail is summed term by term this far, and by Euler-Maclaurin beyond, to about 1e-15.
_DIRECT_TERMS = 12
BERNOULLI = (1 / 6, -1 / 30, 1 / 42, -1 / 30, 5 / 66, -691 / 2730)


@dataclass(frozen=True, eq=False)
class AliasClasses:
    """Class c holds the modes l ≡ ±first[c] modulo `period`, and `first` never falls.

    Mode l is an Ornstein-Uhlenbeck process. Over one time step it decays by e^(−r), where
    r = speed · (wavenumber² l² + Gamma), and its variance is amplitude / (wavenumber² l² + Gamma).

    With insulated or periodic ends, `first` may be 0 or period/2. Such a class holds each of its modes twice, once
    for each sign, and mode 0 once. For Gamma = 0 that mode never decays and has no stationary variance, so
    `terms` and `tail` leave it out.
    """

    first: Integers
    period: int
    wavenumber: float
    Gamma: float
    speed: float
    amplitude: float

    def __len__(self) -> int:
        return self.first.size

    @property
    def last_slow_mode(self) -> int:
        """The last mode that remembers the previous time step. Later ones are white to double precision."""
        return self.last_mode_with(FORGOTTEN)

    def last_mode_with(self, rate: float) -> int:
        """The last mode whose λΔ is at most `rate`."""
        return int(math.sqrt(max(rate / self.speed - self.Gamma, 0.0)) / self.wavenumber)

    @property
    def correlated(self) -> int:
        """How many leading classes are embedded. The true solution decides, so that all schemes share their normals."""
        return max(self.count_with(self.last_slow_mode), min(len(self), ALWAYS_CORRELATED))

    def circles(self, N: int) -> Circles:
        """The circles in which the true solution embeds them."""
        return Circles.of(N, self.rates(self.first[: self.correlated]))

    def count_with(self, last: int) -> int:
        """How many classes hold a mode up to `last`. They are the leading ones."""
        return int(np.searchsorted(self.first, min(last, self.period), side="right"))

    def modes(self, count: int, last: int) -> Integers:
        """The modes of the first `count` classes, rising along each row, in columns enough to reach `last`."""
        column = np.arange(2 * last // self.period + 1)
        first = self.first[:count, None]
        # m, period − m, period + m, 2·period − m, …
        periods = (column + 1) // 2
        return periods * self.period + np.where(column % 2, -first, first)

    def rates(self, modes: Integers) -> Array:
        """λ_l Δ for each mode."""
        return self.speed * self.eigenvalues(modes)

    def terms(self, count: int, first: int, last: int) -> Decay:
        """The autocovariance of the modes `first` to `last`, in each of the first `count` classes."""
        if last > MAX_SLOW_MODES:
            raise LimitError(
                f"The time step is so short (diffusivity × T/N = {self.speed:.3g}) that {last:,} modes outlive it, "
                f"above the limit of {MAX_SLOW_MODES:,}. Raise T or the diffusivity, or lower N."
            )
        first = max(first, 0 if self.Gamma > 0 else 1)
        modes = self.modes(count, last)
        if first > 1:
            modes = modes[:, np.searchsorted(modes.max(axis=0), first) :]
        eigenvalues = self.eigenvalues(np.maximum(modes, first))
        variances = np.where((modes >= first) & (modes <= last), self.amplitude / eigenvalues, 0.0)
        return Decay(variances, self.speed * eigenvalues)

    def tail(self, last: int) -> Array:
        """The variance of the modes after `last`, in each class."""
        leading = self.leading_after(last)
        total = np.zeros(leading.size)
        for j in range(_DIRECT_TERMS):
            total += 1 / self.eigenvalues(leading + j * self.period)
        # Counted in periods, the eigenvalue of a later mode is scale · (x² + c), and x goes up in steps of 1.
        scale = (self.wavenumber * self.period) ** 2
        total += _euler_maclaurin(leading / self.period + _DIRECT_TERMS, self.Gamma / scale) / scale
        of_first_progression, of_second = total[: len(self)], total[len(self) :]
        return self.amplitude * (of_first_progression + of_second)

    def leading_after(self, last: int) -> Integers:
        """A class is two progressions of modes. Where they go on after `last`: every first one, then every second."""
        offsets = np.concatenate([self.first, self.period - self.first])
        modes_so_far = (min(last, 2**62) - offsets) // self.period + 1
        return np.asarray(offsets + modes_so_far * self.period)

    def eigenvalues(self, modes: Integers) -> Array:
        """λ_l/θ₂ for each mode."""
        return (self.wavenumber * modes) ** 2 + self.Gamma


def _euler_maclaurin(x: Array, c: float) -> Array:
    """Σ_{j≥0} f(x + j) for f(x) = 1/(x² + c) and large x. Unlike a series in c, it holds for any c > −1.

    The sum is the integral of f from x on, plus f/2, less Bernoulli's numbers times the odd derivatives of f.
    """
    root = math.sqrt(abs(c))
    inverse_tangent = np.arctan if c > 0 else np.arctanh
    integral = 1 / x if root < 1e-8 else inverse_tangent(root / x) / root
    f = 1 / (x * x + c)
    total: Array = integral + f / 2
    # The Taylor coefficients of f about x. Since (x² + c)·f = 1, each follows from the two before it.
    slope = -2 * x * f
    even, odd = f, slope * f
    for k, bernoulli in enumerate(BERNOULLI, start=1):
        total -= bernoulli / (2 * k) * odd
        even = slope * odd - f * even
        odd = slope * even - f * odd
    return total
