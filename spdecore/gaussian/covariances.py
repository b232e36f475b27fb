"""The covariance matrices of classes in time, held without any N × N array.

A quadratic variation is a sum of squares of Gaussian values. If those have the covariance matrix C and the mean μ, the
sum has the mean tr C + ‖μ‖², and the variance 2‖C‖²_F + 4μᵀCμ. So the exact theory needs just three things of C.

A stationary series has a *Toeplitz* matrix, whose entry depends on i − j alone. A start at zero adds a *Hankel* one,
whose entry depends on i + j, or a part of low rank. Each takes O(N) numbers to hold, and O(N log N) work at most.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array


@dataclass(frozen=True, eq=False)
class Covariances:
    """A stack of n × n matrices, one for each class, and the moments of a Gaussian sum of squares under them.

    C[i, j] = toeplitz[|i − j|] + hankel[i + j] + Σ_r (left[r, i] · right[r, j] + right[r, i] · left[r, j]).
    A stack has the Hankel part or the part of low rank, or neither.
    """

    toeplitz: Array
    hankel: Array | None = None
    low_rank: tuple[Array, Array] | None = None

    def plus(self, toeplitz: Array, hankel: Array) -> "Covariances":
        """The sum of these matrices, which have no part of low rank, and others."""
        return Covariances(self.toeplitz + toeplitz, hankel if self.hankel is None else self.hankel + hankel)

    def trace(self) -> Array:
        """tr C, the mean of the sum of squares."""
        n = self.toeplitz.shape[1]
        total: Array = n * self.toeplitz[:, 0]
        if self.hankel is not None:
            total += self.hankel[:, ::2].sum(axis=1)  # on the diagonal, i + j is even
        if self.low_rank is not None:
            left, right = self.low_rank
            total += 2 * np.einsum("cri,cri->c", left, right)
        return total

    def squared_norm(self) -> Array:
        """‖C‖²_F, half the variance of the sum of squares. With two parts it is ‖T‖² + ‖P‖² + 2⟨T, P⟩."""
        n = self.toeplitz.shape[1]
        lag = np.arange(n)
        # A lag above 0 has a diagonal on each side of the main one, each with n − lag entries.
        diagonals = np.where(lag > 0, 2.0, 1.0)
        total: Array = np.einsum("ch,ch,h->c", self.toeplitz, self.toeplitz, diagonals * (n - lag))
        if self.hankel is not None:
            entries = n - np.abs(np.arange(1.0 - n, n))
            total += np.einsum("cs,cs,s->c", self.hankel, self.hankel, entries)
            total += 2 * np.einsum("ch,ch,h->c", self.toeplitz, _diagonal_sums(self.hankel, n), diagonals)
        if self.low_rank is not None:
            left, right = self.low_rank
            total += 4 * np.einsum("cri,cri->c", left, toeplitz_product(self.toeplitz[:, None], right))
            # The norm of a part of low rank needs only the small matrices of its vectors' products.
            cross = left @ right.mT
            total += 2 * np.sum((left @ left.mT) * (right @ right.mT) + cross * cross.mT, axis=(1, 2))
        return np.maximum(total, 0.0)

    def quadratic_form(self, vectors: Array) -> Array:
        """μᵀCμ for each row μ of `vectors`."""
        n = vectors.shape[1]
        total: Array = (vectors * toeplitz_product(self.toeplitz, vectors)).sum(axis=1)
        if self.hankel is not None:
            # Σ μ_i μ_j over i + j = s is the convolution of μ with itself.
            size = fft.next_fast_len(2 * n, real=True)
            convolution = fft.irfft(fft.rfft(vectors, size) ** 2, size)
            total += (convolution[:, : 2 * n - 1] * self.hankel).sum(axis=1)
        if self.low_rank is not None:
            left, right = (np.einsum("cri,ci->cr", factor, vectors) for factor in self.low_rank)
            total += 2 * (left * right).sum(axis=1)
        return total


def _diagonal_sums(hankel: Array, n: int) -> Array:
    """The sum of each Hankel matrix along its diagonal h, for h = 0..n − 1.

    That diagonal meets the entries h, h + 2, …, 2n − 2 − h. So it is a difference of two running sums, each of which
    takes every other entry.
    """
    running = np.zeros((len(hankel), 2 * n + 1))
    for parity in (0, 1):
        running[:, 2 + parity :: 2] = np.cumsum(hankel[:, parity::2], axis=1)
    return np.asarray(running[:, 2 * n - np.arange(n)] - running[:, :n])


@dataclass(frozen=True, eq=False)
class SeriesCovariance:
    """The covariance of some classes at the times 0..N: a stationary one, and what the start changes in it.

    Attributes:
        variance: γ(0) of each class.
        variogram: γ(0) − γ(h), for h = 0..N.
        start: The change as a term of low rank, in the form of `Covariances`. None for the stationary start.
    """

    variance: Array
    variogram: Array
    start: tuple[Array, Array] | None = None

    def increments(self) -> Covariances:
        """Of the N increments."""
        start = None if self.start is None else (np.diff(self.start[0]), np.diff(self.start[1]))
        return Covariances(curvature(self.variogram), low_rank=start)

    def values(self) -> Covariances:
        """Of the first N values."""
        start = None if self.start is None else (self.start[0][..., :-1], self.start[1][..., :-1])
        return Covariances(self.variance[:, None] - self.variogram[:, :-1], low_rank=start)


def curvature(variogram: Array) -> Array:
    """The second differences of a variogram, which are the covariances of increments 0, 1, … steps apart."""
    return np.concatenate([2 * variogram[:, 1:2], np.diff(variogram, 2)], axis=1)


def toeplitz_product(toeplitz: Array, vectors: Array) -> Array:
    """Symmetric Toeplitz matrices, given by their first rows, times vectors. Both lie along the last axis.

    Wrapped round a circle of twice the length, the product is a convolution, which the FFT does.
    """
    n = vectors.shape[-1]
    size = fft.next_fast_len(2 * n, real=True)
    spectrum = 2 * fft.rfft(toeplitz, size).real - toeplitz[..., :1]
    return np.asarray(fft.irfft(spectrum * fft.rfft(vectors, size), size)[..., :n])
