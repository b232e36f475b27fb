"""Modes as AR(1) series, u[i + 1] = a·u[i] + s·N(0, 1), and the law of classes that are sums of such terms."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import LimitError, ParameterError
from spdecore.core.grid import Grid
from spdecore.core.start import Start
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.decay import FORGOTTEN, Decay
from spdecore.gaussian.unsettled import Unsettled

#: No mode may grow by more than this, so that its fourth power, which the exact theory needs, is still a number.
MOST_GROWTH = 1e70


@dataclass(frozen=True, eq=False)
class Terms:
    """AR(1) series from one time of the grid to the next, in tables [class, term].

    Attributes:
        rates: |a| = e^(−rate). A term with a rate of 0 or less is *unsettled*: it has no stationary law.
        innovations: The variance s² that a step adds. It is 0 in a place of the table that holds no mode.
        negative: Whether a is negative. None if it never is.
    """

    rates: Array
    innovations: Array
    negative: NDArray[np.bool_] | None = None

    def __getitem__(self, index: Any) -> "Terms":
        return Terms(
            self.rates[index], self.innovations[index], None if self.negative is None else self.negative[index]
        )

    @property
    def coefficients(self) -> Array:
        """The a of each term."""
        return self.decay_of(self.innovations).coefficients

    @property
    def variances(self) -> Array:
        """The stationary variance s²/(1 − a²) of each term, or 0 if it is unsettled."""
        lost_in_a_step = -np.expm1(-2 * np.maximum(self.rates, 0.0))
        variances = np.zeros(self.rates.shape)
        np.divide(self.innovations, lost_in_a_step, out=variances, where=self.rates > 0)
        return variances

    def decay_of(self, weights: Array) -> Decay:
        """The sums Σ weights · a^h."""
        return Decay(weights, self.rates, self.negative)

    def slow_first(self, dynamic: NDArray[np.bool_] | bool = True) -> tuple["Terms", Array]:
        """Sort each class's terms, and take out those that are white in time or are not `dynamic`.

        Returns:
            The terms that are left, in as few columns as will hold them, and the variance of the others.
        """
        kept = (self.innovations > 0) & (((self.rates <= FORGOTTEN) & dynamic) | (self.rates <= 0))
        white = np.where(kept, 0.0, self.variances).sum(axis=1)
        masked = Terms(np.where(kept, self.rates, 2 * FORGOTTEN), self.innovations * kept, self.negative)
        columns = max(1, int(kept.sum(axis=1).max()))
        order = np.argsort(masked.rates, axis=1, kind="stable")[:, :columns]
        return masked[np.arange(len(order))[:, None], order], white

    def law(self, grid: Grid, start: Start, white: Array, mean: Decay | None, correlated: int) -> AutoregressiveLaw:
        """The law of classes with these terms and a `white` variance. At least so many lead as `correlated` ones."""
        is_unsettled = (self.rates <= 0) & (self.innovations > 0)
        _check_growth(self.rates[is_unsettled], grid, start)
        if mean is not None:
            _check_growth(mean.rates, grid, start)
        remembers = ((self.rates <= FORGOTTEN) & (self.innovations > 0)).any(axis=1)
        correlated = max(int(np.flatnonzero(remembers).max(initial=-1)) + 1, correlated)

        variances = self.variances
        white = white.copy()
        white[correlated:] += variances[correlated:].sum(axis=1)
        memory = Decay(variances, np.where(self.rates > 0, self.rates, 2 * FORGOTTEN), self.negative)[:correlated]
        unsettled = self._unsettled(*np.nonzero(is_unsettled)) if is_unsettled.any() else None
        return AutoregressiveLaw(grid.N, start.stationary, memory, white, mean, unsettled)

    def _unsettled(self, classes: Integers, columns: Integers) -> Unsettled:
        chosen = self[classes, columns]
        negative = np.full(classes.size, False) if chosen.negative is None else chosen.negative
        return Unsettled(classes, chosen.rates, chosen.innovations, negative)


def joined(parts: list[Terms]) -> Terms:
    """Tables for successive classes as one table. Narrow ones are filled up with places that hold no mode."""
    columns = max(part.rates.shape[1] for part in parts)

    def stacked(tables: list[NDArray[Any]], filling: float) -> NDArray[Any]:
        return np.vstack(
            [np.pad(each, ((0, 0), (0, columns - each.shape[1])), constant_values=filling) for each in tables]
        )

    if len(parts) == 1:
        return parts[0]
    negative = None
    if any(part.negative is not None for part in parts):
        negative = stacked([np.full(p.rates.shape, False) if p.negative is None else p.negative for p in parts], False)
    rates = stacked([part.rates for part in parts], 2 * FORGOTTEN)
    return Terms(rates, stacked([part.innovations for part in parts], 0.0), negative)


def _check_growth(rates: Array, grid: Grid, start: Start) -> None:
    growth = -float(rates.min(initial=0.0))
    if growth > 0 and start.stationary:
        raise ParameterError(
            f"There is no stationary start, because under this scheme a mode grows, at the rate "
            f'{growth / grid.dt:.4g}. Use initial="zero" or a profile.'
        )
    if growth * grid.N > math.log(MOST_GROWTH):
        longest = grid.dt * math.log(MOST_GROWTH) / growth
        raise LimitError(
            f"The field would overflow: its fastest mode grows at the rate {growth / grid.dt:.4g}, and so by more than "
            f"the limit of {MOST_GROWTH:g} before T = {grid.T:g}. Use T ≤ {0.999 * longest:.3g} at this time step."
        )
