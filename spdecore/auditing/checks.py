"""The test of whitened samples, and their fingerprint.

Under the right law the whitened values are independent standard normals, and so is their cosine transform in time.
Sums of their squares over bands are then independent χ² variables. The sum over all bands tests the overall size,
and is independent of the bands' shares of it, which test the pattern. So the p-value needs no simulation.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import betainc, chdtr, chdtrc, chdtri, ndtr, ndtri

from spdecore.auditing.whitening import Whitened
from spdecore.core.arrays import Array, Integers

_BANDS = 5
#: The share of the level that the χ² checks take, and that each of the three other checks takes.
_MAIN_SHARE, _OTHER_SHARE = 0.97, 0.01
#: Samples are compared in pairs on so many of their values. Beyond so many samples, only repeats are looked for.
_COMPARED_VALUES, _COMPARED_SAMPLES = 2000, 300
_POWER = 0.9


@dataclass(frozen=True, eq=False)
class Fingerprint:
    """The variance of the samples over the true one, by scale in space (down) and in time (across).

    Both axes run from slow to fast. A right simulator gives 1 everywhere.

    Attributes:
        ratios: Found over true variance, in each band.
        z: The same, as standard normal scores. Beyond ±3, chance is no good explanation.
        modes: For each row, the first and the last wave number that it holds.
        periods: For each column, its longest and its shortest period, in time steps.
    """

    ratios: Array
    z: Array
    modes: Integers
    periods: Array


@dataclass(frozen=True, eq=False)
class Outcome:
    """The p-value of each check by its name, and what they were computed from."""

    p_values: dict[str, float]
    fingerprint: Fingerprint
    variance_ratio: float
    size: int

    @property
    def main(self) -> list[str]:
        """The checks that are exactly independent."""
        return [name for name in ("scale", "pattern", "start") if name in self.p_values]

    @property
    def adjusted(self) -> dict[str, float]:
        """Each p-value on the scale of the whole test: by Šidák's rule among the main checks, then by Bonferroni's."""
        count = len(self.main)
        return {
            name: min(1.0, _any_of(p, count) / _MAIN_SHARE if name in self.main else p / _OTHER_SHARE)
            for name, p in self.p_values.items()
        }

    @property
    def p_value(self) -> float:
        return min(self.adjusted.values())

    def detectable(self, level: float) -> float:
        """The least excess of variance, at all scales alike, that would fail the test nine times in ten."""
        own_level = 1 - (1 - _MAIN_SHARE * level) ** (1 / len(self.main))
        return float(chdtri(self.size, max(own_level, 1e-300) / 2) / chdtri(self.size, _POWER) - 1)


def examine(whitened: Whitened, wave_numbers: Integers, factor: float = 1.0) -> Outcome:
    """Test whitened classes, of these wave numbers, for the variance `factor`."""
    spectrum = fft.dct(whitened.steps, norm="ortho")
    samples, count, n = spectrum.shape
    in_space, in_time = _edges(count, 1), _edges(n, 8)
    squares = np.einsum("rcj,rcj->cj", spectrum, spectrum) / factor
    sums = np.add.reduceat(np.add.reduceat(squares, in_space[:-1]), in_time[:-1], axis=1)
    sizes = samples * np.outer(np.diff(in_space), np.diff(in_time))
    p_values = {"scale": _two_sided(spectrum.size, sums.sum()), "pattern": _pattern(sums.ravel(), sizes.ravel())}
    if whitened.start.size:
        p_values["start"] = _two_sided(whitened.start.size, float(np.sum(whitened.start**2)) / factor)

    # Scaled to the variance 1 in each band, so that a wrong variance is not taken for any of the other faults.
    ratios = sums / sizes
    spread = np.sqrt(np.maximum(factor * ratios, 1e-300))
    spectrum /= spread.repeat(np.diff(in_space), axis=0).repeat(np.diff(in_time), axis=1)
    p_values |= {"mean": _mean(spectrum, in_space, sizes[:, 0]), "modes": _between_modes(spectrum)}
    p_values["samples"] = _between_samples(spectrum)

    modes = np.column_stack([wave_numbers[in_space[:-1]], wave_numbers[in_space[1:] - 1]])
    periods = 2 * n / np.maximum(np.column_stack([in_time[:-1], in_time[1:]]), 1)
    z = _normal_score(chdtr(sizes, sums), chdtrc(sizes, sums))
    return Outcome(p_values, Fingerprint(ratios, z, modes, periods), float(sums.sum() / spectrum.size), spectrum.size)


def _edges(count: int, narrowest: int) -> Integers:
    """Bands that are narrower towards the slow end."""
    edges = np.round(count * np.linspace(0, 1, _BANDS + 1) ** 2).astype(np.int64)
    return np.unique(np.append(0, np.maximum(edges[1:], min(narrowest, max(count // 2, 1)))))


def _two_sided(size: int, squares: float) -> float:
    return float(2 * min(chdtr(size, squares), chdtrc(size, squares)))


def _any_of(p: float, count: int) -> float:
    """The chance that the least of so many independent p-values is at most p."""
    return -math.expm1(count * math.log1p(-p)) if p < 1 else 1.0


def _normal_score(below: Array, above: Array) -> Array:
    """The standard normal quantile of a probability, from whichever tail has the digits."""
    return np.asarray(np.clip(np.where(below < 0.5, ndtri(below), -ndtri(above)), -40, 40))


def _pattern(sums: Array, sizes: Integers) -> float:
    """Each band's share of itself and all later ones is a beta variable, and these are independent."""
    later_sums, later_sizes = np.cumsum(sums[::-1])[::-1][1:], np.cumsum(sizes[::-1])[::-1][1:]
    total = np.maximum(sums[:-1] + later_sums, 1e-300)
    below = betainc(sizes[:-1] / 2, later_sizes / 2, sums[:-1] / total)
    z = _normal_score(below, betainc(later_sizes / 2, sizes[:-1] / 2, later_sums / total))
    return float(chdtrc(z.size, z @ z))


