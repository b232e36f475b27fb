"""The test of residuals, and their fingerprint.

Under the right law the residuals are independent standard normals, and so is their cosine transform in time. Sums of
its squares over bands are then independent χ² variables. The sum over all bands tests the overall size, and is
independent of the bands' shares of it, which test the pattern. The other checks look at one mode or one site at a
time. Each has a known law, so the p-value needs no simulation.

Residuals have the shape (samples, N, classes).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.special import betainc, chdtr, chdtrc, chdtri, ndtr, ndtri

from spdecore.auditing.evidence import Evidence
from spdecore.auditing.regression import BLOCK_VALUES
from spdecore.auditing.residuals import Residuals
from spdecore.auditing.site_checks import Memory, site_sums
from spdecore.core.arrays import Array, Integers, slices

_BANDS = 5
#: A band of the fingerprint is marked, and spoken of, from this score on.
CLEAR = 3.5
#: The checks that apply share the level in these proportions.
_WEIGHTS = {
    "scale": 8.0,  # the variance over all scales
    "pattern": 6.0,  # its shares in bands of modes and periods
    "start": 4.0,  # the variance of a stationary first row
    "mode_variance": 1.0,  # the share of each mode alone
    "site_variance": 1.0,  # the share of each site alone
    "mode_memory": 3.0,  # the correlation of each mode's residuals with its value
    "site_memory": 1.5,  # the same for each site
    "seam": 0.5,  # the same with the jump from one end of a ring to the other
    "mean": 0.2,
    "modes": 0.2,  # the correlation of neighbouring modes
    "samples": 0.2,  # the correlation of any two samples
}
#: So many samples are compared in pairs, on so many of their values.
_COMPARED_VALUES, _COMPARED_SAMPLES = 2000, 300
_POWER = 0.9


@dataclass(frozen=True, eq=False)
class Fingerprint:
    """The variance of the samples over the true one, by scale in space (down) and in time (across).

    Both axes run from slow to fast. A right simulator gives 1 everywhere.

    Attributes:
        ratios: Found over true variance, in each band.
        z: The same, as standard normal scores. Beyond ±3, chance is no good explanation.
        modes: For each row, the first and the last mode number that it holds. In two dimensions that is the
            length of the pair of numbers, rounded.
        periods: For each column, its longest and its shortest period, in time steps.
    """

    ratios: Array
    z: Array
    modes: Integers
    periods: Array


@dataclass(frozen=True, eq=False)
class Outcome:
    """The p-value of each check by its name, and what they were computed from.

    Attributes:
        p_values: Of each check by itself. "silent" is 0 if a mode that should have no noise strays, and else absent.
        fingerprint: The variance by band.
        variance_ratio: The variance over all of them.
        size: The number of residuals.
        mode_ratios: The variance of each class over `variance_ratio`, or NaN if it was not tested.
        site_ratios: The same for each free site.
        site_memory: For each free site, the normal score of its residuals' correlation with its value.
        astray: Which classes should have no noise, and stray.
        likeness: The largest correlation between two samples.
    """

    p_values: dict[str, float]
    fingerprint: Fingerprint
    variance_ratio: float
    size: int
    mode_ratios: Array
    site_ratios: Array
    site_memory: Array | None
    astray: NDArray[np.bool_]
    likeness: float

    def share(self, check: str) -> float:
        """The share of the level that a check takes."""
        return _WEIGHTS.get(check, 1.0) / sum(_WEIGHTS.get(name, 0.0) for name in self.p_values)

    @property
    def adjusted(self) -> dict[str, float]:
        """Each p-value on the scale of the whole test, by Šidák's rule: the checks are all but independent."""
        return {name: _any_of(p, 1 / self.share(name)) for name, p in self.p_values.items()}

    @property
    def p_value(self) -> float:
        """That of the whole test. It is 0 if the residuals overflow."""
        adjusted = list(self.adjusted.values())
        return min(adjusted) if np.isfinite([*adjusted, self.variance_ratio]).all() else 0.0

    def detectable(self, level: float) -> float:
        """The least excess of variance, at all scales alike, that would fail the test nine times in ten."""
        own_level = _any_of(level, self.share("scale"))
        return float(chdtri(self.size, max(own_level, 1e-300) / 2) / chdtri(self.size, _POWER) - 1)


