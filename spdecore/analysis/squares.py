"""Moments of a Gaussian sum of squares whose covariance is Toeplitz plus Hankel, with no N×N matrix."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array


@dataclass(frozen=True, eq=False)
class Covariances:
    """A stack of n×n matrices C[i, j] = toeplitz[|i − j|] + hankel[i + j], one for each row given."""

    toeplitz: Array
    hankel: Array | None = None

    def trace(self) -> Array:
        """tr C, the mean of the sum of squares."""
        diagonal: Array = self.toeplitz.shape[1] * self.toeplitz[:, 0]
        return diagonal if self.hankel is None else np.asarray(diagonal + self.hankel[:, ::2].sum(axis=1))

    def squared_norm(self) -> Array:
        """‖C‖²_F, half the variance of the sum of squares."""
        n = self.toeplitz.shape[1]
        lag = np.arange(n)
        sides = np.where(lag > 0, 2.0, 1.0)
        total: Array = np.einsum("ch,ch,h->c", self.toeplitz, self.toeplitz, sides * (n - lag))
        if self.hankel is None:
            return total
        total += np.einsum("cs,cs,s->c", self.hankel, self.hankel, n - np.abs(np.arange(1.0 - n, n)))
        # Diagonal h meets the antidiagonals h, h + 2, …, 2n − 2 − h: running sums of every other entry.
        running = np.zeros((len(self.hankel), 2 * n + 1))
        for parity in (0, 1):
            running[:, 2 + parity :: 2] = np.cumsum(self.hankel[:, parity::2], axis=1)
        met = running[:, 2 * n - lag] - running[:, :n]
        total += 2 * np.einsum("ch,ch,h->c", self.toeplitz, met, sides)
        return np.maximum(total, 0.0)

    def quadratic_form(self, vectors: Array) -> Array:
        """μᵀCμ for each row μ of `vectors`."""
        n = vectors.shape[1]
        size = fft.next_fast_len(2 * n, real=True)
        spectrum = fft.rfft(vectors, size)
        correlation = fft.irfft(np.abs(spectrum) ** 2, size)[:, :n]
        correlation[:, 1:] *= 2
        total: Array = (correlation * self.toeplitz).sum(axis=1)
        if self.hankel is not None:
            total += (fft.irfft(spectrum**2, size)[:, : 2 * n - 1] * self.hankel).sum(axis=1)
        return total
