"""Slow modes drawn one by one, from their innovations η_i = S(i + 1) − a·S(i), a = e^(−z).

A slow mode itself may not embed in any circle of a useful length, and clipping its eigenvalues would make it far
too rough. Its innovations embed in the shortest one.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array
from spdecore.core.errors import LimitError
from spdecore.core.parallel import checkpoint
from spdecore.gaussian.covariances import toeplitz_product
from spdecore.gaussian.decay import FORGOTTEN
from spdecore.gaussian.fractional import one_mode
from spdecore.noise.embedding import Embedding

_MOST_ITERATIONS = 200


@dataclass(frozen=True, eq=False)
class SlowModes:
    """Modes of unit intensity, one a row.

    `start_weights` is None for the zero start. Otherwise S(0) is that combination of the innovations all round
    the circle, which has the right variance and the right covariance with each of the N that are used.
    """

    embedding: Embedding
    rates: Array
    amplitudes: Array
    start_weights: Array | None

    @classmethod
    def of(cls, hurst: float, rates: Array, N: int, stationary: bool) -> "SlowModes":
        """The modes with these rates, at the times 0..N."""
        span = Embedding.shortest(N).span
        whole_circle = Embedding(2 * span - 1, True, span)
        covariance = one_mode.innovation_covariance(hurst, rates, span + 1)
        amplitudes = whole_circle.stationary_amplitudes(covariance)
        weights = _start_weights(hurst, rates, covariance, N) if stationary else None
        return cls(whole_circle, rates, amplitudes, weights)

    def series(self, normals: Array, N: int) -> Array:
        """Turn the normals of a stationary embedding, of shape (reps, modes, ·), into the modes at the times 0..N."""
        if self.start_weights is not None:
            # Turn each wave ahead by what the recursion turns it back, so that a mode which nearly embeds is
            # nearly the series that the same normals give when it does.
            lead = np.exp(1j * np.linspace(0, np.pi, self.embedding.span + 1)) - np.exp(-self.rates)[:, None]
            waves = normals.view(np.complex128)
            waves *= np.exp(1j * np.angle(lead))
        innovations = self.embedding.series(self.amplitudes, normals)
        series = np.zeros((*innovations.shape[:-1], N + 1))
        series[..., 1:] = innovations[..., :N]
        if self.start_weights is not None:
            series[..., 0] = np.einsum("rmi,mi->rm", innovations, self.start_weights)
        # The recursion, by doubling: after each pass a value holds twice as many of the innovations before it.
        shift = 1
        while shift <= N and (alive := np.flatnonzero(self.rates * shift < FORGOTTEN)).size:
            rows = slice(alive[0], alive[-1] + 1)
            series[:, rows, shift:] += np.exp(-shift * self.rates[rows, None]) * series[:, rows, :-shift]
            shift *= 2
        return series


def _start_weights(hurst: float, rates: Array, covariance: Array, N: int) -> Array:
    """S(0) is its best prediction from the N innovations, plus an error that is independent of them.

    For that error we rescale the like error of Σ_j a^j η_{−1−j}, the mode's past as the circle has it.
    """
    circle, z = 2 * (covariance.shape[1] - 1), rates[:, None]
    variance, lost = one_mode.variance(hurst, rates), one_mode.variogram(hurst, rates, np.arange(N + 1.0))
    true_cross = -np.expm1(-z) * (variance[:, None] - lost[:, :-1]) - np.diff(lost)
    past = np.exp(-z * np.arange(circle)[::-1])
    past[:, :N] = 0.0
    past_cross = fft.irfft(fft.rfft(past) * fft.dct(covariance, type=1), circle)
    true_weights, past_weights = _solve_toeplitz(covariance[:, :N], np.array([true_cross, past_cross[:, :N]]))
    true_error = variance - np.vecdot(true_weights, true_cross)
    past_error = np.vecdot(past, past_cross) - np.vecdot(past_weights, past_cross[:, :N])
    past[:, :N] = -past_weights
    weights: Array = np.sqrt(np.maximum(true_error, 0.0) / past_error)[:, None] * past
    weights[:, :N] += true_weights
    return weights


def _solve_toeplitz(rows: Array, right: Array) -> Array:
    """Solve many symmetric Toeplitz systems at once, by conjugate gradients with T. Chan's circulant preconditioner."""
    n = rows.shape[1]
    spectrum = 2 * fft.rfft(rows * (1 - np.arange(n) / n)).real - rows[:, :1]

    def ratio(top: Array, bottom: Array) -> Array:
        return np.asarray(np.divide(top, bottom, out=np.zeros(top.shape), where=bottom > 0)[..., None])

    solution, residual, direction = np.zeros(right.shape), right.copy(), np.zeros(right.shape)
    size, enough = np.zeros(right.shape[:-1]), 1e-26 * np.vecdot(right, right)
    for _ in range(_MOST_ITERATIONS):
        checkpoint()
        if (np.vecdot(residual, residual) <= enough).all():
            return solution
        preconditioned = fft.irfft(fft.rfft(residual) / spectrum, n)
        size, previous = np.vecdot(residual, preconditioned), size
        direction = preconditioned + ratio(size, previous) * direction
        image = toeplitz_product(rows, direction)
        length = ratio(size, np.vecdot(direction, image))
        solution += length * direction
        residual -= length * image
    raise LimitError("The stationary start cannot be computed for so large a hurst. Lower it, or start at zero.")