def examine(evidence: Evidence, residuals: Residuals, variances: Array | float = 1.0) -> Outcome:
    """Test residuals for these `variances`, one for all or one for each class. The residuals are overwritten."""
    with np.errstate(all="ignore"):
        return _examine(evidence, residuals, np.broadcast_to(variances, evidence.k.shape))


def _examine(evidence: Evidence, residuals: Residuals, variances: Array) -> Outcome:
    steps, tested = residuals.steps, residuals.tested & (variances > 0)
    samples, N, _ = steps.shape
    count = int(tested.sum())
    steps /= np.sqrt(variances)
    steps[..., ~tested] = 0.0

    # One mode or one site at a time.
    of_modes = np.where(tested, residuals.squares, np.nan)
    total = float(of_modes[tested].sum())
    variance_ratio = total / (samples * N * count)
    sites = site_sums(evidence, steps, tested, residuals.one_step)
    p_values = {"scale": _two_sided(samples * N * count, total)}
    if count > 1 and total > 0:
        p_values["mode_variance"] = _largest_share(of_modes / total, samples * N, count)
        p_values["site_variance"] = _largest_share(sites.squares / total, samples * N, count)
    if sites.memory is not None and np.isfinite(sites.memory).any():
        p_values["mode_memory"] = _mode_memory(evidence.classes, steps, tested)
        p_values["site_memory"] = _largest_score(sites.memory)
    if sites.seam is not None:
        p_values["seam"] = _largest_score(np.array([sites.seam]))
    if residuals.start is not None:
        start = (residuals.start / np.sqrt(variances))[:, tested]
        start = start[~np.isnan(start)]
        if start.size:
            p_values["start"] = _two_sided(start.size, float(start @ start))
    if residuals.astray.any():
        p_values["silent"] = 0.0

    # Bands of modes (down) and of periods (across).
    spectrum = fft.dct(steps if tested.all() else steps[..., tested], axis=1, norm="ortho", overwrite_x=True)
    in_space, in_time = _edges(count, 1), _edges(N, 8)
    by_period = [np.einsum("rjc,rjc->c", part, part) for part in np.split(spectrum, in_time[1:-1], axis=1)]
    sums = np.add.reduceat(np.column_stack(by_period), in_space[:-1])
    sizes = samples * np.outer(np.diff(in_space), np.diff(in_time))
    if sums.size > 1:
        p_values["pattern"] = _pattern(sums.ravel(), sizes.ravel())

    # Scaled to the variance 1 in each band, so that a wrong variance is not taken for any of the other faults.
    ratios = sums / sizes
    spreads = np.sqrt(np.maximum(ratios, 1e-300)).repeat(np.diff(in_space), axis=0)
    for part, spread in zip(np.split(spectrum, in_time[1:-1], axis=1), spreads.T, strict=True):
        part /= spread
    p_values["mean"] = _mean(spectrum, in_space, sizes[:, 0])
    p_values["modes"] = _between_modes(spectrum)
    p_values["samples"], likeness = _between_samples(spectrum)

    numbers = np.round(evidence.k[tested] / evidence.lattice.axis.step).astype(np.int64)
    modes = np.column_stack([numbers[in_space[:-1]], numbers[in_space[1:] - 1]])
    periods = 2 * N / np.maximum(np.column_stack([in_time[:-1], in_time[1:]]), 1)
    fingerprint = Fingerprint(ratios, _normal_score(chdtr(sizes, sums), chdtrc(sizes, sums)), modes, periods)
    mode_ratios, site_ratios = (squares * count / max(total, 1e-300) for squares in (of_modes, sites.squares))
    return Outcome(
        p_values,
        fingerprint,
        variance_ratio,
        spectrum.size,
        mode_ratios,
        site_ratios,
        sites.memory,
        residuals.astray,
        likeness,
    )


def modes_label(modes: Integers) -> str:
    """For example "modes 3-8"."""
    first, last = modes.tolist()
    return f"mode {first}" if first == last else f"modes {first}-{last}"


