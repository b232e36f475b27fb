"""The law of a sample: independent classes, each a Gaussian series in time.

A `Law` is all that the sampler, the exact theory and the audit ever see of an equation and a scheme.
"""

import abc
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from spdecore.core.arrays import Array, blocks
from spdecore.gaussian.covariances import Covariances, SeriesCovariance
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.normals import BlockNoise
from spdecore.gaussian.unsettled import Unsettled

#: Draws some classes from the noise of their block, in the shape (replications, classes, N + 1).
Source: TypeAlias = Callable[[BlockNoise], Array]


class Law(abc.ABC):
    """Independent Gaussian series at the times 0..N, one for each class.

    The leading `correlated` classes have a covariance that a subclass gives. The others are white in time.

    Attributes:
        N: The number of time steps.
        stationary: Whether the series start in their stationary law. If not, they start at their mean.
        white: The variance of the part of each class that is white in time.
        correlated: The number of leading classes that may have any other part.
        mean: The decay of a starting profile, or None.
        unsettled: The modes of the correlated classes that have no stationary law, and so start at 0. Or None.
    """

    N: int
    stationary: bool
    white: Array
    correlated: int
    mean: Decay | None = None
    unsettled: Unsettled | None = None

    @property
    @abc.abstractmethod
    def normals(self) -> int:
        """About how many random numbers the correlated classes of one sample take."""

    @abc.abstractmethod
    def source(self, classes: slice) -> Source:
        """What draws some correlated classes, without their mean or any unsettled modes."""

    @abc.abstractmethod
    def covariance(self, classes: slice, start_steps: int | None = None) -> SeriesCovariance:
        """The covariance of some correlated classes, without any unsettled modes.

        The term of a start at zero is costly, and a law may give it for the first `start_steps` steps only.
        """

    @abc.abstractmethod
    def persistence(self, classes: slice) -> Array:
        """For some correlated classes, the factor by which their slowest mode decays in one step."""

    @abc.abstractmethod
    def square_covariances(self) -> Iterator[tuple[slice, Covariances, Covariances]]:
        """All the correlated classes in slices, with the covariances of their N increments and first N values."""

    def all_square_covariances(self) -> Iterator[tuple[slice, Array | float, Covariances, Covariances]]:
        """As `square_covariances`, for the white classes too. Each slice has a factor on both of its matrices."""
        for classes, increments, values in self.square_covariances():
            if self.unsettled is not None:
                increments, values = self.unsettled.within(classes).added_to(increments, values)
            yield classes, 1.0, increments, values
        if white := self.white.size - self.correlated:
            # White classes differ only in scale, so one pair of matrices serves them all.
            unit = white_covariance(self.N, self.stationary)
            increments, values = unit.increments(), unit.values()
            for part in blocks(white, 1 if self.mean is None else self.N + 1):
                classes = slice(self.correlated + part.start, self.correlated + part.stop)
                yield classes, self.white[classes], increments, values

    def mean_squares(self) -> Array:
        """For each class, E Σ of its N squared increments in row 0, and of its first N squared values in row 1.

        The mean of a profile is left out.
        """
        sums = np.empty((2, self.white.size))
        for classes, factor, increments, values in self.all_square_covariances():
            sums[0, classes], sums[1, classes] = factor * increments.trace(), factor * values.trace()
        return sums

    def variances(self, classes: slice) -> Array:
        """The variance of any classes (down) at each of the N + 1 times (across)."""
        variances = np.repeat(self.white[classes, None], self.N + 1, axis=1)
        if not self.stationary:
            variances[:, 0] = 0.0
        correlated = slice(classes.start, min(classes.stop, self.correlated))
        if correlated.stop > correlated.start:
            variances[: correlated.stop - correlated.start] = self._correlated_variances(correlated)
        if self.unsettled is not None:
            modes = self.unsettled.within(classes)
            np.add.at(variances, modes.classes, modes.variances(self.N + 1))
        return variances

    def last_variances(self) -> Array:
        """The variance of every class at the last time."""
        return np.concatenate([self.variances(part)[:, -1] for part in blocks(self.white.size, self.N + 1)])

    def _correlated_variances(self, classes: slice) -> Array:
        covariance = self.covariance(classes)
        variances = np.repeat(covariance.variance[:, None], self.N + 1, axis=1)
        if covariance.start is not None:
            variances += 2 * np.einsum("cri,cri->ci", *covariance.start)
            variances[:, 0] = 0.0
        return variances


def white_covariance(N: int, stationary: bool) -> SeriesCovariance:
    """The covariance of one white class of variance 1."""
    first = np.eye(1, N + 1)
    return SeriesCovariance(np.ones(1), 1 - first, None if stationary else (first[None], -first[None] / 2))
