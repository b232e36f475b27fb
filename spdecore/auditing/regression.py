"""Each mode regressed on its own last value: U′ = αU + s·N(0, 1).

That needs no scheme, and no law for the start. Its few sums are also all that the likelihood of a one-step scheme
needs, so a search among those never goes back to the samples.

Classes have the shape (samples, times, classes), and the sums (lengths, classes): intervals of one length share a row.
"""

from dataclasses import dataclass

import numpy as np

from spdecore.auditing.layout import is_even
from spdecore.core.arrays import Array, Integers, slices
from spdecore.core.errors import DataError

#: Work on the samples is done in blocks of about so many values, to keep its memory small.
BLOCK_VALUES = 2**16


@dataclass(frozen=True, eq=False)
class Intervals:
    """The times between the rows: the distinct `lengths`, which rise, and `which` of them each interval has."""

    lengths: Array
    which: Integers

    @classmethod
    def between(cls, t: Array) -> "Intervals":
        steps = np.diff(t)
        if steps.min() <= 0:
            raise DataError(f"The times must rise, but {t[steps.argmin()]:g} is followed by {t[steps.argmin() + 1]:g}.")
        if is_even(t):
            return cls(np.array([steps.mean()]), np.zeros(steps.size, dtype=np.int64))
        _, which = np.unique(np.round(np.log(steps) / 1e-4), return_inverse=True)
        return cls(np.bincount(which, steps) / np.bincount(which), which)

    @property
    def even(self) -> bool:
        return self.lengths.size == 1

    @property
    def steps(self) -> Array:
        return self.lengths[self.which]

    def spread(self, table: Array, times: slice) -> Array:
        """From a table (lengths, classes) to one that broadcasts against the classes over some intervals."""
        return table if self.even else table[self.which[times]]


@dataclass(frozen=True, eq=False)
class Regression:
    """The least-squares fit of U′ on U.

    Attributes:
        counts: How many pairs (U, U′) each fit has.
        leverage: ΣU².
        alpha: The fitted α, or 0 where U is always 0.
        unexplained: Σ(U′ − αU)² at that α.
    """

    counts: Array
    leverage: Array
    alpha: Array
    unexplained: Array

    def __getitem__(self, index: tuple[Integers | slice, Integers | slice]) -> "Regression":
        lengths, classes = index
        return Regression(*(table[lengths][:, classes] for table in vars(self).values()))

    def squares(self, alpha: Array) -> Array:
        """Σ(U′ − αU)² at any other α."""
        return self.unexplained + self.leverage * (alpha - self.alpha) ** 2

    def pooled(self, groups: Integers) -> "Regression":
        """One fit for each group of classes. `groups` numbers them from 0."""
        order = np.argsort(groups, kind="stable")
        firsts = np.searchsorted(groups[order], np.arange(groups.max() + 1))

        def total(table: Array) -> Array:
            return np.add.reduceat(table[:, order], firsts, axis=1)

        leverage = total(self.leverage)
        alpha = quotient(total(self.leverage * self.alpha), leverage)
        return Regression(total(self.counts), leverage, alpha, total(self.squares(alpha[:, groups])))


def regress(classes: Array, intervals: Intervals) -> Regression:
    """Fit every class over all samples. A second pass sums the residuals, so that an offset costs no digits."""
    before, after = classes[:, :-1], classes[:, 1:]
    shape = (intervals.lengths.size, classes.shape[2])

    def add_products(total: Array, first: Array, second: Array, times: slice) -> None:
        if intervals.even:
            total += np.einsum("ric,ric->c", first, second)
        else:
            np.add.at(total, intervals.which[times], np.einsum("ric,ric->ic", first, second))

    leverage, crossed, unexplained = np.zeros((3, *shape))
    add_products(leverage, before, before, slice(None))
    add_products(crossed, before, after, slice(None))
    alpha = quotient(crossed, leverage)
    for samples, times in blocks_of(before.shape):
        residuals = after[samples, times] - intervals.spread(alpha, times) * before[samples, times]
        add_products(unexplained, residuals, residuals, times)
    counts = len(classes) * np.bincount(intervals.which).astype(float)
    return Regression(np.broadcast_to(counts[:, None], shape), leverage, alpha, unexplained)


def blocks_of(shape: tuple[int, ...]) -> list[tuple[slice, slice]]:
    """Slices of the samples and of the times that cut an array (samples, times, …) into small blocks."""
    rows = max(1, BLOCK_VALUES // int(np.prod(shape[2:])))
    return [
        (samples, times) for samples in slices(shape[0], max(1, rows // shape[1])) for times in slices(shape[1], rows)
    ]


def quotient(above: Array, below: Array) -> Array:
    """One array over another, with 0 where that other is 0."""
    return np.divide(above, below, out=np.zeros(np.broadcast(above, below).shape), where=below != 0)