def _mean(spectrum: Array, in_space: Integers, sizes: Integers) -> float:
    """In each band of classes, the share of its slowest band in time that the mean over time and samples holds."""
    means = np.add.reduceat(len(spectrum) * spectrum[..., 0].mean(axis=0) ** 2, in_space[:-1])
    counts = np.diff(in_space)
    p_values = betainc((sizes - counts) / 2, counts / 2, np.clip(1 - means / sizes, 0, 1))
    return _any_of(float(p_values.min()), counts.size)


def _between_modes(spectrum: Array) -> float:
    """Noise that is stronger in one place, and wrong ends, correlate each mode with the next two, all alike."""
    scores = [
        np.einsum("rcj,rcj->", spectrum[:, lag:], spectrum[:, :-lag]) / math.sqrt(spectrum[:, lag:].size)
        for lag in range(1, min(3, spectrum.shape[1]))
    ]
    return _any_of(float(2 * ndtr(-np.abs(scores).max())), len(scores)) if scores else 1.0


def _between_samples(spectrum: Array) -> float:
    """The largest correlation between two samples."""
    rows = spectrum.reshape(len(spectrum), -1)[:, :_COMPARED_VALUES]
    if len(rows) < 2 or not rows.any():
        return 1.0
    if len(np.unique(rows[:, :4], axis=0)) < len(rows):
        return 0.0
    rows = rows[:_COMPARED_SAMPLES]
    units = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
    correlations = (units @ units.T)[np.triu_indices(len(rows), 1)]
    p = betainc((rows.shape[1] - 1) / 2, 0.5, max(1 - float(np.abs(correlations).max()) ** 2, 0.0))
    return min(1.0, float(p) * correlations.size)
