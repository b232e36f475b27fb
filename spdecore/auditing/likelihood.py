"""How well a candidate explains the samples: quickly by their spectra, and exactly by whitening them.

A score is −2 log-likelihood, plus log n for each number that was fitted, which is Schwarz's criterion.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from spdecore.auditing.candidates import Candidate
from spdecore.auditing.evidence import Evidence
from spdecore.auditing.whitening import Whitened, whiten
from spdecore.core.arrays import Array, Integers
from spdecore.core.errors import SpdeError
from spdecore.gaussian.autoregressive import AutoregressiveLaw
from spdecore.gaussian.law import Law
from spdecore.gaussian.schemes.exact import Exact

_FREQUENCY_BINS, _MOST_CLASSES = 24, 48
#: A class with a smaller share of its true variance holds only rounding error.
EMPTY = 1e-7


@dataclass(frozen=True)
class Fitted:
    """A candidate's score, with the `factor` on the noise intensity if freeing that is worth its penalty, or else 1."""

    score: float
    factor: float = 1.0


def _fitted(candidate: Candidate, log_determinant: float, mean_square: float, size: float) -> Fitted:
    penalty = math.log(size)
    if not (0 < mean_square < math.inf and math.isfinite(log_determinant)):
        return Fitted(math.inf)
    common = log_determinant + penalty * candidate.parameters
    fixed, freed = size * mean_square, size * (1 + math.log(mean_square)) + penalty
    return Fitted(common + fixed) if fixed <= freed else Fitted(common + freed, mean_square)


class Likelihoods:
    """The scores of candidates on the leading `count` classes. The later ones are empty in the samples."""

    def __init__(self, evidence: Evidence, count: int) -> None:
        self._evidence, self._count = evidence, count
        self._exact: dict[Candidate, Fitted] = {}
        self._approximate: dict[Candidate, float] = {}
        truth = evidence.law(Exact())
        self._true_steps = truth.mean_squares()[0]
        self._chosen = np.unique(np.round((count - 1) * np.linspace(0, 1, _MOST_CLASSES) ** 1.3).astype(np.int64))
        if count <= _MOST_CLASSES:
            self._chosen = np.arange(count)
        series, samples = evidence.classes[:, self._chosen], len(evidence.classes)
        if truth.mean is not None:
            # A profile decays differently under each scheme. Several samples show how.
            series = series - (series.mean(axis=0) if samples > 1 else truth.mean.remaining(truth.N + 1)[self._chosen])
            samples = max(samples - 1, 1)
        # The cosine transform nearly diagonalises white noise, a random walk, and every AR(1) series between them.
        power = (fft.dct(series, norm="ortho")[..., 1:] ** 2).sum(axis=0)
        edges = np.unique(np.round(truth.N * np.sin(np.linspace(0, math.pi / 2, _FREQUENCY_BINS + 1)) ** 2).astype(int))
        self._sizes = samples * np.diff(edges)
        self._power = np.add.reduceat(power, edges[:-1], axis=1) / self._sizes
        self._frequencies = math.pi * (edges[:-1] + edges[1:] + 1) / (2 * (truth.N + 1))

    def approximate(self, candidate: Candidate) -> float:
        """Whittle's score, on a few classes and bins of frequency. Its cost does not grow with the samples."""
        if candidate not in self._approximate:
            self._approximate[candidate] = self._whittle(candidate, slice(None), slice(None))
        return self._approximate[candidate]

    def of_slow_scales(self, candidate: Candidate) -> float:
        """The same on the slowest classes and frequencies, where all schemes agree."""
        return self._whittle(candidate, slice(max(3, self._chosen.size // 6)), self._frequencies < math.pi / 3)

    def exact(self, candidate: Candidate) -> Fitted:
        """The exact score."""
        if candidate not in self._exact:
            whitened = self.whitened(candidate)
            self._exact[candidate] = (
                Fitted(math.inf)
                if whitened is None
                else _fitted(candidate, whitened.log_determinant, whitened.mean_square, whitened.size)
            )
        return self._exact[candidate]

    def whitened(self, candidate: Candidate) -> Whitened | None:
        """The samples, whitened by a candidate's law. None if they cannot have come from it."""
        if (law := self._law(candidate, with_mean=True)) is None:
            return None
        with np.errstate(all="ignore"):
            try:
                return whiten(self._evidence.classes[:, : self._count], law)
            except np.linalg.LinAlgError:
                return None

    def _law(self, candidate: Candidate, with_mean: bool) -> Law | None:
        try:
            law = self._evidence.law(candidate.scheme, candidate.diffusivity_factor, with_mean)
        except SpdeError:
            return None  # it is unstable here, or beyond a limit
        if self._count < self._evidence.classes.shape[1]:
            shares = law.mean_squares()[0] / self._true_steps
            if shares[self._count :].max() > 100 * EMPTY * shares.max():
                return None
        return law

    def _whittle(self, candidate: Candidate, classes: slice, bins: NDArray[np.bool_] | slice) -> float:
        if (law := self._law(candidate, with_mean=False)) is None:
            return math.inf
        if not isinstance(law, AutoregressiveLaw):
            return self.exact(candidate).score
        spectrum = _spectrum(law, self._chosen[classes], self._frequencies[bins])
        if not spectrum.size or spectrum.min() < 1e-200:
            return math.inf
        sizes = self._sizes[bins]
        size = float(len(spectrum) * sizes.sum())
        mean_square = float(np.sum((self._power[classes][:, bins] / spectrum) @ sizes)) / size
        return _fitted(candidate, float(np.sum(np.log(spectrum) @ sizes)), mean_square, size).score


def _spectrum(law: AutoregressiveLaw, classes: Integers, frequencies: Array) -> Array:
    """The spectral density of some classes (down) at some frequencies (across)."""
    spectrum = law.white[classes, None] + np.zeros(frequencies.size)
    rows, cosines = classes[classes < law.correlated], np.cos(frequencies)
    a = law.memory.coefficients[rows]
    innovations = law.memory.weights[rows] * -np.expm1(-2 * law.memory.rates[rows])
    spectrum[: rows.size] += (innovations[..., None] / (1 + a[..., None] * (a[..., None] - 2 * cosines))).sum(axis=1)
    spectrum[0] += law.brownian / (2 - 2 * cosines)
    return np.asarray(spectrum)