def period_label(periods: Array) -> str:
    """For example "12-5.6", in time steps."""
    return "-".join(f"{period:.0f}" if period >= 10 else f"{period:.2g}" for period in periods.tolist())


def _largest_share(shares: Array, steps: int, classes: int) -> float:
    """The share of all squares that one mode or one site holds is a beta variable. This tests the most extreme."""
    shares = np.clip(shares[~np.isnan(shares)], 0, 1)
    if not shares.size:
        return 0.0
    own, others = steps / 2, steps * (classes - 1) / 2
    p = 2 * min(betainc(own, others, shares.min()), betainc(others, own, 1 - shares.max()))
    return _any_of(float(p), shares.size)


def _largest_score(scores: Array) -> float:
    scores = scores[~np.isnan(scores)]
    return _any_of(float(2 * ndtr(-np.abs(scores).max())), scores.size)


def _mode_memory(classes: Array, steps: Array, tested: NDArray[np.bool_]) -> float:
    """A wrong rate leaves some of U in the residuals: in one mode, or a little in each mode of a band."""
    samples, N, count = steps.shape
    memory = Memory(count)
    for times in slices(N, max(1, BLOCK_VALUES // (samples * count))):
        memory.add(classes[:, times], steps[:, times])
    scores = memory.scores[tested]
    scores = scores[~np.isnan(scores)]
    if not scores.size:
        return 1.0
    edges = _edges(scores.size, 1)
    of_bands = np.add.reduceat(scores, edges[:-1]) / np.sqrt(np.diff(edges))
    together = float(chdtrc(of_bands.size, of_bands @ of_bands))
    return min(_any_of(together, 1 / 0.8), _any_of(_largest_score(scores), 1 / 0.2))


def _edges(count: int, narrowest: int) -> Integers:
    """Bands that are narrower towards the slow end."""
    edges = np.round(count * np.linspace(0, 1, _BANDS + 1) ** 2).astype(np.int64)
    return np.unique(np.append(0, np.maximum(edges[1:], min(narrowest, max(count // 2, 1)))))


def _two_sided(size: int, squares: float) -> float:
    return float(2 * min(chdtr(size, squares), chdtrc(size, squares)))


def _any_of(p: float, count: float) -> float:
    """The chance that the least of so many independent p-values is at most p."""
    return -math.expm1(count * math.log1p(-p)) if not p >= 1 else 1.0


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
    means = np.add.reduceat(len(spectrum) * spectrum[:, 0].mean(axis=0) ** 2, in_space[:-1])
    counts = np.diff(in_space)
    if (sizes <= counts).any():
        return 1.0
    p_values = betainc((sizes - counts) / 2, counts / 2, np.clip(1 - means / sizes, 0, 1))
    return _any_of(float(p_values.min()), counts.size)


def _between_modes(spectrum: Array) -> float:
    """Noise that is stronger in one place, and wrong ends, correlate each mode with the next two, all alike."""
    scores = [
        np.einsum("rjc,rjc->", spectrum[..., lag:], spectrum[..., :-lag]) / math.sqrt(spectrum[..., lag:].size)
        for lag in range(1, min(3, spectrum.shape[2]))
    ]
    return _any_of(float(2 * ndtr(-np.abs(scores).max())), len(scores)) if scores else 1.0


def _between_samples(spectrum: Array) -> tuple[float, float]:
    """The p-value and the size of the largest correlation of two samples, at short periods, where no start shows."""
    periods = -(-_COMPARED_VALUES // spectrum.shape[2])
    compared = spectrum[:_COMPARED_SAMPLES, -periods:, :_COMPARED_VALUES]
    rows = compared.reshape(len(compared), -1)
    if len(rows) < 2 or rows.shape[1] < 3 or not rows.any():
        return 1.0, 0.0
    units = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
    correlations = (units @ units.T)[np.triu_indices(len(rows), 1)]
    largest = float(np.abs(correlations).max())
    p = betainc((rows.shape[1] - 1) / 2, 0.5, max(1 - largest**2, 0.0))
    return min(1.0, float(p) * correlations.size), largest
