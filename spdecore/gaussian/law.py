"""Where a domain and a scheme meet.

On a grid, every Gaussian scheme is a set of independent classes, each a series in time. A `Domain` says what the
classes are and how they make a field. A `GaussianScheme` says what becomes of each class's modes. The result is
a `Law`, which is all that the sampler, the exact theory and the audit ever see.
"""

import abc
from collections.abc import Callable, Iterator
from typing import Protocol, TypeAlias

import numpy as np

from spdecore.core.arrays import Array, blocks
from spdecore.core.grid import Grid
from spdecore.core.settings import Scheme
from spdecore.core.start import Start
from spdecore.gaussian.covariances import Covariances, SeriesCovariance
from spdecore.gaussian.decay import Decay
from spdecore.gaussian.limit_laws import Variation
from spdecore.gaussian.normals import BlockNoise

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
        brownian: Class 0 also holds a Brownian motion from 0, whose steps have this variance.
    """

    N: int
    stationary: bool
    white: Array
    correlated: int
    mean: Decay | None = None
    brownian: float = 0.0

    @property
    @abc.abstractmethod
    def normals(self) -> int:
        """About how many random numbers the correlated classes of one sample take."""

    @abc.abstractmethod
    def source(self, classes: slice) -> Source:
        """What draws some correlated classes, without their mean or a Brownian motion."""

    @abc.abstractmethod
    def covariance(self, classes: slice, start_steps: int | None = None) -> SeriesCovariance:
        """The covariance of some correlated classes, without a Brownian motion.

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
            if classes.start == 0:
                # A Brownian motion is flat in space, so only the increments in time feel it.
                increments.toeplitz[0, 0] += self.brownian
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


def white_covariance(N: int, stationary: bool) -> SeriesCovariance:
    """The covariance of one white class of variance 1."""
    first = np.eye(1, N + 1)
    return SeriesCovariance(np.ones(1), 1 - first, None if stationary else (first[None], -first[None] / 2))


class Basis(Protocol):
    """The transform from independent classes to the values at the positions."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the field at one time."""

    def slots(self, values: Array) -> Array:
        """The view of `values`, a column for each class, that holds the classes until `synthesize` is called."""

    def synthesize(self, values: Array) -> None:
        """Turn some rows of classes into the same rows of the field, in place."""


class Domain(abc.ABC):
    """A heat equation on a grid, as independent classes. It is their `Basis`.

    Attributes:
        grid: The grid.
        x: The M + 1 positions along an axis.
        shape: The shape of the field at one time.
        ends: What holds at the boundary, as in `Field`.
        default_start: "stationary" or "zero".
        temporal: The temporal variation, with the weights of Σ_{i<N} (U(t_{i+1}) − U(t_i))².
        spatial: The spatial variation, with the weights of Σ_{i<N} U(t_i)². None where there is none.
    """

    grid: Grid
    x: Array
    shape: tuple[int, ...]
    ends: str
    default_start: str = "stationary"
    temporal: Variation
    spatial: Variation | None

    @property
    def variations(self) -> dict[str, Variation]:
        """The variations that this domain has, by name."""
        return {"temporal": self.temporal} | ({} if self.spatial is None else {"spatial": self.spatial})

    @property
    @abc.abstractmethod
    def diffusion_length(self) -> float:
        """√(θ₂Δ), how far heat spreads in one time step."""

    @abc.abstractmethod
    def slots(self, values: Array) -> Array:
        """See `Basis`."""

    @abc.abstractmethod
    def synthesize(self, values: Array) -> None:
        """See `Basis`."""

    @abc.abstractmethod
    def first_replaced(self, L: int) -> int:
        """The first mode after the leading L of each class."""

    @abc.abstractmethod
    def law(self, start: Start, remembered: int | None, kept: int | None) -> Law:
        """See `modal_law`."""


class GaussianScheme(Scheme, abc.ABC):
    """A way to simulate a heat equation that is driven by Gaussian noise."""

    @abc.abstractmethod
    def _law(self, domain: Domain, start: Start) -> Law:
        """The law of this scheme's output."""


def modal_law(domain: Domain, start: Start, *, remembered: int | None = None, kept: int | None = None) -> Law:
    """Modes up to `remembered` keep their dynamics, later ones are white, and those after `kept` are dropped."""
    return domain.law(start, remembered, kept)
