"""Sums over the infinitely many modes of each alias class.

Along an axis a class is two *progressions* of mode numbers, first + j·period and period − first + j·period. A sum
Σ g over a long stretch of one is split by a smooth step. The part near the stretch's ends is added up. The rest is
smooth, and so equals its integral, which a few hundred nodes give to about twelve digits. Those far nodes are the
same for every class. Nothing is ever found by subtracting from a whole class, which would lose its digits.

`Nodes` stand for modes one by one, so that each can be a term of its own. A `Tail` gives only their sum.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import erfc, expit

from spdecore.core.arrays import Array, Integers, blocks
from spdecore.core.axis import Axis
from spdecore.models.quadrature import with_geometric_rest

#: The smooth step is complete after so many modes of a progression.
_NEAR = 18
#: The far nodes to each factor of e, and how many such factors they cover on an endless stretch.
_PER_E_FOLD, _E_FOLDS = 12, 30
#: The near part is smooth in where a progression starts, so it is summed for these starts and interpolated.
_STARTS = (chebyshev.chebpts1(14) + 1) / 2
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * _STARTS - 1, _STARTS.size - 1))


@dataclass(frozen=True, eq=False)
class Nodes:
    """Tables [class, node] such that Σ g(n) over some modes of a class is Σ weights · g(numbers).

    No weight is negative.
    """

    numbers: Array
    weights: Array
    #: For each column, +1 or −1 for the progression that it belongs to, or 0 if it stands for both.
    sides: Array | float = 0.0


class Progressions:
    """The mode numbers of some classes, which are given by the `first` of each and their `period`.

    If they are `averaged`, every weight includes the factor sinc² that a cell's mean puts on a mode's variance.
    """

    def __init__(self, first: Integers, period: int, averaged: bool = False) -> None:
        self.first, self.period, self._centred = first, period, averaged

    @classmethod
    def along(cls, axis: Axis) -> "Progressions":
        """Of an axis. A cosine and its sine have the same numbers, and share a row."""
        return cls(np.arange(axis.numbers[0], axis.numbers[-1] + 1), axis.period, axis.centred)

    def listed(self, after: int, last: int) -> Nodes:
        """Every mode with after < n ≤ last."""
        numbers = self._numbers(after, -(-(last - after) // self.period))
        # A place past the last mode gets no weight, and a number at which it does no harm to evaluate g.
        return self._nodes(np.minimum(numbers, last), numbers <= last, numbers.shape[1])

    def condensed(self, after: int, last: int) -> Nodes:
        """The same sums from fewer nodes, if g is smooth. The stretch must be a whole number of periods, over 36."""
        periods = (last - after) // self.period
        low, high = self._numbers(after, _NEAR), self._numbers(last - _NEAR * self.period, _NEAR)
        positions, weights = _far_rule(periods)
        far = np.broadcast_to(after + 0.5 + self.period * positions, (self.first.size, positions.size))
        near_weights = [_step((low - after - 0.5) / self.period), _step((last - high + 0.5) / self.period)]
        return self._nodes(
            np.hstack([low, high, far]), np.hstack([*near_weights, np.broadcast_to(2 * weights, far.shape)]), 4 * _NEAR
        )

    def faded(self, begin: int) -> tuple[Nodes, Nodes]:
        """All modes, as near ones that fade out after `begin`, and the far nodes that all classes share."""
        near = self.listed(-1, begin + _NEAR * self.period)
        fade = _step((near.numbers - begin) / self.period)
        positions, weights = _endless_rule(begin / self.period)
        return Nodes(near.numbers, near.weights * fade), Nodes(
            (begin + self.period * positions)[None], 2 * weights[None]
        )

    def alternating(self, begin: int) -> Nodes:
        """All modes, with the sign (−1)^j on the j-th of each progression. Faded out slowly, they need no far part."""
        before = -(-begin // self.period)
        turn = np.arange(2 * (before + 2 * _NEAR)) // 2
        numbers = self._numbers(-1, before + 2 * _NEAR).astype(float)
        return Nodes(numbers, ((-1.0) ** turn * _step((turn - before) / 2))[None])

    def tail(self, after: int, last: int | None) -> "Tail":
        """The modes with after < n ≤ last, for a smooth g. The stretch is endless, or whole periods."""
        periods = None if last is None else (last - after) // self.period
        if periods is not None and periods <= 2 * _NEAR:
            near: Array = _STARTS[:, None] + np.arange(periods)
            near_weights: Array = np.ones(near.shape)
            far: Array = np.zeros(0)
            far_weights = far
        else:
            near = _STARTS[:, None] + np.arange(_NEAR)
            near_weights = _step(near)
            far, far_weights = _endless_rule(after / self.period) if periods is None else _far_rule(periods)
            if periods is not None:
                near_weights = np.hstack([near_weights, _step(_NEAR - near)])
                near = np.hstack([near, near + (periods - _NEAR)])
        near, far = (after + 0.5 + self.period * positions for positions in (near, far))
        starts = (self._numbers(after, 1) - after - 0.5) / self.period
        near_nodes, far_nodes = (
            Nodes(near, near_weights * self._by_mode(near)),
            Nodes(far, far_weights * self._by_mode(far)),
        )
        return Tail(near_nodes, far_nodes, last is None, starts, self._by_class)

    def _numbers(self, after: int, count: int) -> Integers:
        """The next `count` modes of both progressions after a mode number."""
        offsets = np.stack([self.first, self.period - self.first], axis=1)
        begins = offsets + np.maximum((after - offsets) // self.period + 1, 0) * self.period
        return np.asarray(begins[:, None, :] + self.period * np.arange(count)[:, None]).reshape(
            self.first.size, 2 * count
        )

    def _nodes(self, numbers: Array | Integers, weights: np.ndarray, paired: int) -> Nodes:
        """In the first `paired` columns the two progressions take turns."""
        column = np.arange(numbers.shape[1])
        factors = np.where(numbers > 0, self._by_class[:, None] * self._by_mode(np.maximum(numbers, 1)), 1.0)
        return Nodes(numbers.astype(float), weights * factors, (-1.0) ** column * (column < paired))

    @property
    def _by_class(self) -> Array:
        """sinc²(πn/period) has a numerator that is the same for all modes of a class."""
        return np.sin(math.pi * self.first / self.period) ** 2 if self._centred else np.ones(self.first.size)

    def _by_mode(self, numbers: Array | Integers) -> Array | float:
        return (self.period / (math.pi * numbers)) ** 2 if self._centred else 1.0


@dataclass(frozen=True, eq=False)
class Tail:
    """The sum of a smooth g over a stretch of the modes of each class.

    It is found in two stages. `partial_sums` evaluates g, at a cost that does not depend on the number of classes:
    a near sum for each of a few starts, and last the far sum. `spread` then mixes those for each class.

    Attributes:
        near: The nodes [start, mode] of the near sums.
        far: The nodes of the far sum.
        endless: Whether the far nodes go on as a geometric series.
        starts: Where each class's two progressions start, as a share of the period.
        factors: A factor on the sum of each class.
    """

    near: Nodes
    far: Nodes
    endless: bool
    starts: Array
    factors: Array

    def sums(self, g: Callable[[Array], Array]) -> Array:
        """Σ g(n) for each class."""
        return self.spread(self.partial_sums(g, np.zeros(1))).ravel()

    def differences(self, g: Callable[[Array], Array]) -> Array:
        """Σ g(n) over the first progression of each class, less that over the second. The far parts cancel."""
        near = (g(self.near.numbers) * self.near.weights).sum(axis=1)
        first, second = chebyshev.chebval(2 * self.starts.T - 1, _TO_CHEBYSHEV @ near)
        return np.asarray((first - second) * self.factors)

    def sums_in_plane(self, g: Callable[[Array], Array], head: Nodes) -> Array:
        """Σ g(|n|) for each pair of classes, over the pairs of modes that are not both in the `head` before it."""
        with_head = self.partial_sums(g, head.numbers.ravel()).reshape(*head.numbers.shape, -1)
        head_by_tail = self.spread(np.einsum("cj,cjp->cp", head.weights, with_head))

        count = _STARTS.size
        with_near = self.partial_sums(g, self.near.numbers.ravel()).reshape(*self.near.numbers.shape, -1)
        partial = np.empty((count + 1, count + 1))
        partial[:count] = np.einsum("sj,sjp->sp", self.near.weights, with_near)
        partial[count, :count] = partial[:count, count]
        # Far along both axes, it is the square shells of nodes that end in a geometric series.
        terms = g(np.hypot.outer(self.far.numbers, self.far.numbers)) * np.outer(self.far.weights, self.far.weights)
        partial[count, count] = self._far_sum(2 * np.tril(terms).sum(axis=1) - terms.diagonal())
        return np.asarray(head_by_tail + head_by_tail.T + self.spread(self.spread(partial).T))

    def partial_sums(self, g: Callable[[Array], Array], across: Array) -> Array:
        """A row of partial sums for each mode number `across`, along a second axis."""
        sums = np.empty((across.size, _STARTS.size + 1))
        for part in blocks(across.size, self.near.numbers.size + self.far.numbers.size):
            squares = across[part, None] ** 2
            near = g(np.sqrt(squares[..., None] + self.near.numbers**2))
            sums[part, :-1] = np.einsum("asj,sj->as", near, self.near.weights)
            sums[part, -1] = self._far_sum(g(np.sqrt(squares + self.far.numbers**2)) * self.far.weights)
        return sums

    def spread(self, partial: Array) -> Array:
        """From rows of partial sums to rows with a sum for each class."""
        series = np.einsum("ns,rs->nr", _TO_CHEBYSHEV, partial[:, :-1])
        sums = np.empty((len(partial), len(self.starts)))
        for part in blocks(len(self.starts), 2 * _STARTS.size):
            polynomials = chebyshev.chebvander(2 * self.starts[part] - 1, _STARTS.size - 1).sum(axis=1)
            # Not a matrix product, whose last digits would depend on the threads of the BLAS.
            sums[:, part] = np.einsum("cn,nr->rc", polynomials, series)
        return np.asarray((sums + 2 * partial[:, -1:]) * self.factors)

    def _far_sum(self, terms: Array) -> Array:
        return with_geometric_rest(terms) if self.endless else terms.sum(axis=-1)


def _step(x: Array) -> Array:
    """The near part's share of a mode that is x periods into a stretch. It falls from 1 at 0 to 0 at `_NEAR`."""
    return np.asarray(erfc((x - _NEAR / 2) / 1.5) / 2)


def _endless_rule(begin: float) -> tuple[Array, Array]:
    """The positions, in periods, and the weights of the trapezoid rule for the far part of an endless progression.

    The nodes reach so far beyond where it `begin`s that its terms are a geometric series by then.
    """
    x = np.exp(np.arange(_PER_E_FOLD * (_E_FOLDS + math.log(max(begin / 2, 1.0)))) / _PER_E_FOLD)
    return x, x / _PER_E_FOLD * _step(_NEAR - x)


def _far_rule(periods: int) -> tuple[Array, Array]:
    """The same for a progression that ends after so many periods."""
    # The nodes crowd towards both ends, where the steps are.
    most = math.floor(_PER_E_FOLD * math.log(periods)) + 1
    logits = np.arange(-most, most + 1) / _PER_E_FOLD
    x, rest = periods * expit(logits), periods * expit(-logits)
    return x, x * rest / (_PER_E_FOLD * periods) * _step(_NEAR - x) * _step(_NEAR - rest)
