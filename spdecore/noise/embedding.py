"""Circulant embedding: Gaussian series of a given autocovariance, for about 2N normals and one FFT each.

The autocovariance is wrapped round a circle of 2P times. The eigenvalues of that circle's covariance matrix are
the variances of independent waves, and the law is exact provided that none of them is negative. That holds for
every convex, falling autocovariance (Pólya's criterion). For any other it must be checked.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError

#: The relative error of a sum of many terms in double precision.
ROUNDING = 1e-13


@dataclass(frozen=True)
class Embedding:
    """Series at the times 0..N, from an autocovariance γ at the lags 0..`span`. Each row is one series.

    A `stationary` series has the covariance γ(|i − j|). Any other has γ(|i − j|) − γ(i + j), and so starts at 0.
    """

    N: int
    stationary: bool
    span: int

    @classmethod
    def shortest(cls, N: int, stationary: bool = True) -> "Embedding":
        """The least fast circle that holds every lag. The zero start reaches the lag i + j = 2N."""
        return cls(N, stationary, int(fft.next_fast_len(N if stationary else 2 * N, real=True)))

    @classmethod
    def for_memory(cls, N: int, memory: int, stationary: bool = True) -> "Embedding":
        """A circle for series whose γ has vanished by the lag `memory`. It need only keep their two ends apart."""
        span = (N + memory + 1) // 2 if stationary else N + (memory + 1) // 2
        return cls(N, stationary, int(fft.next_fast_len(span, real=True)))

    @property
    def normals(self) -> int:
        """The standard normals that one series takes."""
        return 2 * (self.span + 1) if self.stationary else self.span

    def eigenvalues(self, variogram: Array, variance: Array) -> Array:
        """From rows of γ(0) − γ(h) and from γ(0), which keeps their digits where γ(0) is huge."""
        P = self.span
        excess = variogram[:, -1:] - variogram  # γ(h) − γ(P)
        if not self.stationary:
            # Sines of half-integer frequency vanish at time 0 and give γ(|i − j|) − γ(i + j).
            return np.asarray(fft.dct(excess[:, :P], type=3, overwrite_x=True))
        eigenvalues: Array = fft.dct(excess, type=1, overwrite_x=True)
        eigenvalues[:, 0] += 2 * P * (variance - variogram[:, -1])
        return eigenvalues

    def autoregressive_eigenvalues(self, variance: Array, rate: Array) -> Array:
        """`eigenvalues` in closed form, for γ(h) = variance · e^(−rate · h). Both are columns."""
        P = self.span
        rate = np.maximum(rate, 1e-100)  # a constant mode may have neither a rate nor a variance
        a, gap = np.exp(-rate), -np.expm1(-rate)
        half_angle = (np.arange(P + 1) if self.stationary else np.arange(P) + 0.5) * (np.pi / (2 * P))
        eigenvalues: Array = 4 * a * np.sin(half_angle) ** 2
        eigenvalues += gap**2
        np.divide(variance * gap * (1 + a), eigenvalues, out=eigenvalues)
        # That is the spectrum of an endless series. The factors account for its end at lag P.
        if self.stationary:
            eigenvalues[:, ::2] *= -np.expm1(-P * rate)
            eigenvalues[:, 1::2] *= 1 + np.exp(-P * rate)
        else:
            cotangent = 1 / np.tan(half_angle)
            cotangent[1::2] *= -1
            eigenvalues *= 1 - np.exp(-P * rate) * gap / (1 + a) * cotangent
        return eigenvalues

    def fits(self, eigenvalues: Array, error: Array | float) -> NDArray[np.bool_]:
        """Which rows are negative by no more than an `error` in each value of γ explains, by Parseval's identity."""
        if eigenvalues.min(initial=0.0) >= 0:
            return np.ones(len(eigenvalues), dtype=bool)
        negative = -np.minimum(eigenvalues, 0.0).mean(axis=1)
        return np.asarray(negative <= error * math.sqrt(2 * self.span))

    def amplitudes(self, eigenvalues: Array, error: Array | float) -> Array:
        """The factor for each normal, from eigenvalues that `fits` accepts. They are overwritten."""
        if not self.fits(eigenvalues, error).all():
            raise LimitError(
                f"This covariance does not embed in a circle of {2 * self.span:,} times, so it cannot be sampled "
                "exactly. Use another N or T."
            )
        np.maximum(eigenvalues, 0.0, out=eigenvalues)
        if not self.stationary:
            eigenvalues /= 2 * self.span
            return np.asarray(np.sqrt(eigenvalues, out=eigenvalues))
        eigenvalues /= 4 * self.span
        eigenvalues[:, [0, -1]] *= 2
        # A cosine and its sine share one. Two strided copies are quicker than `repeat`.
        amplitudes = np.empty((len(eigenvalues), self.normals))
        amplitudes[:, ::2] = amplitudes[:, 1::2] = np.sqrt(eigenvalues, out=eigenvalues)
        return amplitudes

    def stationary_amplitudes(self, autocovariance: Array) -> Array:
        """`amplitudes` from rows of γ itself, known to rounding error."""
        return self.amplitudes(np.asarray(fft.dct(autocovariance, type=1)), ROUNDING * autocovariance[:, 0])

    def series(self, amplitudes: Array, normals: Array) -> Array:
        """Turn normals of shape (…, rows, self.normals), which are overwritten, into series."""
        normals *= amplitudes
        if self.stationary:
            return np.asarray(fft.irfft(normals.view(np.complex128), norm="forward")[..., : self.N + 1])
        out = np.zeros((*normals.shape[:-1], self.N + 1))
        out[..., 1:] = fft.dst(normals, type=2, overwrite_x=True)[..., : self.N]
        return out


def white_series(normals: Array) -> Array:
    """The white noise round a circle that the normals of a stationary embedding stand for."""
    waves = normals.view(np.complex128).copy()
    waves[..., 1:-1] /= math.sqrt(2)
    return np.asarray(fft.irfft(waves, norm="ortho"))


def normals_of(white: Array) -> Array:
    """The inverse of `white_series`."""
    waves = fft.rfft(white, norm="ortho")
    waves[..., 1:-1] *= math.sqrt(2)
    return np.asarray(waves.view(np.float64))
