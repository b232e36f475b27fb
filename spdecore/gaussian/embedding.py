"""Circulant embedding: Gaussian series of any autocovariance, for about 2N normals and one FFT each."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from spdecore.core.arrays import Array


@dataclass(frozen=True)
class Embedding:
    """Series at the times 0..N, stationary or started at zero, as sums of independent waves.

    With an autocovariance that is convex and falling, as every sum of AR(1) terms has, no wave
    gets a negative variance (Pólya's criterion), so the law is exact.
    """

    N: int
    stationary: bool

    @property
    def span(self) -> int:
        """The last lag P that the embedding needs. The zero start reaches lag i + j = 2N."""
        return int(fft.next_fast_len(self.N if self.stationary else 2 * self.N, real=True))

    @property
    def normals(self) -> int:
        """The standard normals that one series takes."""
        return 2 * (self.span + 1) if self.stationary else self.span

    def amplitudes(self, variogram: Array, variance: Array) -> Array:
        """The factor for each normal, from rows of γ(0) − γ(h) for h = 0..P, and γ(0)."""
        P = self.span
        excess = variogram[:, -1:] - variogram  # γ(h) − γ(P)
        if self.stationary:
            power = fft.dct(excess, type=1, overwrite_x=True)
            power[:, 0] += 2 * P * (variance - variogram[:, -1])
        else:
            # Sines of half-integer frequency vanish at time 0 and give γ(|i − j|) − γ(i + j).
            power = fft.dct(excess[:, :P], type=3, overwrite_x=True)
        return self._from_power(power)

    def one_term_amplitudes(self, variance: Array, rate: Array, white: Array) -> Array:
        """`amplitudes` in closed form, for γ(h) = variance · a^h + white · [h = 0], a = e^(−rate). All are columns."""
        P = self.span
        rate = np.maximum(rate, 1e-100)  # the circle's mode 0 has neither a rate nor a variance
        a, gap = np.exp(-rate), -np.expm1(-rate)
        half_angle = (np.arange(P + 1) if self.stationary else np.arange(P) + 0.5) * (np.pi / (2 * P))
        power = 4 * a * np.sin(half_angle) ** 2
        power += gap**2
        np.divide(variance * gap * (1 + a), power, out=power)
        # That is the spectrum of an endless series. The factors account for its end at lag P.
        if self.stationary:
            power[:, ::2] *= -np.expm1(-P * rate)
            power[:, 1::2] *= 1 + np.exp(-P * rate)
        else:
            cotangent = 1 / np.tan(half_angle)
            cotangent[1::2] *= -1
            power *= 1 - np.exp(-P * rate) * gap / (1 + a) * cotangent
        power += white
        return self._from_power(power)

    def series(self, amplitudes: Array, normals: Array) -> Array:
        """Turn normals of shape (…, classes, self.normals), which are overwritten, into series."""
        normals *= amplitudes
        if self.stationary:
            return np.asarray(fft.irfft(normals.view(np.complex128), norm="forward")[..., : self.N + 1])
        out = np.zeros((*normals.shape[:-1], self.N + 1))
        out[..., 1:] = fft.dst(normals, type=2, overwrite_x=True)[..., : self.N]
        return out

    def _from_power(self, power: Array) -> Array:
        """Overwrite a spectrum with the standard deviations of its waves. A cosine and its sine share one."""
        np.maximum(power, 0.0, out=power)  # only rounding error is below zero
        power /= (4 if self.stationary else 2) * self.span
        if not self.stationary:
            return np.asarray(np.sqrt(power, out=power))
        power[:, [0, -1]] *= 2
        return np.sqrt(power, out=power).repeat(2, axis=1)
