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
        """The standard deviation of each wave, from rows of γ(0) − γ(h) for h = 0..P, and γ(0)."""
        P = self.span
        excess = variogram[:, -1:] - variogram  # γ(h) − γ(P)
        if self.stationary:
            power = fft.dct(excess, type=1, overwrite_x=True)
            power[:, 0] += 2 * P * (variance - variogram[:, -1])
            power[:, [0, P]] *= 2
            power /= 4 * P
        else:
            # Sines of half-integer frequency vanish at time 0 and give γ(|i − j|) − γ(i + j).
            power = fft.dct(excess[:, :P], type=3, overwrite_x=True)
            power /= 2 * P
        np.maximum(power, 0.0, out=power)  # only rounding error is below zero
        return np.asarray(np.sqrt(power, out=power))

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
        if self.stationary:
            power[:, [0, P]] *= 2
        power /= (4 if self.stationary else 2) * P
        return np.asarray(np.sqrt(power, out=power))

    def series(self, amplitudes: Array, normals: Array) -> Array:
        """Turn normals of shape (…, classes, self.normals), which are overwritten, into series."""
        if self.stationary:
            waves = normals.view(np.complex128)
            waves *= amplitudes
            return np.asarray(fft.irfft(waves, norm="forward", overwrite_x=True)[..., : self.N + 1])
        normals *= amplitudes
        out = np.zeros((*normals.shape[:-1], self.N + 1))
        out[..., 1:] = fft.dst(normals, type=2, overwrite_x=True)[..., : self.N]
        return out
