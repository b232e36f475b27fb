"""Sums of decaying exponentials, one sum for each class, at every lag.

Both the autocovariance of a class and the decay of a starting profile are such sums, Σ_j w_j·a_j^h. A class may have
thousands of terms and be wanted at a million lags, so two things keep the cost down:

- The lags are taken in runs, each about as long as the lag that it begins at. Within a run, all terms that have
  already decayed below double precision are skipped.
- Over such a run the sum is so smooth that a few Chebyshev nodes fix it. A long run of many terms is interpolated.

Tables are [class, term], and results are [class, lag].
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from spdecore.core.arrays import Array, blocks

#: e^(−42) is below double precision: a term that has decayed this far is gone.
FORGOTTEN = 42.0

#: Between a lag and its double, this many Chebyshev nodes carry any such sum to rounding error.
_NODES = chebyshev.chebpts1(22)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _NODES.size - 1))
_LONGEST_RUN = 2**14
#: A run of fewer terms than this would cost more in Python than in arithmetic.
_FEWEST_TERMS = 2**12


@dataclass(frozen=True, eq=False)
class Decay:
    """The sums Σ_j weights[c, j] · a[c, j]^h, for each class c, where |a| = e^(−rates).

    a is negative where `negative` says so, and that term alternates in sign. Terms are skipped at the lags where
    they are forgotten, which works best with slow terms first.
    """

    weights: Array
    rates: Array
    negative: NDArray[np.bool_] | None = None

    def __getitem__(self, classes: slice) -> "Decay":
        negative = None if self.negative is None or not self.negative[classes].any() else self.negative[classes]
        return Decay(self.weights[classes], self.rates[classes], negative)

    @property
    def coefficients(self) -> Array:
        """The a of each term."""
        sizes = np.exp(-self.rates)
        return sizes if self.negative is None else np.where(self.negative, -sizes, sizes)

    def by_sign(self) -> tuple["Decay", "Decay | None"]:
        """The terms with a ≥ 0, and any others with |a| in place of a."""
        if self.negative is None:
            return self, None
        steady, alternating = (
            Decay(self.weights * chosen, np.where(chosen, self.rates, 2 * FORGOTTEN))
            for chosen in (~self.negative, self.negative)
        )
        return steady, alternating

    def after(self, steps: int) -> "Decay | None":
        """What is left so many steps later, without the columns that are gone. None if nothing is."""
        weights = self.weights * self.coefficients**steps
        alive = np.abs(weights).max(axis=0) > np.exp(-FORGOTTEN) * np.abs(weights).max()
        if not alive.any():
            return None
        return Decay(
            weights[:, alive], self.rates[:, alive], None if self.negative is None else self.negative[:, alive]
        )

    def remaining(self, count: int) -> Array:
        """The sums at h = 0, …, count − 1, one row a class."""
        steady, alternating = self.by_sign()
        if alternating is not None:
            return steady.remaining(count) + alternating_signs(count) * alternating.remaining(count)
        out = np.zeros((len(self.weights), count))
        out[:, 0] = self.weights.sum(axis=1)
        for rows, _, lags, values in self._runs(np.exp, count):
            out[:rows, lags] = values
        return out

    def lost(self, count: int) -> Array:
        """The sums at 0 less the sums at h, without the cancellation of that subtraction."""
        steady, alternating = self.by_sign()
        if alternating is not None:
            # At an odd lag an alternating term has lost w + w|a|^h, which is 2w less what a steady one has lost.
            lost = alternating.lost(count)
            lost[:, 1::2] = 2 * alternating.weights.sum(axis=1, keepdims=True) - lost[:, 1::2]
            return steady.lost(count) + lost
        out = np.zeros((len(self.weights), count))
        out[:, 1:] = self.weights.sum(axis=1, keepdims=True)
        for rows, columns, lags, values in self._runs(np.expm1, count):
            already_forgotten = self.weights[:rows, columns:].sum(axis=1, keepdims=True)
            out[:rows, lags] = already_forgotten - values
        return out

    def _runs(self, exp: np.ufunc, count: int) -> Iterator[tuple[int, int, slice, Array]]:
        """Σ weights · exp(−rates · lag), run by run, for the lags from 1 to count − 1.

        Yields:
            How many leading rows and columns are not yet forgotten, the run of lags, and their sums over it.
        """
        row_rates = _least_from_here_on(self.rates.min(axis=1, initial=np.inf))
        column_rates = _least_from_here_on(self.rates.min(axis=0, initial=np.inf))
        first = 1
        while first < count:
            fastest_alive = FORGOTTEN / first
            rows = int(row_rates.searchsorted(fastest_alive, "right"))
            columns = int(column_rates.searchsorted(fastest_alive, "right"))
            if rows == 0:
                return
            weights, rates = self.weights[:rows, :columns], self.rates[:rows, :columns]
            stop = min(2 * first, first + _LONGEST_RUN, count)
            is_long = min(columns, stop - first) > _NODES.size
            if is_long and row_rates[0] >= 0:  # the nodes cannot carry a term that grows
                values = _interpolated_sum(exp, weights, rates, first, stop)
            else:
                stop = min(max(stop, first + _FEWEST_TERMS // weights.size), count)
                values = _sum(exp, weights, rates, np.arange(first, stop, dtype=float))
            yield rows, columns, slice(first, stop), values
            first = stop


def alternating_signs(count: int) -> Array:
    """1, −1, 1, …"""
    return np.where(np.arange(count) % 2, -1.0, 1.0)


def _least_from_here_on(rates: Array) -> Array:
    """The least of the rates from each place to the end. These never fall, so they can be searched."""
    return np.minimum.accumulate(rates[::-1])[::-1]


def _interpolated_sum(exp: np.ufunc, weights: Array, rates: Array, first: int, stop: int) -> Array:
    """`_sum` at the lags from `first` to `stop` − 1, from its values at the Chebyshev nodes between them."""
    nodes = first + (_NODES + 1) / 2 * (stop - 1 - first)
    series = np.einsum("cj,nj->cn", _sum(exp, weights, rates, nodes), _TO_COEFFICIENTS)
    polynomials = chebyshev.chebvander(np.linspace(-1, 1, stop - first), _NODES.size - 1)
    return np.asarray(np.einsum("cn,hn->ch", series, polynomials))


def _sum(exp: np.ufunc, weights: Array, rates: Array, lags: Array) -> Array:
    """Σ weights · exp(−rates · lag) term by term, a few lags at a time so that it stays in the cache."""
    out = np.empty((len(weights), lags.size))
    for part in blocks(lags.size, weights.size):
        exponents = rates[:, :, None] * -lags[part]
        np.einsum("cj,cjh->ch", weights, exp(exponents, out=exponents), out=out[:, part])
    return out
