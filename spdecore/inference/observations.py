"""A field as the likelihood sees it: evenly timed rows at sites inside (0, 1).

Time is counted in steps, the tilt e^(−κx/2) is taken off the data, and covariances are those of
`Oscillators`, without the model's amplitude.
"""

import abc
import dataclasses
import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array, Integers, blocks
from spdecore.core.errors import DataError, LimitError
from spdecore.core.field import Field
from spdecore.core.sites import ends_of, point_time_step
from spdecore.inference.prediction import Prediction, Settled, predict_columns, predict_rows
from spdecore.models.heat_kernel import green
from spdecore.models.wave_kernel import ModeSum
from spdecore.models.wave_modes import Oscillators

#: Off a full lattice, the work grows with the cube of the number of sites.
MAX_UNEVEN_SITES = 300
_AT_THE_END = 1e-12


@dataclass(frozen=True, eq=False)
class Observations(abc.ABC):
    """`rows[i, j]` is the value at step i and site `x[j]`, in units of `unit`. A step lasts `step`.

    If each site has a mean to be estimated, `offsets` holds the plain averages that were taken off the rows first.
    `has_error` says whether a measurement error is to be estimated. `recent` keeps the last few autocovariances.
    """

    x: Array
    rows: Array
    step: float
    unit: float
    offsets: Array | None = None
    has_error: bool = False
    recent: dict[Hashable, Array] = dataclasses.field(default_factory=dict, init=False)

    @property
    def gap(self) -> float:
        """The least distance between two sites, or from a site to an end."""
        return float(np.diff(self.x, prepend=0, append=1).min())

    @property
    def degrees_of_freedom(self) -> int:
        """The number of values, less the means that are estimated from them."""
        return self.rows.size - (0 if self.offsets is None else self.x.size)

    def head(self, count: int) -> "Observations":
        """The first rows alone."""
        return dataclasses.replace(self, rows=self.rows[:count])

    def untilted(self, kappa: float) -> Array:
        """The rows without the tilt e^(−κx/2)."""
        return self.rows * np.exp(kappa * self.x / 2)

    @abc.abstractmethod
    def error_covariance(self, kappa: float) -> Array:
        """What a measurement error of unit size adds to the covariance at lag 0."""

    @abc.abstractmethod
    def at_sites(self, columns: Array) -> Array:
        """A row of the columns that `predict` whitens, as values at the sites."""

    @abc.abstractmethod
    def autocovariance(self, Gamma: float, lagged: ModeSum) -> Array:
        """The covariances at lag 0 and at the times of `lagged`, in the form that `predict` takes."""

    @abc.abstractmethod
    def predict(self, autocovariance: Array, kappa: float, settled: Settled | None) -> Prediction:
        """Whiten the untilted rows."""

    @abc.abstractmethod
    def work(self, order: int) -> float:
        """About the time that `predict` takes at this order, in floating-point operations."""

    @abc.abstractmethod
    def variance_of(self, autocovariance: Array, weights: Array) -> Array:
        """At each lag, the autocovariance of a weighted sum of the sites."""

    @abc.abstractmethod
    def total_variance(self, autocovariance: Array) -> Array:
        """At each lag, the sum of the sites' own autocovariances."""

    @abc.abstractmethod
    def inverse_spectrum(self, response: np.typing.NDArray[np.complex128]) -> Array:
        """The inverse spectral density, from the frequency response of a filter that whitens."""

    @abc.abstractmethod
    def tilt_trace(self, first: Array, second: Array) -> float:
        """tr(X·first·second) for X = diag(x), summed over the frequencies."""

    @abc.abstractmethod
    def double_tilt_trace(self, first: Array, second: Array) -> float:
        """tr(X·first·X·second), summed over the frequencies."""


class Lattice(Observations):
    """The sites j/b for j = 1..b − 1. A sine transform makes them independent series."""

    def error_covariance(self, kappa: float) -> Array:
        # An error that shares the field's tilt keeps the series independent. It serves to test for one, not to fit it.
        return np.ones(self.x.size)

    def at_sites(self, columns: Array) -> Array:
        return _sine_transform(columns)

    def autocovariance(self, Gamma: float, lagged: ModeSum) -> Array:
        b = self.x.size + 1
        # The variances are the eigenvalues of a matrix whose inverse has three constant diagonals.
        g = np.sqrt(complex(Gamma)) / b
        weight = (np.tanh(g / 2) / g).real if abs(g) > 1e-8 else 0.5
        angle = np.sin(np.pi * np.arange(1, b) / (2 * b)) ** 2
        squared = (np.tanh(g / 2) ** 2).real
        variance = weight / (2 * b * (squared + (1 - squared) * angle))
        return np.vstack([variance, b * lagged.by_class(b)])

    def predict(self, autocovariance: Array, kappa: float, settled: Settled | None) -> Prediction:
        return predict_columns(autocovariance, _sine_transform(self.untilted(kappa)), settled)

    def work(self, order: int) -> float:
        return order * (3e5 + self.x.size * (30 * order + 4 * len(self.rows)))

    def variance_of(self, autocovariance: Array, weights: Array) -> Array:
        return autocovariance @ _sine_transform(weights) ** 2

    def total_variance(self, autocovariance: Array) -> Array:
        return np.asarray(autocovariance.sum(axis=1))

    def inverse_spectrum(self, response: np.typing.NDArray[np.complex128]) -> Array:
        return np.abs(response) ** 2

    def tilt_trace(self, first: Array, second: Array) -> float:
        return float(np.vdot(first, second) / 2)  # in the sine basis, X has ½ all along its diagonal

    def double_tilt_trace(self, first: Array, second: Array) -> float:
        # In the sine basis X[m, l] = c(m − l) − c(m + l).
        b = self.x.size + 1
        c = fft.dct(np.concatenate([[0], self.x, [0]]), type=1) / (2 * b)
        c, m = np.concatenate([c, c[-2:0:-1]]), np.arange(1, b)
        rows = ((part, c[np.abs(m[part, None] - m)] - c[m[part, None] + m]) for part in blocks(m.size, m.size))
        return float(sum(np.vdot(first[:, part], second @ (X**2).T) for part, X in rows))


