"""The law of classes that are sums of AR(1) series, as under every scheme for noise that is white in time.

A term u ← a·u + noise with the stationary variance v has the autocovariance v·a^h at the lag h. A class adds up a few
such terms, which are its `memory`, and one that is white.

Much of the work is done on the *variogram* γ(0) − γ(h) and not on γ itself. A very slow mode has a huge variance, and
its increments would be lost in the rounding of that. Arrays are [class, lag].
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spdecore.core.arrays import Array, blocks
from spdecore.gaussian.circles import Circles
from spdecore.gaussian.classes import Law, Source
from spdecore.gaussian.covariances import Covariances, SeriesCovariance, curvature
from spdecore.gaussian.decay import Decay, alternating_signs
from spdecore.gaussian.normals import BlockNoise
from spdecore.gaussian.unsettled import Unsettled
from spdecore.noise.embedding import ROUNDING, Embedding


@dataclass(frozen=True, eq=False)
class _Embedded:
    """The `Source` of classes that one embedding draws."""

    embedding: Embedding
    amplitudes: Array

    def __call__(self, normals: BlockNoise) -> Array:
        return self.embedding.series(self.amplitudes, normals.waves(len(self.amplitudes), self.embedding))


class AutoregressiveLaw(Law):
    """Class c has the autocovariance γ(h) = memory[c](h) + white[c] · [h = 0].

    Only the correlated classes have a row in `memory`. From a stationary start Cov(U_i, U_j) = γ(|i − j|),
    and from any other it is γ(|i − j|) − γ(i + j).
    """

    def __init__(
        self,
        N: int,
        stationary: bool,
        memory: Decay,
        white: Array,
        mean: Decay | None = None,
        unsettled: Unsettled | None = None,
    ) -> None:
        self.N, self.stationary, self.memory, self.white = N, stationary, memory, white
        self.correlated, self.mean, self.unsettled = len(memory.weights), mean, unsettled
        self._circles = Circles.of(N, memory.rates.min(axis=1, initial=np.inf))

    @property
    def normals(self) -> int:
        return self._circles.normals(self.stationary)

    def source(self, classes: slice) -> Source:
        embedding = self._circles.embedding(classes, self.stationary)
        eigenvalues = _eigenvalues(embedding, self.memory[classes])
        eigenvalues += self.white[classes, None]
        return _Embedded(embedding, embedding.amplitudes(eigenvalues, ROUNDING * self._variance(classes)))

    def covariance(self, classes: slice, start_steps: int | None = None) -> SeriesCovariance:
        memory, white = self.memory[classes], self.white[classes, None]
        variogram = memory.lost(self.N + 1)
        variogram[:, 1:] += white
        if self.stationary:
            return SeriesCovariance(self._variance(classes), variogram)
        # Each term lacks the decay of its value at time 0. The white one is a term with a = 0.
        variances = np.hstack([memory.weights, white])
        coefficients = np.hstack([memory.coefficients, np.zeros_like(white)])
        steps = np.arange((start_steps or self.N) + 1.0)
        lacking: Array = np.sqrt(variances)[..., None] * coefficients[..., None] ** steps
        return SeriesCovariance(self._variance(classes), variogram, (lacking, -lacking / 2))

    def persistence(self, classes: slice) -> Array:
        memory = self.memory[classes]
        slowest = np.where(memory.weights > 0, memory.rates, np.inf).argmin(axis=1)
        return np.asarray(memory.coefficients[np.arange(slowest.size), slowest])

    def square_covariances(self) -> Iterator[tuple[slice, Covariances, Covariances]]:
        N = self.N
        lags = N + 1 if self.stationary else 2 * N + 1  # from zero, γ is needed at i + j as well
        for classes in blocks(self.correlated, lags):
            of_values, of_increments = self._autocovariances(classes, lags)
            if self.stationary:
                yield classes, Covariances(of_increments), Covariances(of_values[:, :N])
            else:
                increments = Covariances(toeplitz=of_increments[:, :N], hankel=of_increments[:, 1:])
                values = Covariances(toeplitz=of_values[:, :N], hankel=-of_values[:, : 2 * N - 1])
                yield classes, increments, values

    def _autocovariances(self, classes: slice, lags: int) -> tuple[Array, Array]:
        """Of the stationary values at so many lags, and of their increments at one lag fewer."""
        steady, alternating = self.memory[classes].by_sign()
        white = self.white[classes]
        variogram = steady.lost(lags)
        variogram[:, 1:] += white[:, None]
        of_values = self._autocovariance(variogram, steady.weights.sum(axis=1) + white)
        of_increments = curvature(variogram)
        if alternating is not None:
            # Apart, since the digits of a slowly decaying (−1)^h would cancel in a common variogram.
            flipping = self._autocovariance(alternating.lost(lags), alternating.weights.sum(axis=1))
            flipping *= alternating_signs(lags)
            from_lag_minus_one = np.hstack([flipping[:, 1:2], flipping])
            of_values += flipping
            of_increments -= np.diff(from_lag_minus_one, 2)
        return of_values, of_increments

    def mean_squares(self) -> Array:
        if self.memory.negative is not None:
            return super().mean_squares()
        # The terms are independent, so each adds its own share. A white one is a term that decays infinitely fast.
        of_white = mean_squares_of_mode(np.full(1, np.inf), self.N, self.stationary)
        of_terms = mean_squares_of_mode(self.memory.rates, self.N, self.stationary)
        sums = of_white * self.white
        sums[:, : self.correlated] += (self.memory.weights * of_terms).sum(axis=2)
        if self.unsettled is not None:
            np.add.at(sums.T, self.unsettled.classes, self.unsettled.mean_squares(self.N).T)
        return sums

    def last_variances(self) -> Array:
        gathered = 1.0 if self.stationary else -np.expm1(-2 * self.N * self.memory.rates)
        variances = self.white.copy()
        variances[: self.correlated] += (self.memory.weights * gathered).sum(axis=1)
        if self.unsettled is not None:
            np.add.at(variances, self.unsettled.classes, self.unsettled.variances(2, stride=self.N)[:, 1])
        return variances

    def _correlated_variances(self, classes: slice) -> Array:
        if self.stationary:
            return np.repeat(self._variance(classes)[:, None], self.N + 1, axis=1)
        # By step i a term has gathered the share 1 − a^(2i) of its variance.
        memory = self.memory[classes]
        variances = Decay(memory.weights, 2 * memory.rates).lost(self.N + 1)
        variances[:, 1:] += self.white[classes, None]
        return variances

    def _variance(self, classes: slice) -> Array:
        return np.asarray(self.memory.weights[classes].sum(axis=1) + self.white[classes])

    def _autocovariance(self, variogram: Array, variance: Array) -> Array:
        """γ(h). From zero a constant in it cancels, so it is counted from its last value and stays small."""
        return (variance[:, None] if self.stationary else variogram[:, -1:]) - variogram


def _eigenvalues(embedding: Embedding, terms: Decay) -> Array:
    """The variance of each wave round the embedding's circle, for each class. A single term has a closed form.

    A factor (−1)^h turns the frequency ω into π − ω, and so reverses a term's eigenvalues.
    """
    if terms.weights.shape[1] == 1:
        eigenvalues = embedding.autoregressive_eigenvalues(terms.weights, terms.rates)
        if terms.negative is not None:
            eigenvalues[terms.negative[:, 0]] = eigenvalues[terms.negative[:, 0], ::-1]
        return eigenvalues
    steady, alternating = terms.by_sign()
    eigenvalues = embedding.eigenvalues(steady.lost(embedding.span + 1), steady.weights.sum(axis=1))
    if alternating is not None:
        eigenvalues += _eigenvalues(embedding, alternating)[:, ::-1]
    return eigenvalues


def mean_squares_of_mode(rates: Array, N: int, stationary: bool) -> Array:
    """E Σ_{i<N} of the squared increments and of the squared values, stacked, for AR(1) series of variance 1."""
    # The zero start lacks the share a^(2i) of the variance at step i. Those add up to a geometric sum.
    lacking = np.zeros(rates.shape) if stationary else np.expm1(-2 * N * rates) / np.expm1(-2 * rates)
    of_values = N - lacking
    # An increment is −(1 − a)·u plus fresh noise. Its stationary variance is 2(1 − a).
    loss = -np.expm1(-rates)
    of_increments = 2 * N * loss - loss**2 * lacking
    return np.array([of_increments, of_values])