class Scattered(Observations):
    """Any sites."""

    @cached_property
    def _spans(self) -> tuple[Array, Integers, Integers]:
        """The distinct distances, and which one parts each pair of sites directly and by way of an end."""
        spans = np.array([np.abs(self.x[:, None] - self.x), self.x[:, None] + self.x])
        distances, index = np.unique(spans.round(15), return_inverse=True)
        direct, mirrored = index.reshape(spans.shape)
        return distances, direct, mirrored

    def error_covariance(self, kappa: float) -> Array:
        return np.diag(np.exp(kappa * (self.x - 0.5)))

    def at_sites(self, columns: Array) -> Array:
        return columns

    def autocovariance(self, Gamma: float, lagged: ModeSum) -> Array:
        distances, direct, mirrored = self._spans
        table = lagged.at(distances)
        still = green(Gamma, self.x[:, None], self.x)
        return np.concatenate([still[None], table[:, direct] - table[:, mirrored]])

    def predict(self, autocovariance: Array, kappa: float, settled: Settled | None) -> Prediction:
        return predict_rows(autocovariance, self.untilted(kappa), settled)

    def work(self, order: int) -> float:
        return order * (1e6 + self.x.size**2 * (3 * self.x.size * order + 2 * len(self.rows) + 2000))

    def variance_of(self, autocovariance: Array, weights: Array) -> Array:
        return autocovariance @ weights @ weights

    def total_variance(self, autocovariance: Array) -> Array:
        return np.asarray(np.trace(autocovariance, axis1=1, axis2=2))

    def inverse_spectrum(self, response: np.typing.NDArray[np.complex128]) -> Array:
        return np.asarray((response.conj().mT @ response).real)

    def tilt_trace(self, first: Array, second: Array) -> float:
        return float(np.sum((first * second) @ self.x))

    def double_tilt_trace(self, first: Array, second: Array) -> float:
        return float(np.sum(self.x @ (first * second) @ self.x))


def sites(field: Field, fewest: int) -> tuple[Array, Array]:
    """The positions of a field that lie strictly inside (0, 1), and their columns."""
    point_time_step(field)
    x = field.x
    if x[0] < -_AT_THE_END or x[-1] > 1 + _AT_THE_END:
        raise DataError(
            f"The model lives on [0, 1], but the positions run from {x[0]:g} to {x[-1]:g}. Rescale them, so that "
            "the two ends where the field is held at zero fall on 0 and 1, or use fit, which takes any domain."
        )
    inside = (x > _AT_THE_END) & (x < 1 - _AT_THE_END)
    if inside.sum() < fewest:
        raise DataError(f"This needs at least {fewest} positions strictly between 0 and 1, not {inside.sum()}.")
    return x[inside], field.values[:, inside]


def observe(field: Field, fewest: int = 1, *, site_means: bool = False, error: bool = False) -> Observations:
    """Check a field for the likelihood, which needs `fewest` sites, and say what is estimated beside the model."""
    x, rows = sites(field, fewest)
    if (ends := ends_of(field)) is not None and ends.insulated:
        raise DataError(
            'The likelihood is for a field that is held at zero at both ends, but this one has ends="neumann". '
            "estimate_volatility and estimate_diffusivity take insulated ends."
        )
    offsets = np.sum(rows / len(rows), axis=0) if site_means else None
    rows = rows if offsets is None else rows - offsets
    unit = float(np.abs(rows).max()) or 1.0
    b = x.size + 1
    if not error and np.abs(b * x - np.arange(1, b)).max() < 1e-4:
        return Lattice(np.arange(1, b) / b, rows / unit, point_time_step(field), unit, offsets)
    if x.size > MAX_UNEVEN_SITES:
        case = "a fit with measurement_error=True" if error else "sites that do not divide [0, 1] evenly"
        raise LimitError(f"{x.size:,} sites are above the limit of {MAX_UNEVEN_SITES} for {case}. Use fewer of them.")
    return Scattered(x, rows / unit, point_time_step(field), unit, offsets, error)


def in_steps(modes: Oscillators, step: float) -> Oscillators:
    """The same modes, with time counted in steps."""
    return Oscillators(modes.Gamma, modes.diffusivity * step, modes.relaxation / step)


def _sine_transform(rows: Array) -> Array:
    return np.asarray(fft.dst(rows, type=1, norm="ortho"))


def finest_scale(data: Observations, modes: Oscillators) -> float:
    """About the smallest variance of a difference between neighbours, in space or in time."""
    return min(data.gap, modes.speed, math.sqrt(modes.diffusivity), 1 / math.sqrt(abs(modes.Gamma) + 1))
